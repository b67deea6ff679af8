using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Weft.Binding;
using Weft.Html;
using Weft.Lowering;
using Weft.Resolution;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Compiling;

/// <summary>What every file of one build or transform is compiled with.</summary>
internal sealed record CompileSettings(SourceOptions Options, NameTable Names, Defines Defines, string WorkingDirectory)
{
    private StrongBox<(CompileSettings Settings, TsConfig? Config, LanguageSettings Language)>? _lastLanguage;

    public OutputFormat Format { get; init; }

    public Platform Platform { get; init; }

    /// <summary>Whether <c>import()</c> and <c>require()</c> are followed.</summary>
    public bool Bundles { get; init; }

    /// <inheritdoc cref="BuildOptions.Standalone"/>
    public bool Standalone { get; init; }

    /// <summary>Whether the output has a folder, in which other files can go beside it.</summary>
    public bool HasOutputFolder { get; init; }

    /// <summary>Whether <c>import()</c> becomes <c>require()</c>, because what it loads is converted to CommonJS too.</summary>
    public bool ConvertsDynamicImport { get; init; }

    /// <summary>
    /// Whether a plain <c>require("a")</c> becomes a declared dependency, because the format's loader fetches nothing else.
    /// </summary>
    public bool DeclaresRequires => !Bundles && Format is OutputFormat.Amd or OutputFormat.Umd or OutputFormat.System;

    /// <summary>The engines that the output is for.</summary>
    public Target Target { get; init; } = Target.Newest;

    /// <summary>Whether each module can be replaced while it runs, and so has <c>import.meta.hot</c>.</summary>
    public bool IsDevelopment { get; init; }

    public Minification Minify { get; init; }

    /// <summary>Whether functions and classes must keep their <c>name</c>.</summary>
    public bool KeepsNames { get; init; } = true;

    /// <inheritdoc cref="BuildOptions.Chunks"/>
    public IReadOnlyDictionary<string, string> NamedChunks =>
        (Options as BuildOptions)?.Chunks ?? System.Collections.ObjectModel.ReadOnlyDictionary<string, string>.Empty;

    /// <summary>About as much as one packet holds, so that a request for less would be mostly waiting.</summary>
    public int SmallestChunk => (Options as BuildOptions)?.MinChunkSize ?? (Platform == Platform.Neutral ? 0 : 1500);

    /// <summary>Names that text around the output declares.</summary>
    public IReadOnlyList<Name> ReservedNames { get; init; } = [];

    /// <summary>Free names that become imports, and the files that export them.</summary>
    public IReadOnlyDictionary<Name, string>? Injected { get; init; }

    /// <summary>Null unless the program is written for RequireJS.</summary>
    public AmdLayout? Amd { get; init; }

    /// <summary>Whether function bodies are kept as <see cref="PackedBodies"/>, which pays if only the printer will read most of them.</summary>
    public bool PacksBodies { get; init; }

    public bool RecordsTypeReferences { get; init; }

    /// <inheritdoc cref="BuildOptions.SourceUrlOf"/>
    public Func<string, string?>? SourceUrlOf { get; init; }

    /// <summary>For a check, the specifiers that a simulation saw given to an <c>import()</c> that no file alone can explain.</summary>
    public ILookup<(string Path, int Position), string>? SeenSpecifiers { get; init; }

    public Site Site => field ??= Site.Of(Options as GraphOptions ?? new GraphOptions(), WorkingDirectory);

    /// <summary>Each page as it was last read, by its path. Its inline scripts and styles are modules that are cut from that.</summary>
    public ConcurrentDictionary<string, Page> Pages { get; } = new();

    /// <summary>A path as messages, comments and maps show it: from the working folder, with forward slashes.</summary>
    public string Display(string path)
    {
        bool isInside =
            path.Length > WorkingDirectory.Length
            && path.StartsWith(WorkingDirectory, StringComparison.Ordinal)
            && path[WorkingDirectory.Length] == Path.DirectorySeparatorChar;
        return (
            isInside ? path[(WorkingDirectory.Length + 1)..]
            : Path.IsPathRooted(path) ? Path.GetRelativePath(WorkingDirectory, path)
            : path
        ).Replace(Path.DirectorySeparatorChar, '/');
    }

