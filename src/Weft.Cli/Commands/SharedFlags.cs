using System.CommandLine;

namespace Weft.Cli.Commands;

/// <summary>The flags of <see cref="SourceOptions"/>.</summary>
internal sealed class SourceFlags(Verb verb)
{
    private readonly Option<string[]> _define = verb.Value(
        "--define",
        "KEY=VALUE",
        "Replace a global name with a literal, JSON or another name"
    );
    private readonly Option<string[]> _tsconfig = verb.Value("--tsconfig", "FILE", "Use this tsconfig.json for every file");
    private readonly Option<string[]> _jsx = verb.Value("--jsx", "classic|automatic|automatic-dev|preserve", "What JSX becomes");
    private readonly Option<string[]> _jsxFactory = verb.Value("--jsx-factory", "NAME", "The function that classic JSX calls");
    private readonly Option<string[]> _jsxFragment = verb.Value("--jsx-fragment", "NAME", "The value of a fragment in classic JSX");
    private readonly Option<string[]> _jsxImportSource = verb.Value(
        "--jsx-import-source",
        "PACKAGE",
        "The package that automatic JSX imports from"
    );
    private readonly Option<string[]> _drop = verb.Value("--drop", "console|debugger", "Take out calls of console, or debugger statements");
    private readonly Option<string[]> _pure = verb.Value(
        "--pure",
        "NAME",
        "A global function whose calls can go where their values are not used"
    );
    private readonly Option<string[]> _threads = verb.Value("--threads", "N", "How many threads work (default: one for each core)");

    public T Apply<T>(T options, Flags flags)
        where T : SourceOptions =>
        (T)(
            (SourceOptions)options with
            {
                Define = flags.Pairs(_define),
                Tsconfig = flags.Last(_tsconfig),
                Jsx = (JsxMode?)flags.Choice(_jsx, given => given switch
                        {
                            "react" or "transform" => "classic",
                            "react-jsx" => "automatic",
                            "react-jsxdev" => "automatic-dev",
                            _ => given,
                        }),
                JsxFactory = flags.Last(_jsxFactory),
                JsxFragment = flags.Last(_jsxFragment),
                JsxImportSource = flags.Last(_jsxImportSource),
                Drop = flags.List(_drop).Aggregate(Dropped.None, (all, each) => all | (Dropped)(1 << Flags.Choose(_drop, each))),
                Pure = flags.List(_pure),
                Threads = flags.Count(_threads),
            }
        );
}

/// <summary>The flags of <see cref="GraphOptions"/>.</summary>
internal sealed class GraphFlags(Verb verb)
{
    private readonly Option<string[]> _platform = verb.Value(
        "--platform",
        "browser|node|neutral",
        "Where the program runs (default: browser)"
    );
    private readonly Option<string[]> _external = verb.Value(
        "--external",
        "PATTERN",
        "Leave matching specifiers to run time; * matches any text"
    );
    private readonly Option<string[]> _packages = verb.Value("--packages", "bundle|external", "Whether every package is left to run time");
    private readonly Option<string[]> _alias = verb.Value("--alias", "FROM=TO", "Resolve one specifier in place of another");
    private readonly Option<string[]> _conditions = verb.Value(
        "--conditions",
        "A,B",
        "More conditions for exports and imports in package.json"
    );
    private readonly Option<string[]> _importMap = verb.Value("--import-map", "FILE", "Resolve through an import map, as a browser does");
    private readonly Option<string[]> _loader = verb.Value(
        "--loader",
        ".EXT=file|text|json|dataurl|binary|empty|css|js",
        "What importing such a file gives"
    );
    private readonly Option<string[]> _inject = verb.Value("--inject", "FILE", "Import this file's exports wherever their names are free");
    private readonly Option<string[]> _mode = verb.Value(
        "--mode",
        "NAME",
        "Chooses the .env files (default: production with --minify, else development)"
    );
    private readonly Option<string[]> _envPrefix = verb.Value(
        "--env-prefix",
        "PREFIX",
        "How the variables of import.meta.env start (default: VITE_ and WEFT_PUBLIC_)"
    );
    private readonly Option<string[]> _publicFolder = verb.Value(
        "--public-dir",
        "DIR",
        "A folder that is served as it is (default: public, beside the pages)"
    );
    private readonly SourceFlags _source = new(verb);

