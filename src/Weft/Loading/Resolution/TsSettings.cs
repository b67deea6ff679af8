using Weft.Diagnostics;
using Weft.Text;

namespace Weft.Resolution;

/// <summary>A value in a tsconfig, with the file that holds it, because relative paths start there.</summary>
internal sealed record TsSetting(ConfigFile File, JsonItem Value);

/// <summary>Interprets the settings that a tsconfig has gathered through <c>extends</c>.</summary>
/// <param name="path">The tsconfig at the start of the chain.</param>
/// <param name="settings">Its compiler options, and its <c>files</c>, <c>include</c> and <c>exclude</c>.</param>
/// <param name="hasNewDefaults">Whether the defaults are those of TypeScript 6 and later.</param>
/// <param name="log">Takes a warning for each value of the wrong type, which then counts as not set.</param>
internal sealed class TsSettings(string path, Dictionary<string, TsSetting> settings, bool hasNewDefaults, DiagnosticLog log)
{
    private const string ConfigDir = "${configDir}";

    private readonly string _folder = Path.GetDirectoryName(path)!;

    public TsProject ToProject(List<string> references, bool ignoresCase)
    {
        List<string>? files = Paths("files"),
            include = Paths("include");
        include ??= files is null ? [_folder] : [];
        return new TsProject(
            ToConfig(),
            include.ConvertAll(pattern => ToGlob(pattern, coversBelow: !pattern.EndsWith('*'), ignoresCase)),
            (Paths("exclude") ?? []).ConvertAll(pattern => ToGlob(pattern, coversBelow: true, ignoresCase)),
            new HashSet<string>(files ?? [], ignoresCase ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal),
            references
        );
    }

    // A pattern also covers what lies below it, so that "src" is the whole folder; in "include", one that ends in a star does not.
    private static Glob ToGlob(string pattern, bool coversBelow, bool ignoresCase) =>
        new(Specifiers.WithSlashes(pattern).TrimEnd('/') + (coversBelow ? "/**" : ""), hasGroups: false, ignoresCase);

    private TsConfig ToConfig()
    {
        string? baseUrl = Folder("baseUrl");
        bool? newlyOn = hasNewDefaults ? true : null;
        return new TsConfig
        {
            Path = path,
            Module = Text("module")?.ToLowerInvariant(),
            Target = Text("target")?.ToLowerInvariant() ?? (hasNewDefaults ? "es2025" : null),
            Jsx = Text("jsx")?.ToLowerInvariant(),
            ModuleDetection = Text("moduleDetection")?.ToLowerInvariant(),
            ImportsNotUsedAsValues = Text("importsNotUsedAsValues")?.ToLowerInvariant(),
            JsxFactory = Text("jsxFactory"),
            JsxFragmentFactory = Text("jsxFragmentFactory"),
            JsxImportSource = Text("jsxImportSource"),
            ReactNamespace = Text("reactNamespace"),
            UseDefineForClassFields = Flag("useDefineForClassFields"),
            VerbatimModuleSyntax = Flag("verbatimModuleSyntax"),
            PreserveValueImports = Flag("preserveValueImports"),
            ExperimentalDecorators = Flag("experimentalDecorators"),
            EmitDecoratorMetadata = Flag("emitDecoratorMetadata"),
            IsolatedModules = Flag("isolatedModules"),
            PreserveConstEnums = Flag("preserveConstEnums"),
            RewriteRelativeImportExtensions = Flag("rewriteRelativeImportExtensions"),
            EsModuleInterop = Flag("esModuleInterop") ?? newlyOn,
            AlwaysStrict = Flag("alwaysStrict") ?? newlyOn,
            Strict = Flag("strict") ?? newlyOn,
            StrictNullChecks = Flag("strictNullChecks"),
            CustomConditions = [.. Strings("customConditions")?.Value.AsArray!.Select(item => item.AsString!) ?? []],
            OutDir = Folder("outDir"),
            RootDir = Folder("rootDir") ?? (Flag("composite") == true ? _folder : null),
            BaseUrl = baseUrl,
            Paths = Mappings(baseUrl),
        };
    }

    private List<PathMapping> Mappings(string? baseUrl)
    {
        List<PathMapping> mappings = [];
        if (Typed("paths", static value => value.AsObject is not null, "an object") is not { } paths)
            return mappings;
        foreach ((string key, JsonItem targets) in paths.Value.AsObject!)
        {
            if (key.AsSpan().Count('*') > 1)
            {
                Warn(paths.File, targets, $"The pattern \"{key}\" in \"paths\" may have only one \"*\".");
            }
            else if (!IsListOfStrings(targets))
            {
                Warn(paths.File, targets, $"\"{key}\" in \"paths\" must be an array of strings.");
            }
            else
            {
                mappings.Add(
                    new(key, [.. targets.AsArray!.ConvertAll(target => Absolute(target.AsString!, baseUrl ?? paths.File.Folder))])
                );
            }
        }
        return mappings;
    }

    private static bool IsListOfStrings(JsonItem value) => value.AsArray?.TrueForAll(static item => item.AsString is not null) == true;

    private TsSetting? Strings(string name) => Typed(name, IsListOfStrings, "an array of strings");

    private string? Folder(string name) => Text(name) is { } written ? Absolute(written, settings[name].File.Folder) : null;

    private List<string>? Paths(string name) =>
        Strings(name) is { } setting ? setting.Value.AsArray!.ConvertAll(item => Absolute(item.AsString!, setting.File.Folder)) : null;

    private string Absolute(string written, string from) =>
        written.StartsWith(ConfigDir, StringComparison.Ordinal)
            ? Absolute("./" + written[ConfigDir.Length..], _folder)
            : Specifiers.Absolute(written.Replace('\\', '/'), from);

    private string? Text(string name) => Typed(name, static value => value.AsString is not null, "a string")?.Value.AsString;

    private bool? Flag(string name) => Typed(name, static value => value.AsBoolean is not null, "true or false")?.Value.AsBoolean;

    private TsSetting? Typed(string name, Predicate<JsonItem> isValid, string expected)
    {
        if (!settings.TryGetValue(name, out TsSetting? setting) || setting.Value.IsNull)
            return null;
        if (isValid(setting.Value))
            return setting;
        Warn(setting.File, setting.Value, $"\"{name}\" must be {expected}.");
        return null;
    }

    private void Warn(ConfigFile file, JsonItem at, string message) =>
        log.Add(Catalogue.InvalidTsconfig.AsWarning.At(file.Locate(at), message));
}
