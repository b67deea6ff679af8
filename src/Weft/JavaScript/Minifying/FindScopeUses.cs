using Weft.Syntax;

namespace Weft.Minifying;

/// <summary>Fills in <see cref="ScopeUses"/> for a file that no other pass walks whole at that point.</summary>
internal sealed class FindScopeUses(ScopeUses uses) : ScopeWalk(uses)
{
    public override Expr Visit(Expr node)
    {
        switch (node.Kind)
        {
            case NodeKind.Identifier:
                Uses!.Use(((Identifier)node).Symbol);
                break;
            case <= NodeKind.RegExp:
                break;
            case NodeKind.ImportedMember:
                Uses!.Use(((ImportedMember)node).Symbol);
                Visit(((ImportedMember)node).Access);
                break;
            default:
                NoteMember(node, isCalled: false);
                VisitChildren(node);
                break;
        }
        return node;
    }

    public override Stmt[] VisitBody(Stmt[] body)
    {
        if (FunctionBatches.Of(body) is not { } batches)
            return base.VisitBody(body);
        Uses!.Share(batches);
        return body;
    }

    protected override Expr VisitCallee(Expr callee)
    {
        if (callee is not MemberExpr method)
            return Visit(callee);
        NoteMember(method, isCalled: true);
        Visit(method.Target);
        return method;
    }
}
