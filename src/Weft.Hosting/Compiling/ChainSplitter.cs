using Weft.Binding;
using Weft.Syntax;

namespace Weft.Hosting.Compiling;

/// <summary>
/// Jint refuses syntax that is nested deeply, and each <c>+</c> of a sum is a level. A long chain of operators is worked out in runs:
/// <c>(t = a + … + b, t + … + c)</c>.
/// </summary>
internal sealed class ChainSplitter(BoundFile file) : RewriterWithTemporaries(file)
{
    private const int LongestRun = 100;

    public void Run() => VisitFile();

    public override Expr Visit(Expr node)
    {
        if (!IsLink(node))
            return base.Visit(node);
        Stack<BinaryExpr> links = [];
        for (Expr link = node; IsLink(link); link = link.FirstChild!)
            links.Push((BinaryExpr)link);
        Rewrite(ref links.Peek().Left);
        Expr? earlierRuns = null;
        for (int count = 1; links.TryPop(out BinaryExpr? link); count++)
        {
            Rewrite(ref link.Right);
            if (count % LongestRun == 0)
                earlierRuns = Make.Sequence(earlierRuns, Save(ref link.Left));
        }
        return earlierRuns is null ? node : Make.Sequence(earlierRuns, node);
    }

    private static bool IsLink(Expr node) => node is BinaryExpr { Operator: not Operator.Comma };
}
