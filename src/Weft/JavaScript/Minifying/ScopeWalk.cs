using Weft.Syntax;

namespace Weft.Minifying;

/// <summary>A walk that can fill in <see cref="ScopeUses"/> on its way. It opens the scopes, and a subclass tells it of each variable.</summary>
internal abstract class ScopeWalk(ScopeUses? uses) : Rewriter
{
    public ScopeUses? Uses => uses;

    public override Stmt Visit(Stmt node)
    {
        if (uses is null || node.Kind is not (NodeKind.Block or NodeKind.For or NodeKind.ForEach or NodeKind.Switch))
        {
            VisitChildren(node);
        }
        else if (node is SwitchStmt choice)
        {
            Rewrite(ref choice.Value);
            int outer = uses.Open(choice.Scope);
            VisitCases(choice);
            uses.Close(outer);
        }
        else
        {
            int outer = uses.Open(
                node is BlockStmt block ? block.Scope
                : node is ForStmt loop ? loop.Scope
                : ((ForEachStmt)node).Scope
            );
            VisitChildren(node);
            uses.Close(outer);
        }
        return node;
    }

    /// <summary>Counts a use of a private name.</summary>
    protected void NoteMember(Expr member, bool isCalled)
    {
        if (uses is null || !member.Has(NodeFlags.Private))
            return;
        uses.Notes.PrivateNames.Count(((MemberExpr)member).Name);
        if (isCalled)
            uses.Notes.PrivateNames.CountHarmless(((MemberExpr)member).Name);
    }

    protected override void VisitDeclared(Identifier id) => uses?.Use(id.Symbol);

    protected override void VisitBlock(BlockStmt block) => Visit(block);

    protected override void VisitFunction(FunctionExpr function)
    {
        int outer = uses?.Open(function.Scope) ?? 0;
        base.VisitFunction(function);
        uses?.Close(outer);
    }

    protected override void VisitCatch(TryStmt node)
    {
        int outer = uses?.Open(node.Catch!.Scope) ?? 0;
        base.VisitCatch(node);
        uses?.Close(outer);
    }

    protected override void VisitClass(ClassExpr value)
    {
        int outer = uses?.Open(value.Scope) ?? 0;
        foreach (ClassMember member in uses is null ? [] : value.Members)
        {
            if (member.Key is PropertyName { Kind: NodeKind.PrivateName } key)
                uses!.Notes.PrivateNames.Declare(key.Name, member);
        }
        base.VisitClass(value);
        uses?.Close(outer);
    }
}
