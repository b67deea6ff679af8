using Weft.Syntax;
using Weft.Targets;

namespace Weft.Lowering;

/// <summary>The passes that a file needs.</summary>
[Flags]
internal enum Work
{
    None = 0,
    Using = 1 << 0,
    ForAwait = 1 << 1,
    Operators = 1 << 2,
    Literals = 1 << 3,
    Classes = 1 << 4,
    Patterns = 1 << 5,
    Async = 1 << 6,
}

/// <summary>The one walk that every file gets under a target. Most files need no other.</summary>
internal sealed class FindWork(LoweredFile file) : Rewriter
{
    private Work _work;

    public static Work In(LoweredFile file)
    {
        var finder = new FindWork(file);
        finder.VisitBody(file.Bound.Tree.Body);
        return finder._work;
    }

    public override Expr Visit(Expr node)
    {
        switch (node.Kind)
        {
            case NodeKind.Identifier:
                return node;
            case NodeKind.BigInt or NodeKind.RegExp or NodeKind.Template or NodeKind.Object:
                Need(Work.Literals, LowerLiterals.IsNeeded(node, file));
                break;
            case NodeKind.Binary:
                Need(Work.Operators, LowerOperators.Lacks(((BinaryExpr)node).Operator, file));
                break;
            case NodeKind.Assign:
                Need(Work.Operators, LowerOperators.Lacks(((AssignExpr)node).Operator, file));
                NoticePattern(((AssignExpr)node).Target, declares: false);
                break;
            default:
                // A chain that holds a private name goes with that name.
                if (node.Has(NodeFlags.Optional))
                    Need(Work.Operators, file.Lacks(Feature.OptionalChains) || file.LowersPrivateNames);
                break;
        }
        VisitChildren(node);
        return node;
    }

    public override Stmt Visit(Stmt node)
    {
        switch (node)
        {
            case VariablesStmt variables:
                NoticeVariables(variables);
                break;
            case ForEachStmt loop:
                Need(Work.ForAwait, loop.LoopKind == LoopKind.AwaitOf && file.LowersForAwait);
                if (loop.Head is VariablesStmt head)
                    NoticeVariables(head);
                else
                    NoticePattern(((ExpressionStmt)loop.Head).Value, declares: false);
                break;
            case TryStmt { Catch: not null } attempt:
                Need(Work.Patterns, attempt.Caught is null && file.Lacks(Feature.OptionalCatch));
                NoticePattern(attempt.Caught, declares: true);
                break;
        }
        VisitChildren(node);
        return node;
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        Need(Work.Async, LowerAsync.IsNeeded(function, file));
        foreach (Expr parameter in function.Parameters)
            NoticePattern(parameter, declares: true);
        base.VisitFunction(function);
    }

    protected override void VisitClass(ClassExpr value)
    {
        Need(Work.Classes, LowerClassMembers.IsNeeded(value, file));
        Need(Work.Literals, LowerLiterals.HasNewerKey(value.Members, file));
        base.VisitClass(value);
    }

    private void NoticeVariables(VariablesStmt variables)
    {
        Need(Work.Using, variables.VariableKind >= VariableKind.Using && file.Lacks(Feature.Using));
        foreach (Declarator declarator in variables.Declarators)
            NoticePattern(declarator.Target, declares: true);
    }

    private void NoticePattern(Expr? pattern, bool declares)
    {
        if (pattern is not (null or Identifier or MemberExpr))
            Need(Work.Patterns, PatternSteps.IsNeeded(pattern, declares, file));
    }

    private void Need(Work work, bool isNeeded) => _work |= isNeeded ? work : Work.None;
}
