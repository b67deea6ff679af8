namespace Weft.Packages;

internal sealed record InstallOptions
{
    /// <summary>The project is the nearest package.json from here, or the one that has it as a workspace.</summary>
    public required string Folder { get; init; }

    /// <summary>Packages to add to package.json, as they are written after <c>npm install</c>.</summary>
    public IReadOnlyList<string> Add { get; init; } = [];

    public bool AddsAsDev { get; init; }

    /// <summary>Fails where the lock file would have to change.</summary>
    public bool IsFrozen { get; init; }

    public bool IsOffline { get; init; }

    public string? CacheFolder { get; init; }

    public required IReadOnlyDictionary<string, string> Environment { get; init; }

    /// <summary>Called from any thread.</summary>
    public Action<InstallProgress>? OnProgress { get; init; }

    public static Dictionary<string, string> ProcessEnvironment()
    {
        Dictionary<string, string> variables = new(OperatingSystem.IsWindows() ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal);
        foreach (System.Collections.DictionaryEntry variable in System.Environment.GetEnvironmentVariables())
            variables[(string)variable.Key] = (string?)variable.Value ?? "";
        return variables;
    }
}

internal enum InstallStage
{
    Waiting,
    Resolving,
    Fetching,
}

internal readonly record struct InstallProgress(InstallStage Stage, int Done, int Total);

internal sealed class InstallResult
{
    /// <summary>The packages that are now in place.</summary>
    public int Total { get; set; }

    public int Added { get; set; }

    public int Removed { get; set; }

    /// <summary>The lock file, if it was written.</summary>
    public string? WrittenLock { get; set; }

    /// <summary>The packages just added whose install scripts were not run.</summary>
    public SortedSet<string> WithScripts { get; } = new(StringComparer.Ordinal);

    public List<string> Warnings { get; } = [];

    /// <summary>The package.json files of the user's own folders.</summary>
    public List<string> Manifests { get; } = [];

    public List<string> Workspaces { get; } = [];

    /// <summary>While none of these files changes, appears or goes, another install would do nothing.</summary>
    public List<string> Inputs { get; } = [];
}