    public LanguageSettings LanguageOf(TsConfig? config)
    {
        if (config is null && Options is { Jsx: null, JsxFactory: null, JsxFragment: null, JsxImportSource: null })
            return LanguageSettings.Default;
        // Nearly all files have the tsconfig of the file before them.
        if (_lastLanguage is not { } last || !ReferenceEquals(last.Value.Settings, this) || !ReferenceEquals(last.Value.Config, config))
            _lastLanguage = last = new((this, config, LanguageFrom(config)));
        return last.Value.Language;
    }

    private LanguageSettings LanguageFrom(TsConfig? config)
    {
        LanguageSettings defaults = LanguageSettings.Default;
        string? importSource = Options.JsxImportSource ?? config?.JsxImportSource;
        bool targetsCommonJs = config is { Module: "commonjs" } or { Module: null, Target: null or "es3" or "es5" };
        return new LanguageSettings
        {
            Elision =
                config?.VerbatimModuleSyntax == true
                || (config?.PreserveValueImports == true && config.ImportsNotUsedAsValues is "preserve" or "error")
                    ? ImportElision.Verbatim
                : config?.PreserveValueImports == true ? ImportElision.KeepValues
                : config?.ImportsNotUsedAsValues is "preserve" or "error" ? ImportElision.KeepModules
                : ImportElision.Unused,
            IsVerbatim = config?.VerbatimModuleSyntax == true,
            FollowsNode = config?.Module?.StartsWith("node", StringComparison.Ordinal) == true,
            IsIsolated = config?.IsolatedModules == true || config?.VerbatimModuleSyntax == true,
            PreservesConstEnums = config?.PreserveConstEnums == true,
            DefinesClassFields = config is null || (config.UseDefineForClassFields ?? TargetHasClassFields(config)),
            HasNativeFields = config is null || TargetHasClassFields(config),
            HasLegacyDecorators = config?.ExperimentalDecorators == true,
            WantsDecoratorMetadata = config is { EmitDecoratorMetadata: true, ExperimentalDecorators: true },
            HasStrictNulls = (config?.StrictNullChecks ?? config?.Strict) == true,
            TargetsCommonJs = targetsCommonJs,
            HasPlainNamespaces = (targetsCommonJs || config?.Module is "amd" or "umd") && config?.EsModuleInterop != true,
            Jsx = Options.Jsx
                ?? config?.Jsx switch
                {
                    "react-jsx" => JsxMode.Automatic,
                    "react-jsxdev" => JsxMode.AutomaticDev,
                    // A tsconfig that preserves JSX leaves it to the bundler, which is us.
                    "preserve" or "react-native" when !Bundles => JsxMode.Preserve,
                    "react" => JsxMode.Classic,
                    _ => importSource is not null && Options.JsxFactory is null ? JsxMode.Automatic : JsxMode.Classic,
                },
            IsJsxChosen = Options.Jsx is not null || config?.Jsx == "react" || (Options.JsxFactory ?? config?.JsxFactory) is not null,
            JsxFactory = Options.JsxFactory ?? config?.JsxFactory ?? $"{config?.ReactNamespace ?? "React"}.createElement",
            JsxFragment = Options.JsxFragment ?? config?.JsxFragmentFactory ?? $"{config?.ReactNamespace ?? "React"}.Fragment",
            JsxImportSource = importSource ?? defaults.JsxImportSource,
        };
    }

    /// <summary>With no target, tsc takes ES5, unless the module setting is one of Node's.</summary>
    private static bool TargetHasClassFields(TsConfig config) =>
        config.Target is { } target
            ? target == "esnext" || (target.Length == "es2022".Length && string.CompareOrdinal(target, "es2022") >= 0)
            : config.Module?.StartsWith("node", StringComparison.Ordinal) == true;
}
