using Weft.Binding;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Lowering;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Hosting.Compiling;

/// <summary>
/// Makes an ES module's imports mean to the engine what they mean in a bundle. Types go, constant enums are inlined, a module that gave
/// only those does not run, and code that a compiler would have made CommonJS reads the names of CommonJS at each use.
/// </summary>
internal sealed class ImportRewriter(ParsedModule module, ExportSearch search) : Rewriter
{
    /// <summary>The export of a facade that is the namespace that compilers make of CommonJS.</summary>
    public const string InteropExport = "weft:interop";

    private readonly BoundFile _file = module.File!;
    private readonly Dictionary<Symbol, Name> _readAtEachUse = [];
    private readonly HashSet<Symbol> _dropped = [],
        _inlined = [],
        _used = [];
    private readonly HashSet<ModuleSpecifier> _elided = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<(string Specifier, string? Type), ModuleLink> _links = [];

    private bool IsTypeScript => module.Facts!.IsTypeScript;

    public Dictionary<(string Specifier, string? Type), ModuleLink> Run()
    {
        for (int i = 0; i < module.Targets.Length && !module.Facts!.IsNodeModule; i++)
            NoteInterop(_file.Requests[i], module.Targets[i]);
        if (IsTypeScript || _readAtEachUse.Count > 0)
            _file.Tree.Body = VisitBody(_file.Tree.Body);
        for (int i = 0; i < module.Targets.Length; i++)
            Link(_file.Requests[i], module.Targets[i]);
        _file.Tree.Body = Array.FindAll(_file.Tree.Body, Trim);
        return _links;
    }

    public override Expr Visit(Expr node)
    {
        if (node is Identifier { IsBound: true, Symbol: ModuleSymbol symbol })
        {
            _used.Add(symbol);
            return _readAtEachUse.TryGetValue(symbol, out Name? name) ? Member(node, name) : node;
        }
        if (
            IsTypeScript
            && ImportAtRootOf(node) is { } root
            && InlineConstEnums.KeyOf(node, _file.Names) is { } key
            && search.Of(module, node.FirstChild!) is { Enum: { IsConst: true } table }
            && search.Of(table, key) is { } value
        )
        {
            _inlined.Add(root);
            return Make.Copy(value, node.Start);
        }
        return base.Visit(node);
    }

    protected override Expr VisitCallee(Expr callee) =>
        Visit(callee) is var result && result != callee ? PruneBranches.AsValue(result) : callee;

    protected override Expr VisitTarget(Expr target)
    {
        if (target is Identifier { IsBound: true } id)
            _used.Add(id.Symbol);
        else
            VisitChildren(target);
        return target;
    }

    private static Expr Member(Expr owner, Name name) =>
        name.IsIdentifierName ? Make.Member(owner, name, owner.Position) : new IndexExpr(owner.Position, owner, Make.String(name));

    private static Symbol? ImportAtRootOf(Expr path)
    {
        const int LongestPath = 16;
        for (int length = 0; path is MemberExpr or IndexExpr && length < LongestPath; length++)
            path = path.FirstChild!;
        return path is Identifier { IsBound: true, Symbol.Kind: SymbolKind.Import } id ? id.Symbol : null;
    }

    private bool SeesAsCompilersDo(ModuleRequest request, ModuleId target) =>
        !module.Facts!.IsNodeModule
        && !request.IsDeferred
        && (
            target.Kind == ContentKind.Code
                ? search.Parse(target) is { IsEsm: false }
                : target.Kind == ContentKind.Json && request.Specifier.Attributes.Length == 0
        );

    private void NoteInterop(ModuleRequest request, ModuleId target)
    {
        if (!SeesAsCompilersDo(request, target))
            return;
        foreach (ModuleSymbol binding in request.Bindings)
        {
            // One that is exported must stay a binding, so it is read once.
            if (binding.Source!.Name is { } name && name != Names.Default && !binding.Has(SymbolFlags.Exported | SymbolFlags.Pinned))
                _readAtEachUse[binding] = name;
        }
    }