    /// <summary>The flag that names weft.json. A verb that has it takes from that file the flags that are declared here.</summary>
    public Option<string[]> Config { get; } = verb.EndConfigurable("--platform");

    public T Apply<T>(T options, Flags flags)
        where T : GraphOptions =>
        _source.Apply(
            (T)(
                (GraphOptions)options with
                {
                    Platform = (Platform?)flags.Choice(_platform) ?? options.Platform,
                    External = flags.List(_external),
                    ExternalPackages = flags.Choice(_packages) == 1,
                    Alias = flags.Pairs(_alias),
                    Conditions = flags.List(_conditions),
                    ImportMap = flags.Last(_importMap),
                    Loaders = flags
                        .Pairs(_loader, splitsOnCommas: true)
                        .ToDictionary(pair => pair.Key, pair => (LoaderKind)Flags.Choose(_loader, pair.Value)),
                    Inject = flags.All(_inject),
                    Mode = flags.Last(_mode),
                    EnvPrefixes = flags.List(_envPrefix),
                    PublicDirectory = flags.Last(_publicFolder),
                }
            ),
            flags
        );
}

/// <summary>The flags that say how output is printed.</summary>
internal sealed class PrintFlags(Verb verb)
{
    public const string Formats = "esm|cjs|iife|umd|amd|system|userscript|script";

    private readonly Option<string[]> _format = verb.Value("--format", Formats, "The module format of the output");
    private readonly Option<string[]> _target = verb.Value(
        "--target",
        "ENGINES",
        "Lower to es2015 or later, to chrome100,safari15, to baseline, or to a browserslist query"
    );
    private readonly Option<string[]> _globalName = verb.Value("--global-name", "NAME", "The global that gets the exports in iife and umd");
    private readonly Option<string[]> _globals = verb.Value(
        "--globals",
        "SPECIFIER=NAME",
        "The global that holds an external in iife and umd"
    );
    private readonly Option<string[]> _sourceMap = verb.Optional(
        "--sourcemap",
        "none|linked|inline|external",
        "linked",
        "Make source maps"
    );
    private readonly Option<bool> _minify = verb.Switch("--minify", "Make the output as small as possible: the three flags below");
    private readonly Option<bool> _whitespace = verb.Switch("--minify-whitespace", "Drop needless white space");
    private readonly Option<bool> _identifiers = verb.Switch("--minify-identifiers", "Shorten names");
    private readonly Option<bool> _syntax = verb.Switch("--minify-syntax", "Rewrite code into shorter code");
    private readonly Option<bool> _keepNames = verb.Switch("--keep-names", "Keep the name of functions and classes when minifying");

    public OutputFormat? Format(Flags flags) => FormatOf(_format, flags);

    public static OutputFormat? FormatOf(Option<string[]> option, Flags flags) => (OutputFormat?)flags.Choice(option, given => given switch
                {
                    "commonjs" => "cjs",
                    "es" or "module" => "esm",
                    "systemjs" => "system",
                    _ => given,
                });

    public string? Target(Flags flags) => TargetOf(_target, flags);

    /// <summary>The command line replaces the list in weft.json, since adding to it could only make the target older.</summary>
    public static string? TargetOf(Option<string[]> target, Flags flags) =>
        (flags.Typed(target) is [_, ..] typed ? typed : flags.All(target)) is [_, ..] all ? string.Join(',', all) : null;

    public string? GlobalName(Flags flags) => flags.Last(_globalName);

    public Dictionary<string, string> Globals(Flags flags) => flags.Pairs(_globals, splitsOnCommas: true);

    public SourceMapMode SourceMap(Flags flags) => (SourceMapMode)(flags.Choice(_sourceMap) ?? 0);

    public bool KeepNames(Flags flags) => flags.Has(_keepNames);

    public Minification Minify(Flags flags) =>
        flags.Has(_minify)
            ? Minification.All
            : (flags.Has(_whitespace) ? Minification.Whitespace : 0)
                | (flags.Has(_identifiers) ? Minification.Identifiers : 0)
                | (flags.Has(_syntax) ? Minification.Syntax : 0);
}
