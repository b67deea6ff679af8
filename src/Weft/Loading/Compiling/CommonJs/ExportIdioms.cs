using Weft.Binding;
using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>Recognises the ways in which a CommonJS file names its own exports and those of the modules that it requires.</summary>
internal sealed class ExportIdioms(BoundFile file)
{
    /// <summary>The variables that hold a required module, or with a name one of its exports.</summary>
    private readonly Dictionary<Symbol, ExportUse> _holders = [];

    /// <summary>Whether <c>this</c> is the exports at the place that is being looked at.</summary>
    public bool IsThisExports { get; set; } = true;

    public bool IsExports(Expr node) =>
        node switch
        {
            Identifier id => id.Symbol == file.CommonJs!.Value.Exports,
            MemberExpr { Target: Identifier owner } member => member.Name == Names.Exports && owner.Symbol == file.CommonJs!.Value.Module,
            _ => node.Kind == NodeKind.This && IsThisExports,
        };

    /// <summary>The request of a <c>require()</c> of one known module.</summary>
    public int? RequestOf(Expr? node) =>
        node is ModuleCall { Require: not null, Request: >= 0 and var index } && file.Requests[index] is { Pattern: null, IsOpaque: false }
            ? index
            : null;

    /// <summary>Notes the variables of <c>const a = require(…)</c> or <c>const { a } = require(…)</c>, and tells if it is one.</summary>
    public bool Hold(Declarator declarator)
    {
        if (RequestOf(declarator.Value) is not { } request)
            return false;
        if (declarator.Target is Identifier { Symbol: { IsStable: true } whole })
            return !whole.Has(SymbolFlags.Redeclared) && _holders.TryAdd(whole, new ExportUse(request, null));
        if (declarator.Target is not ObjectExpr pattern || !Array.TrueForAll(pattern.Properties, IsPlainBinding))
            return false;
        foreach (Property property in pattern.Properties)
            _holders[((Identifier)property.Value!).Symbol] = new ExportUse(request, ((PropertyName)property.Key!).Name);
        return true;
    }

    public ExportUse? HeldBy(Expr node) => node is Identifier id && _holders.TryGetValue(id.Symbol, out ExportUse held) ? held : null;

    /// <summary>The export that <c>exports.a</c>, <c>holder.a</c> or <c>require(…).a</c> names.</summary>
    public ExportUse? ExportIn(Expr node)
    {
        if (node is not (MemberExpr or IndexExpr { Index: StringLiteral }) || node.Has(NodeFlags.Private))
            return null;
        Expr owner = node.FirstChild!;
        int? request =
            IsExports(owner) ? ExportUse.Own
            : HeldBy(owner) is { Name: null } held ? held.Request
            : RequestOf(owner);
        if (request is null)
            return null;
        Name name = (node as MemberExpr)?.Name ?? file.Names.Intern(((StringLiteral)((IndexExpr)node).Index).Value);
        return name == Names.Proto ? null : new ExportUse(request.Value, name);
    }

    /// <summary>The stores in <c>exports.a = exports.b = …</c>, or null if it starts with none.</summary>
    public List<(Name Name, AssignExpr Store)>? StoresIn(Expr node)
    {
        List<(Name, AssignExpr)>? stores = null;
        while (node is AssignExpr { Operator: Operator.Assign } store && ExportIn(store.Target) is { Request: ExportUse.Own } own)
        {
            (stores ??= []).Add((own.Name!, store));
            node = store.Value;
        }
        return stores;
    }

    /// <summary><c>Object.defineProperty(exports, "a", …)</c>, with a value or with a getter that only passes one on.</summary>
    public (Name Name, Expr Value, bool IsGetter)? DefinitionIn(Expr node)
    {
        if (node is not CallExpr { Kind: NodeKind.Call, Arguments: [var owner, StringLiteral key, ObjectExpr descriptor] } call)
            return null;
        if (!IsExports(owner) || BuiltIns.PathOf(call.Callee) != "Object.defineProperty")
            return null;
        Property[] given = Array.FindAll(descriptor.Properties, static property =>
            property is not { Key: PropertyName { Name.Bytes: var flag }, Value.IsConstant: true }
            || !(flag.SequenceEqual("enumerable"u8) || flag.SequenceEqual("configurable"u8))
        );
        if (given is not [{ PropertyKind: PropertyKind.Value or PropertyKind.Method, Key: PropertyName kind, Value: { } value }])
            return null;
        if (kind.Name.Bytes.SequenceEqual("value"u8))
            return (file.Names.Intern(key.Value), value, false);
        return kind.Name.Bytes.SequenceEqual("get"u8) && PassedOnBy(value) is { } result
            ? (file.Names.Intern(key.Value), result, true)
            : null;
    }

    /// <summary>The request in <c>__exportStar(require(…), exports)</c>. Node too knows that helper by its name.</summary>
    public int? StarIn(Expr node)
    {
        if (node is not CallExpr { Kind: NodeKind.Call, Arguments: [var source, var target] } call || !IsExports(target))
            return null;
        // Minifying may have put the helper's value in its place: (this && this.__exportStar || function …)
        Expr callee = call.Callee is BinaryExpr { Operator: Operator.Or, Left: BinaryExpr { Operator: Operator.And } own }
            ? own.Right
            : call.Callee;
        Name? name = (callee as Identifier)?.Name ?? (callee as MemberExpr)?.Name;
        return name?.Bytes.SequenceEqual("__exportStar"u8) == true ? RequestOf(source) : null;
    }

    private static bool IsPlainBinding(Property property) =>
        property is { Key: PropertyName key, Value: Identifier { Symbol: { IsStable: true } bound } }
        && key.Name != Names.Proto
        && !bound.Has(SymbolFlags.Redeclared);

    private Expr? PassedOnBy(Expr getter) =>
        getter is FunctionExpr { Parameters: [], Body: [ExitStmt { Kind: NodeKind.Return, Value: { } result }] } function
        && !function.Is(FunctionFlags.Async | FunctionFlags.Generator)
        && (
            result.IsConstant
            || (result is Identifier id && id.Symbol.Scope == file.Scope)
            || (result is MemberExpr member && HeldBy(member.Target) is { Name: null })
        )
            ? result
            : null;
}
