using System.Text.Json.Nodes;
using Weft.Packages;
using Weft.Tests.Harness;

namespace Weft.Tests.Installing;

/// <summary>A project with a registry, a home folder and a cache of its own. In its JSON, single quotes stand for double ones.</summary>
internal sealed class Sandbox : IDisposable
{
    private readonly Project _home = new();

    public Sandbox(string manifest = "", TestRegistry? registry = null)
    {
        Registry = registry ?? new TestRegistry();
        SetManifest(manifest);
        Variables = new()
        {
            ["npm_config_userconfig"] = _home.PathOf(".npmrc"),
            ["npm_config_globalconfig"] = _home.PathOf("npmrc"),
            ["npm_config_cache"] = _home.PathOf("npm"),
            ["WEFT_CACHE"] = Cache,
        };
        _home.Write(
            ".npmrc",
            $"registry={Registry.Url}\nfetch-retry-mintimeout=1\naudit=false\nfund=false\nupdate-notifier=false\nignore-scripts=true\n"
        );
    }

    public Project Project { get; } = new();

    public TestRegistry Registry { get; }

    public Dictionary<string, string> Variables { get; }

    public string Cache => _home.PathOf("cache");

    public InstallOptions Options => new() { Folder = Project.Folder, Environment = Variables };

    /// <summary>For a process, which would otherwise inherit the proxy and the registry of this machine.</summary>
    public Dictionary<string, string?> ProcessVariables =>
        InstallOptions
            .ProcessEnvironment()
            .Keys.Where(name =>
                name.StartsWith("npm_config_", StringComparison.OrdinalIgnoreCase)
                || name.EndsWith("_proxy", StringComparison.OrdinalIgnoreCase)
            )
            .Union(Variables.Keys)
            .ToDictionary(name => name, name => Variables.GetValueOrDefault(name));

    public JsonObject Locked => JsonNode.Parse(Project.Read("package-lock.json"))!["packages"]!.AsObject();

    /// <summary>Every package on the disk, as <c>a/b=b@1.0.0</c> for node_modules/a/node_modules/b.</summary>
    public string Installed => string.Join(' ', PackagesIn(Project.Folder, "").Order(StringComparer.Ordinal));

    public void SetManifest(string fields, string folder = ".") =>
        Project.Write($"{folder}/package.json", $"{{{fields.Replace('\'', '"')}}}\n");

    public Task<InstallResult> Install(params string[] add) => Installer.Run(Options with { Add = add });

    public async Task<InstallException> Fails(string code, InstallOptions? options = null)
    {
        string before = Snapshot();
        InstallException error = await Assert.ThrowsAsync<InstallException>(() => Installer.Run(options ?? Options));
        Assert.True(error.Code == code, $"{error.Code}: {error.Message}");
        Assert.Equal(before, Snapshot());
        return error;
    }

    public ProcessResult Npm(params string[] arguments) => Tools.Npm(Project.Folder, arguments, ProcessVariables);

    /// <summary>The names and contents of all files and links, but for npm's record of them.</summary>
    public string Snapshot() => string.Join('\n', Describe(new DirectoryInfo(Project.Folder), "").Order(StringComparer.Ordinal));

    public void Dispose()
    {
        Registry.Dispose();
        Project.Dispose();
        _home.Dispose();
    }

    private static IEnumerable<string> Describe(DirectoryInfo folder, string prefix) =>
        folder
            .EnumerateFileSystemInfos()
            .Where(entry => entry.Name != ".package-lock.json" && !(OperatingSystem.IsWindows() && entry.Name == ".bin"))
            .SelectMany(entry =>
                entry.LinkTarget is { } target ? [$"{prefix}{entry.Name} -> {target.TrimEnd('\\')}"]
                : entry is DirectoryInfo inner ? Describe(inner, $"{prefix}{entry.Name}/")
                : [$"{prefix}{entry.Name} {entry.UnixFileMode.HasFlag(UnixFileMode.UserExecute)} {File.ReadAllText(entry.FullName)}"]
            );

    private static IEnumerable<string> PackagesIn(string holder, string prefix)
    {
        string modules = Path.Join(holder, "node_modules");
        IEnumerable<string> folders = Directory.Exists(modules) ? Directory.GetDirectories(modules) : [];
        foreach (
            string folder in folders.SelectMany(folder =>
                Path.GetFileName(folder).StartsWith('@') ? Directory.GetDirectories(folder) : [folder]
            )
        )
        {
            string name = Path.GetRelativePath(modules, folder).Replace('\\', '/');
            if (name.StartsWith('.'))
                continue;
            JsonNode manifest = JsonNode.Parse(File.ReadAllText(Path.Join(folder, "package.json")))!;
            yield return $"{prefix}{name}={manifest["name"]}@{manifest["version"]}";
            foreach (string inner in PackagesIn(folder, $"{prefix}{name}/"))
                yield return inner;
        }
    }
}
