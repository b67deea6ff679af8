namespace Weft.Binding;

/// <summary>An export of one of the files in Runtime/, which ships in an output that needs it.</summary>
internal sealed class RuntimeHelper(string file, string name)
{
    public static readonly RuntimeHelper Module = new("scheduler", "__module"),
        Run = new("scheduler", "__run"),
        Evaluate = new("scheduler", "__evaluate"),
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
}
