using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>What an expression takes from the place where it is written, which decides where lowering may move it.</summary>
internal sealed class Surroundings : Rewriter
{
    private int _functions;
    private int _owners;

    private Surroundings() { }

    /// <summary>Whether it has an <c>await</c> or a <c>yield</c> of the function around it.</summary>
    public bool Suspends { get; private set; }

    /// <summary>Whether it uses <c>this</c>, <c>super</c>, <c>new.target</c> or <c>arguments</c> of the function around it.</summary>
    public bool UsesReceiver { get; private set; }

    public bool UsesPrivateName { get; private set; }

    public List<Identifier> Variables { get; } = [];

    public bool FitsStaticBlock => !Suspends && !UsesReceiver;

    public static Surroundings Of(params IEnumerable<Expr> expressions)
    {
        var found = new Surroundings();
        foreach (Expr expression in expressions)
            found.Visit(expression);
        return found;
    }

    /// <summary>Tells later passes that its variables are now used from another function.</summary>
    public void MarkCaptured() => Variables.ForEach(static id => id.Symbol.Flags |= SymbolFlags.Captured);

    public override Expr Visit(Expr node)
    {
        if (node is Identifier id)
            Variables.Add(id);
        Suspends |= _functions == 0 && node is YieldExpr or UnaryExpr { Operator: Operator.Await };
        UsesReceiver |=
            _owners == 0
            && (node.Kind is NodeKind.This or NodeKind.Super or NodeKind.NewTarget || (node as Identifier)?.Name == Names.Arguments);
        UsesPrivateName |= node.Kind == NodeKind.PrivateName || node.Has(NodeFlags.Private);
        return base.Visit(node);
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        int owns = function.Is(FunctionFlags.Arrow) ? 0 : 1;
        (_functions, _owners) = (_functions + 1, _owners + owns);
        base.VisitFunction(function);
        (_functions, _owners) = (_functions - 1, _owners - owns);
    }

    protected override void VisitInitializer(ClassMember field)
    {
        _owners++;
        base.VisitInitializer(field);
        _owners--;
    }
}
