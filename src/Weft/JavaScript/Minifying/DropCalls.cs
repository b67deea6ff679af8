using Weft.Syntax;

namespace Weft.Minifying;

/// <summary><c>--drop</c> and <c>--pure</c>: takes out what the user does not want, and marks the calls that may go if nothing uses them.</summary>
internal sealed class DropCalls(Dropped dropped, IReadOnlyList<string> pure) : Rewriter
{
    private const int LongestPath = 8;

    public override Stmt Visit(Stmt node) =>
        node.Kind == NodeKind.Debugger && dropped.HasFlag(Dropped.Debugger) ? KeywordStmt.Empty : base.Visit(node);

    public override Expr Visit(Expr node)
    {
        if (node is CallExpr call && GlobalPathOf(call.Callee, 0) is { } path)
        {
            // console.log.bind(console) makes a function, which its user needs.
            if (
                dropped.HasFlag(Dropped.Console)
                && call.Kind == NodeKind.Call
                && path.Split('.') is ["console", _] or ["console", _, "call" or "apply"]
            )
                return Make.Undefined(call.Start);
            if (pure.Contains(path))
                call.Flags |= NodeFlags.Pure;
        }
        return base.Visit(node);
    }

    private static string? GlobalPathOf(Expr callee, int depth) =>
        callee switch
        {
            Identifier { Symbol.Kind: SymbolKind.Global } id => id.Name.ToString(),
            MemberExpr member when depth < LongestPath && GlobalPathOf(member.Target, depth + 1) is { } owner => $"{owner}.{member.Name}",
            _ => null,
        };
}
