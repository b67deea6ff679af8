using Weft.Syntax;

namespace Weft.Binding;

/// <summary>An export of one of the files in Runtime/, which ships in an output that needs it.</summary>
internal sealed class RuntimeHelper(string file, string name)
{
    public static readonly RuntimeHelper Module = new("scheduler", "__module"),
        Run = new("scheduler", "__run"),
        Evaluate = new("scheduler", "__evaluate"),
        RunUnawaited = new("scheduler", "__runUnawaited"),
        RunRequired = new("scheduler", "__runRequired"),
        Force = new("scheduler", "__force"),
        ImportDeferred = new("scheduler", "__importDeferred"),
        Once = new("once", "__once"),
        Namespace = new("namespace", "__namespace"),
        DeferredNamespace = new("namespace", "__deferredNamespace"),
        WithStars = new("namespace", "__withStars"),
        RequiredNamespace = new("namespace", "__requiredNamespace"),
        CommonJs = new("commonjs", "__commonJS"),
        FullModule = new("commonjs", "__fullModule"),
        NodeNamespace = new("commonjs", "__nodeNamespace"),
        ToEsm = new("commonjs", "__toESM"),
        ExportStar = new("commonjs", "__exportStar"),
        RequireImport = new("commonjs", "__requireImport"),
        Amd = new("amd", "__amd"),
        RequireContext = new("amd", "__requireContext"),
        Unset = new("bindings", "__unset"),
        Read = new("bindings", "__read"),
        Binding = new("bindings", "__binding"),
        Import = new("loading", "__import"),
        ImportChunk = new("loading", "__importChunk"),
        Stylesheet = new("stylesheet", "__stylesheet"),
        Pick = new("loading", "__pick"),
        Bytes = new("loading", "__bytes"),
        RefuseAsync = new("loading", "__refuseAsync"),
        CheckExports = new("loading", "__checkExports"),
        Lenient = new("sloppy", "__lenient"),
        Decorate = new("typescript", "__decorate"),
        DecorateParameter = new("typescript", "__param"),
        Metadata = new("typescript", "__metadata"),
        NameClass = new("typescript", "__nameClass"),
        DecorateClass = new("typescript", "__decorateClass"),
        DefineField = new("typescript", "__defineField"),
        Async = new("async", "__async"),
        AsyncGenerator = new("async", "__asyncGenerator"),
        ForAwait = new("async", "__forAwait"),
        DefineClass = new("classes", "__defineClass"),
        PrivateField = new("classes", "__privateField"),
        PrivateMethod = new("classes", "__privateMethod"),
        PrivateAdd = new("classes", "__privateAdd"),
        PrivateIn = new("classes", "__privateIn"),
        PrivateGet = new("classes", "__privateGet"),
        PrivateSet = new("classes", "__privateSet"),
        PrivateUpdate = new("classes", "__privateUpdate"),
        PrivateTarget = new("classes", "__privateTarget"),
        Power = new("operators", "__pow"),
        Key = new("operators", "__key"),
        Spread = new("operators", "__spread"),
        Extend = new("operators", "__extend"),
        Rest = new("operators", "__rest"),
        SuperTarget = new("operators", "__superTarget"),
        Template = new("operators", "__template"),
        Global = new("operators", "__global"),
        ImportAtRunTime = new("operators", "__importAtRunTime"),
        Resources = new("using", "__resources"),
        RewriteExtension = new("typescript", "__rewriteExtension"),
        NodeRequire = new("node-require", "__require"),
        NodeFilename = new("node-paths", "__bundleFile"),
        NodeDirname = new("node-paths", "__bundleFolder"),
        UrlAt = new("node-places", "__urlAt"),
        PathAt = new("node-places", "__pathAt"),
        CarriedMeta = new("node-places", "__carriedMeta"),
        SpecifierOfPlace = new("node-places", "__specifierOfPlace"),
        HostRequire = new("host", "__require"),
        CommonJsMeta = new("host", "__commonJsMeta"),
        ScriptMeta = new("host", "__scriptMeta"),
        AmdImport = new("loading", "__amdImport");

    public string File => file;

    public string Name => name;

    /// <summary>The helper that lowering made this a call of, or null.</summary>
    public static RuntimeHelper? CalledBy(Expr node) =>
        node is CallExpr { Callee: Identifier { Symbol: ModuleSymbol { Source.Helper: { } helper } } } ? helper : null;
}
