using Weft.Diagnostics;
using Weft.Files;
using Weft.Text;

namespace Weft.Resolution;

/// <summary>Reads tsconfig files and follows their <c>extends</c>. Not safe for several threads.</summary>
internal sealed class TsConfigLoader(DirectoryCache folders, ConfigFiles configs, Packages packages, DiagnosticLog log)
{
    private const int LongestChain = 100;

    private static readonly string[] Conditions = ["require", "types", "node"];
    private static readonly string[] InheritedLists = ["files", "include", "exclude"];

    private readonly Dictionary<string, ConfigFile?> _files = [];

    public TsProject Load(string path)
    {
        Dictionary<string, TsSetting> settings = Gather(path, [], []);
        List<string> references = [];
        foreach (JsonItem reference in Read(path)?.Root["references"]?.AsArray ?? [])
        {
            if (reference["path"]?.AsString is { } target && FindFileOrFolder(folders.Holding(path), target) is { } found)
                references.Add(found.Path);
        }
        // Nothing compiles a jsconfig.json, so the old default of ES5 and CommonJS would mean nothing there.
        bool hasNewDefaults = IsForJavaScript(path) || TypeScriptVersion.Of(folders.Holding(path), packages, configs) >= 6;
        return new TsSettings(path, settings, hasNewDefaults, log).ToProject(references, folders.Files.IgnoresCaseAt(path));
    }

    /// <summary>Finds a tsconfig that is named by its own path or by its folder's.</summary>
    public static FolderEntry? FindFileOrFolder(Folder from, string path) => from.FileAt(path) ?? from.Walk(path)?.FileAt("tsconfig.json");

    private static bool IsForJavaScript(string path) => Path.GetFileName(path) == TsConfig.ForJavaScript;

    // Nobody can mend a published package's tsconfig, and a jsconfig.json may be for the editor alone, so neither stops a build.
    private DiagnosticKind KindFor(string path) =>
        folders.Holding(path).IsInNodeModules || IsForJavaScript(path) ? Catalogue.InvalidTsconfig.AsWarning : Catalogue.InvalidTsconfig;

    private ConfigFile? Read(string path) =>
        _files.TryGetValue(path, out ConfigFile? known) ? known : _files[path] = configs.Read(path, KindFor(path), hasComments: true);

    // What is gathered is kept for one start only: within a loop it depends on where the loop was entered.
    private Dictionary<string, TsSetting> Gather(
        string path,
        List<string> chain,
        Dictionary<string, Dictionary<string, TsSetting>> gathered
    )
    {
        if (gathered.TryGetValue(path, out Dictionary<string, TsSetting>? known))
            return known;
        Dictionary<string, TsSetting> settings = [];
        if (Read(path) is not { } file)
            return settings;

        chain.Add(path);
        foreach (JsonItem extends in file.Root["extends"] is { IsNull: false } field ? field.AsArray ?? [field] : [])
        {
            if (FindBase(file, extends, chain) is not { } basePath)
                continue;
            foreach ((string name, TsSetting setting) in Gather(basePath, chain, gathered))
                settings[name] = setting;
        }
        chain.RemoveAt(chain.Count - 1);

        JsonItem? options = file.Root["compilerOptions"];
        if (options is { IsNull: false, AsObject: null })
            log.Add(KindFor(path).At(file.Locate(options), "\"compilerOptions\" must be an object."));
        foreach ((string name, JsonItem value) in options?.AsObject ?? [])
            settings[name] = new(file, value);
        foreach (string name in InheritedLists)
        {
            if (file.Root[name] is { } value)
                settings[name] = new(file, value);
        }
        return gathered[path] = settings;
    }

    private string? FindBase(ConfigFile file, JsonItem extends, List<string> chain)
    {
        Folder from = folders.Holding(file.Source.Path);
        string? specifier = extends.AsString?.Replace('\\', '/');
        string? path = specifier is null
            ? null
            : (Specifiers.IsPath(specifier) ? FindPath(from, specifier) : FindInPackage(from, specifier))?.Path;
        if (path is not null && !chain.Contains(path) && chain.Count < LongestChain)
            return path;

        // Published packages often extend a file of the repository that they came from.
        if (path is null && from.IsInNodeModules)
            return null;
        string problem =
            specifier is null ? "\"extends\" must be a string or an array of strings."
            : path is null ? $"Cannot find \"{specifier}\", which this file extends."
            : chain.Contains(path)
                ? $"\"extends\" goes round in a loop: {string.Join(" -> ", chain.Append(path).Select(link => Failures.Show(link, from)))}."
            : $"\"extends\" leads through more than {LongestChain} files.";
        log.Add(KindFor(file.Source.Path).At(file.Locate(extends), problem));
        return null;
    }

    private static FolderEntry? FindPath(Folder from, string path) =>
        from.FileAt(path) ?? from.FileAt(path + ".json") ?? from.Walk(path)?.FileAt("tsconfig.json");

    private FolderEntry? FindInPackage(Folder from, string specifier)
    {
        int nameLength = Specifiers.PackageNameLength(specifier);
        if (nameLength == 0)
            return null;
        string subpath = "." + specifier[nameLength..];
        foreach (Folder modules in Packages.SearchPath(from))
        {
            if (modules.Walk(specifier.AsSpan(0, nameLength)) is not { } root)
                continue;
            PackageJson? package = packages.In(root);
            if (
                package?.Exports?.Resolve(subpath, Conditions) is { Outcome: MapOutcome.Path, Text: var target }
                && target.EndsWith(".json", StringComparison.Ordinal)
                && root.FileAt(target) is { } exported
            )
            {
                return exported;
            }
            if (subpath == "." && package?.Text("tsconfig") is { } named && FindPath(root, named) is { } main)
                return main;
            if (FindPath(root, subpath) is { } file)
                return file;
        }
        return null;
    }
}