    private void Link(ModuleRequest request, ModuleId target)
    {
        ParsedModule? parsed = search.Parse(target);
        bool asCompilersDo = SeesAsCompilersDo(request, target),
            givesValue = false;
        (string, string?) key = (request.Specifier.Text, ImportAttributes.TypeOf(request.Specifier.Attributes));
        ModuleLink? earlier = _links.GetValueOrDefault(key);
        SortedSet<string> extra = new(earlier?.ExtraNames ?? [], StringComparer.Ordinal);
        HashSet<string>? detected = null;
        foreach (ModuleSymbol binding in request.Bindings)
        {
            Name? name = binding.Source!.Name;
            if (parsed is { IsEsm: true })
                givesValue |= Check(binding, parsed);
            else
                givesValue = true;
            if (parsed is not { IsEsm: false } || name == Names.Default)
                continue;
            if (_readAtEachUse.ContainsKey(binding) || (name is null && asCompilersDo))
                extra.Add(InteropExport);
            else if (name is not null && request.Specifier.Attributes.Length > 0)
                throw Missing(binding, parsed, []);
            else if (name is not null && !(detected ??= search.DetectedNames(parsed)).Contains(name.ToString()))
                extra.Add(name.ToString());
        }
        SourceLocation? place = target.IsExternal ? _file.Source.Locate(request.Specifier.Start, request.Specifier.End) : null;
        var link = new ModuleLink(target, asCompilersDo || earlier?.HonoursEsModule == true, [.. extra], place)
        {
            IsStartedByEngine = request.IsDeferred || earlier?.IsStartedByEngine == true,
        };
        if (request.IsElidable && !givesValue)
            _elided.Add(request.Specifier);
        else
            _links[key] = link;
    }

    /// <summary>Gives whether the import is needed when the module runs.</summary>
    private bool Check(ModuleSymbol binding, ParsedModule target)
    {
        Meaning meaning = search.Of(module, binding);
        if (meaning.Kind == MeaningKind.Missing)
            throw Missing(binding, target, target.File!.Exports.Keys);
        bool isNeeded =
            meaning.Kind != MeaningKind.Type
            && (!_inlined.Contains(binding) || _used.Contains(binding) || binding.Has(SymbolFlags.Exported));
        if (!isNeeded)
            _dropped.Add(binding);
        return isNeeded;
    }

    private LoadFailure Missing(ModuleSymbol binding, ParsedModule target, IEnumerable<Name> exported)
    {
        (Name name, int position) = (binding.Source!.Name!, binding.Source.Position);
        string? near = Suggestions.Closest(name.ToString(), exported.Select(other => other.ToString()));
        string message = name == Names.Default ? $"{target.Id.Path} has no default export" : $"{target.Id.Path} has no export \"{name}\"";
        return new LoadFailure(
            "SyntaxError",
            null,
            Catalogue.MissingExport.At(
                _file.Source.Locate(position, position + name.Length),
                message,
                near is null ? null : $"Did you mean \"{near}\"?"
            )
        );
    }

    private bool Trim(Stmt statement)
    {
        switch (statement)
        {
            case ImportStmt import:
                bool hasInterop =
                    _links.GetValueOrDefault((import.From.Text, ImportAttributes.TypeOf(import.From.Attributes)))?.HonoursEsModule == true
                    && !import.IsDeferred;
                import.Items =
                [
                    .. import
                        .Items.Where(item => !_dropped.Contains(item.Local.Symbol))
                        .Select(item =>
                            _readAtEachUse.ContainsKey(item.Local.Symbol) || (hasInterop && item.Imported is null)
                                ? item with
                                {
                                    Imported = _file.Names.Intern(InteropExport),
                                }
                                : item
                        ),
                ];
                return !_elided.Contains(import.From);
            case ExportNamesStmt export:
                export.Items = Array.FindAll(export.Items, item => !_dropped.Contains(_file.Exports[item.Exported]));
                return export.From is null || !_elided.Contains(export.From);
            default:
                return statement is not ExportDefaultStmt { Value: Identifier { IsBound: true } id } || !_dropped.Contains(id.Symbol);
        }
    }
}
