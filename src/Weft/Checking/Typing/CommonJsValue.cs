using Weft.Linking;
using Weft.Syntax;

namespace Weft.Typing;

/// <summary>What a CommonJS file assigns to <c>module.exports</c> and to its properties, as far as its text shows.</summary>
internal sealed class CommonJsValue : Rewriter
{
    private readonly List<(Expr Owner, Name Name, Expr Value)> _stores = [];

    /// <summary>Null if <c>module.exports</c> is never replaced.</summary>
    public Expr? Whole { get; private set; }

    public Dictionary<Name, Expr> Members { get; } = [];

    /// <summary>Follows <c>module.exports = require("./a")</c>.</summary>
    public static CommonJsValue Of(Unit unit, int hops = 0)
    {
        var value = new CommonJsValue();
        value.VisitBody(unit.File!.Tree.Body);
        if (
            Meaning(value.Whole) is ModuleCall { Request: >= 0 } call
            && unit.Targets[call.Request] is { Kind: UnitKind.CommonJs } target
            && hops < 16
        )
        {
            value = Of(target, hops + 1).With(value);
        }

        value.GatherMembers();
        return value;
    }

    /// <summary>The expression that a name or an assignment stands for.</summary>
    public static Expr? Meaning(Expr? node)
    {
        for (
            int hops = 0;
            hops < 16
                && (
                    node is AssignExpr assign ? assign.Value
                    : node is Identifier { Symbol.IsStable: true } id ? id.Symbol.Value
                    : null
                )
                    is { } next;
            hops++
        )
        {
            node = next;
        }

        return node;
    }

    public override Expr Visit(Expr node)
    {
        if (node is AssignExpr { Operator: Operator.Assign, Target: MemberExpr store } assign)
        {
            if (IsModuleExports(store))
                Whole = assign.Value;
            else
                _stores.Add((store.Target, store.Name, assign.Value));
        }
        return base.Visit(node);
    }

    private static bool IsModuleExports(Expr node) =>
        node is MemberExpr { Target: Identifier owner } member && member.Name == Names.Exports && owner.Name == Names.Module;

    private CommonJsValue With(CommonJsValue outer)
    {
        _stores.AddRange(outer._stores);
        return this;
    }

    private void GatherMembers()
    {
        Expr? whole = Meaning(Whole);
        foreach (Property property in (whole as ObjectExpr)?.Properties ?? [])
        {
            if (property is { Key: PropertyName key, Value: { } value })
                Members[key.Name] = property.PropertyKind is PropertyKind.Getter or PropertyKind.Setter ? Make.Undefined() : value;
        }
        foreach ((Expr owner, Name name, Expr value) in _stores)
        {
            bool isExport =
                IsModuleExports(owner)
                || (owner is Identifier id && (id.Name == Names.Exports || (whole is not null && Meaning(id) == whole)));
            if (isExport && name != Names.Prototype)
                Members[name] = value;
        }
    }
}
