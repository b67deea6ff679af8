using Weft.Binding;
using Weft.Compiling;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Linking;

/// <summary>Makes the variables through which ES modules see CommonJS, externals and the members of JSON.</summary>
internal sealed class Interop(Link link)
{
    /// <summary>The variables of one facade, external or data file.</summary>
    public sealed class View
    {
        /// <summary><c>module.exports</c>, or what the format's loader gives for an external.</summary>
        public ModuleSymbol? Raw { get; set; }

        public ModuleSymbol? NodeNamespace { get; set; }

        public ModuleSymbol? CompilerNamespace { get; set; }

        public Dictionary<Name, ModuleSymbol> ForNode { get; } = [];

        public Dictionary<Name, ModuleSymbol> ForCompilers { get; } = [];

        public HashSet<Name>? Detected { get; set; }

        public HashSet<Name>? DetectedByNode { get; set; }

        /// <summary>What JSON has under each key.</summary>
        public Dictionary<Name, Expr>? Values { get; set; }
    }

    private readonly Dictionary<Unit, View> _views = [];

    /// <summary>Whether the format's loader gives real namespaces, which need no conversion.</summary>
    private bool LoadsNamespaces => link.Format is OutputFormat.Esm or OutputFormat.System or OutputFormat.Userscript;

    public View ViewOf(Unit unit) => _views.TryGetValue(unit, out View? view) ? view : _views[unit] = new View();

    /// <summary>The function that runs a CommonJS file, or an ES module that is required.</summary>
    public ModuleSymbol RequireOf(Unit unit)
    {
        if (unit.Require is not null)
            return unit.Require;
        unit.Require = link.NewSymbol(unit, "require_*");
        if (unit.Kind == UnitKind.CommonJs)
            unit.Require.Part = unit.Parts[0];
        return unit.Require;
    }

    /// <summary>For a facade this adds its one statement, which requires the file.</summary>
    public ModuleSymbol RawOf(Unit unit)
    {
        View view = ViewOf(unit);
        if (view.Raw is not null)
            return view.Raw;
        view.Raw = link.NewSymbol(unit, "import_*");
        if (unit.Kind == UnitKind.Facade)
            link[view.Raw].Flags |= LinkFlags.AllOfCommonJs;
        if (unit.Kind == UnitKind.Facade)
            link[Define(unit, view.Raw, Make.Call(Make.Reference(RequireOf(unit.CommonJs!))), [RequireOf(unit.CommonJs!)])].IsPure = false;
        else if (LoadsNamespaces)
            link[view.Raw].Flags |= LinkFlags.Namespace;
        return view.Raw;
    }

    public ModuleSymbol NamespaceOf(Unit unit, bool forNode)
    {
        ModuleSymbol raw = RawOf(unit);
        if (unit.Kind == UnitKind.External && LoadsNamespaces)
            return raw;
        View view = ViewOf(unit);
        forNode = SeesAsNode(unit, forNode);
        if ((forNode ? view.NodeNamespace : view.CompilerNamespace) is { } known)
            return known;
        ModuleSymbol symbol = link.NewSymbol(unit, "*_namespace");
        link[symbol].Flags |= LinkFlags.Namespace;
        if (unit.Kind == UnitKind.Facade)
        {
            link[symbol].Flags |= LinkFlags.AllOfCommonJs;
            ModuleSymbol helper = link.Helper(forNode ? RuntimeHelper.NodeNamespace : RuntimeHelper.ToEsm);
            Define(unit, symbol, Make.Call(helper, Make.Reference(raw)), [helper, raw]);
        }
        return forNode ? view.NodeNamespace = symbol : view.CompilerNamespace = symbol;
    }

    public ModuleSymbol Import(Unit unit, Name name, bool forNode)
    {
        forNode = SeesAsNode(unit, forNode);
        if (forNode && unit.Kind == UnitKind.Facade && (name == Names.Default || name == Names.ModuleExports))
            return RawOf(unit);
        Dictionary<Name, ModuleSymbol> imports = forNode ? ViewOf(unit).ForNode : ViewOf(unit).ForCompilers;
        if (imports.TryGetValue(name, out ModuleSymbol? symbol))
            return symbol;
        imports[name] = symbol = link.NewSymbol(unit, name);
        // A name that the target cannot write in an import is read from the namespace.
        bool canBeWritten = name.IsIdentifierName || !link.Settings.Target.Lacks(Feature.StringExportNames);
        if (unit.Kind == UnitKind.External && link.Format == OutputFormat.Esm && canBeWritten)
            return symbol;
        if (unit.Kind == UnitKind.Facade)
            link[symbol].Flags |= LinkFlags.OneOfCommonJs;
        ModuleSymbol holder = name == Names.Default ? NamespaceOf(unit, forNode) : RawOf(unit);
        // Node reads the names of CommonJS once, when it has run. Compilers read them at each use.
        if (forNode && unit.Kind == UnitKind.Facade)
            Define(unit, symbol, Make.Member(AsObject(unit, holder), name), [holder]);
        else
            link[symbol].Holder = holder;
        return symbol;
    }

