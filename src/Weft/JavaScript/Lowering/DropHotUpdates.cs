using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Outside the development server <c>import.meta.hot</c> is undefined, so the code that asks for it goes.</summary>
internal sealed class DropHotUpdates : Rewriter
{
    public static void Run(SyntaxTree tree)
    {
        if (!tree.Has(Features.ImportMeta) || tree.Source.Span.IndexOf(".hot"u8) < 0)
            return;
        tree.Body = new DropHotUpdates().VisitBody(tree.Body);
        tree.Features |= Features.ConstantConditions;
    }

    public override Expr Visit(Expr node) => IsHot(node) || IsSkipped(node) ? Make.Undefined(node.Start) : base.Visit(node);

    public override Stmt Visit(Stmt node) =>
        node is ExpressionStmt { Value: var value } && IsSkipped(value) ? KeywordStmt.Empty : base.Visit(node);

    protected override Expr VisitTarget(Expr target)
    {
        VisitChildren(target);
        return target;
    }

    private static bool IsHot(Expr node) =>
        node is MemberExpr { Target.Kind: NodeKind.ImportMeta } member && member.Name.Bytes.SequenceEqual("hot"u8);

    /// <summary><c>import.meta.hot?.accept(…)</c></summary>
    private static bool IsSkipped(Expr node)
    {
        for (; node.Has(NodeFlags.Optional | NodeFlags.InChain) && node.FirstChild is { } target; node = target)
        {
            if (node.Has(NodeFlags.Optional) && IsHot(target))
                return true;
        }
        return false;
    }
}
