using Weft.Printing;
using Weft.Syntax;

namespace Weft.Emitting;

/// <summary>Cuts a very large module at statements of its longest list, so that several threads can print it.</summary>
internal sealed class Slices : Rewriter
{
    private const int SmallestSliced = 1 << 21,
        SmallestSlice = 1 << 18,
        FewestStatements = 64,
        DeepestFunction = 2;

    private Stmt[] _longest = [];
    private int _depth;

    /// <summary>
    /// Gives null if the piece is best printed whole. Otherwise each slice is a run of one list, and the first and last take what is
    /// around it.
    /// </summary>
    public static List<Slice>? Of(List<Stmt> statements, int size)
    {
        if (size < SmallestSliced)
            return null;
        var finder = new Slices();
        Stmt[] top = finder.VisitBody([.. statements]);
        Stmt[] list = finder._longest;
        if (list.Length < FewestStatements || Array.Find(list, static statement => statement is FunctionStmt) is not { } first)
            return null;
        // Each slice prints what is around the list too, and drops it.
        int around = size - (Array.FindLast(list, static statement => statement is FunctionStmt)!.Position - first.Position);
        long sliceSize = Math.Max(SmallestSlice, 2L * around);
        List<Slice> slices = [];
        int start = 0,
            from = 0;
        for (int i = 1; i < list.Length; i++)
        {
            // A function is never joined to the statement before it.
            if (list[i] is not FunctionStmt || list[i].Position - from < sliceSize)
                continue;
            slices.Add(new Slice(list, list == top, start, i, list[i].Position - from));
            (start, from) = (i, list[i].Position);
        }
        return start == 0 ? null : [.. slices, new Slice(list, list == top, start, list.Length, size - from)];
    }

    public override Stmt[] VisitBody(Stmt[] body)
    {
        if (body.Length > _longest.Length)
            _longest = body;
        foreach (Stmt statement in body.Length < FewestStatements ? body : [])
            Visit(statement);
        return body;
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        if (_depth++ < DeepestFunction)
            VisitBody(function.Body);
        _depth--;
    }

    // A module is wrapped in functions, never in loops or branches.
    public override Stmt Visit(Stmt node) => node is ExpressionStmt or VariablesStmt or ExitStmt or FunctionStmt ? base.Visit(node) : node;
}