    /// <summary>A name is read as soon as the file has run, which must not throw after <c>module.exports = null</c>.</summary>
    private static Expr AsObject(Unit facade, ModuleSymbol exports) =>
        facade.CommonJs!.File!.Shape!.MayExportNothing
            ? Make.Call(Link.Global(Names.Object), Make.Reference(exports))
            : Make.Reference(exports);

    /// <summary>The keys of JSON, which are exports too unless it is imported as the language has it.</summary>
    public IEnumerable<Name> KeysOf(Unit unit) =>
        unit.ExportsKeys && unit.File!.Exports.GetValueOrDefault(Names.Default)?.Value is ObjectExpr ? ValuesOf(unit).Keys : [];

    /// <summary>The minifier may have respelled a key, as a name or as a number.</summary>
    private Dictionary<Name, Expr> ValuesOf(Unit data)
    {
        View view = ViewOf(data);
        if (view.Values is not null)
            return view.Values;
        view.Values = [];
        foreach (Property property in (data.File!.Exports[Names.Default].Value as ObjectExpr)?.Properties ?? [])
        {
            if (property.Key is PropertyName key)
                view.Values[key.Name] = property.Value!;
            else if (property.Key?.IsConstant == true && Evaluation.Constants.ToText(property.Key) is { } text)
                view.Values[link.Settings.Names.Intern(text.Value)] = property.Value!;
        }
        return view.Values;
    }

    /// <summary>Whether Node itself decides what passes through an <c>export *</c> in this module.</summary>
    public bool IsExactlyNode(Unit via) => via.IsNodeModule && link.Settings.Platform == Platform.Node;

    /// <summary>A top-level key of JSON, or the empty <c>module.exports</c> of a script that never mentions it.</summary>
    public ModuleSymbol? ImportFromValue(Unit unit, Name name)
    {
        if (ViewOf(unit).ForCompilers.TryGetValue(name, out ModuleSymbol? known))
            return known;
        ModuleSymbol? whole = unit.File!.Exports.GetValueOrDefault(Names.Default);
        Expr? value = whole is null ? (name == Names.Default ? Make.Object() : null) : ValuesOf(unit).GetValueOrDefault(name);
        if (value is null)
            return null;
        ModuleSymbol symbol = ViewOf(unit).ForCompilers[name] = link.NewSymbol(unit, name);
        if (whole is null || value.IsConstant)
            Define(unit, symbol, symbol.Value = value, []);
        else
            Define(unit, symbol, Make.Member(Make.Reference(whole), name), [whole]);
        return symbol;
    }

    /// <summary>The names that Node would find in a CommonJS file and in those that it passes on; unless exact, a few more.</summary>
    public HashSet<Name> DetectedNames(Unit facade, bool isExact = false)
    {
        View view = ViewOf(facade);
        if ((isExact ? view.DetectedByNode : view.Detected) is { } known)
            return known;
        HashSet<Name> names = isExact ? view.DetectedByNode = [] : view.Detected = [];
        Detect(facade.CommonJs!, names, isExact, []);
        return names;
    }

    private void Detect(Unit unit, HashSet<Name> names, bool isExact, HashSet<Unit> seen)
    {
        if (!seen.Add(unit) || unit.File?.Shape?.Exports is not { } found)
            return;
        names.UnionWith(found.Names.Concat(isExact ? [] : found.FurtherNames).Select(link.Settings.Names.Intern));
        foreach (int request in CommonJsExports.ReexportsOf(unit.File))
        {
            if (unit.Targets[request] is { } target)
                Detect(target, names, isExact, seen);
        }
    }

    /// <summary>An external is only known to be what Node would load when Node's own require loads it for a bundle.</summary>
    private bool SeesAsNode(Unit unit, bool forNode) =>
        forNode
        && !unit.Module!.Content.HoldsNamespace
        && (unit.Kind == UnitKind.Facade || (LoadsWithNodeRequire && link.Settings.Bundles));

    private bool LoadsWithNodeRequire =>
        link.Format == OutputFormat.Cjs
        || (link.Format is OutputFormat.Iife or OutputFormat.Umd && link.Settings.Platform == Platform.Node);

    private Part Define(Unit unit, ModuleSymbol symbol, Expr value, ModuleSymbol[] references)
    {
        symbol.Part = link.AddPart(
            unit,
            new Part(Make.Var(symbol, value))
            {
                Declares = [symbol],
                References = references,
                RunsCode = unit.Kind == UnitKind.Facade,
            }
        );
        link[symbol.Part].IsPure = true;
        return symbol.Part;
    }
}
