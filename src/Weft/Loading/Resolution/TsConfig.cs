namespace Weft.Resolution;

/// <summary>
/// The compiler options that a tsconfig.json ends up with after <c>extends</c>. Null is "not set", and
/// means the default of TypeScript 5: where a later version has another, that is filled in.
/// </summary>
internal sealed class TsConfig
{
    public const string ForJavaScript = "jsconfig.json";

    public required string Path { get; init; }

    public bool IsForJavaScript => System.IO.Path.GetFileName(Path.AsSpan()) is ForJavaScript;

    // These five are in lower case.
    public string? Module { get; init; }
    public string? Target { get; init; }
    public string? Jsx { get; init; }
    public string? ModuleDetection { get; init; }
    public string? ImportsNotUsedAsValues { get; init; }

    public string? JsxFactory { get; init; }
    public string? JsxFragmentFactory { get; init; }
    public string? JsxImportSource { get; init; }
    public string? ReactNamespace { get; init; }

    public bool? UseDefineForClassFields { get; init; }
    public bool? VerbatimModuleSyntax { get; init; }
    public bool? PreserveValueImports { get; init; }
    public bool? ExperimentalDecorators { get; init; }
    public bool? EmitDecoratorMetadata { get; init; }
    public bool? IsolatedModules { get; init; }
    public bool? PreserveConstEnums { get; init; }
    public bool? RewriteRelativeImportExtensions { get; init; }
    public bool? EsModuleInterop { get; init; }
    public bool? AlwaysStrict { get; init; }
    public bool? Strict { get; init; }
    public bool? StrictNullChecks { get; init; }

    public string[] CustomConditions { get; init; } = [];

    // These two are absolute.
    public string? OutDir { get; init; }
    public string? RootDir { get; init; }

    /// <summary>The absolute <c>baseUrl</c>.</summary>
    public string? BaseUrl { get; init; }

    /// <summary>The <c>paths</c>, with absolute targets.</summary>
    public IReadOnlyList<PathMapping> Paths { get; init; } = [];

    /// <summary>The paths that <c>paths</c> offers for a specifier. An exact key wins, and then the longest text before the star.</summary>
    public string[] MappedPaths(string specifier)
    {
        PathMapping? best = null;
        ReadOnlySpan<char> bestCapture = [];
        for (int i = 0; i < Paths.Count; i++)
        {
            PathMapping mapping = Paths[i];
            int star = mapping.Key.IndexOf('*');
            if (star < 0 && mapping.Key == specifier)
                return mapping.Targets;
            if (star <= (best?.Key.IndexOf('*') ?? -1) || !Wildcards.TryCapture(mapping.Key, specifier, out ReadOnlySpan<char> captured))
                continue;
            best = mapping;
            bestCapture = captured;
        }
        if (best is null)
            return [];

        var paths = new string[best.Targets.Length];
        for (int i = 0; i < paths.Length; i++)
        {
            string target = best.Targets[i];
            int star = target.LastIndexOf('*');
            paths[i] = star < 0 ? target : string.Concat(target.AsSpan(0, star), bestCapture, target.AsSpan(star + 1));
        }
        return paths;
    }
}

internal sealed record PathMapping(string Key, string[] Targets);
