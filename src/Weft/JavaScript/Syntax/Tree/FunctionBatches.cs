using Weft.Text;
using Weft.Threading;

namespace Weft.Syntax;

/// <summary>
/// The function declarations of a very long list of statements, in batches that threads can take one each. A pass visits the other
/// statements first. Batches depend only on the text, so the result does not depend on how many threads there are.
/// </summary>
internal sealed class FunctionBatches
{
    /// <summary>In less text than this, sharing costs more than it saves.</summary>
    public const int SmallestShared = 1 << 18;

    private const int FewestStatements = 64,
        SmallestBatch = 1 << 16,
        MostBatches = 48;

    private readonly Stmt[] _body;

    /// <summary>The index at which each batch starts, and then the end.</summary>
    private readonly List<int> _starts = [0];

    private FunctionBatches(Stmt[] body) => _body = body;

    public static FunctionBatches? Of(Stmt[] body) => body.Length < FewestStatements ? null : Cut(body);

    /// <summary>Whether a statement is left to the batches. The binder has yet to declare a default export that has no name.</summary>
    public static bool Takes(Stmt statement) => statement is FunctionStmt && !statement.Has(NodeFlags.DefaultExport);

    /// <summary>Visits the functions of each batch with a pass of its own, and gives what each has found, in order.</summary>
    public TFound[] Visit<TPass, TFound>(Func<TPass> start, Func<TPass, TFound> finish)
        where TPass : Rewriter =>
        VisitAll(
            start,
            static (pass, statement) =>
            {
                if (Takes(statement))
                    pass.Visit(statement);
            },
            finish
        );

    /// <summary>The same for a pass that can take any statement in any order, and so leaves them all to the batches.</summary>
    public TFound[] VisitAll<TPass, TFound>(Func<TPass> start, Action<TPass, Stmt> visit, Func<TPass, TFound> finish)
    {
        var found = new TFound[_starts.Count - 1];
        Workers.Share(found.Length, batch =>
        {
            TPass pass = start();
            for (int i = _starts[batch]; i < _starts[batch + 1]; i++)
            {
                FetchAfter(_body, i);
                visit(pass, _body[i]);
            }
            found[batch] = finish(pass);
        });
        return found;
    }

    public void Visit(Func<Rewriter> start) => Visit(start, static pass => pass);

    /// <summary>Such a tree has long left the cache when a pass comes back to it. A function's nodes lie after its name.</summary>
    public static void FetchAfter(ReadOnlySpan<Stmt> body, int at)
    {
        const int TreeBytesPerByte = 4,
            Most = 1 << 13;
        if (body.Length < FewestStatements || at + 3 >= body.Length)
            return;
        Prefetch.From(body[at + 3], 32);
        if (body[at + 2] is FunctionStmt later)
            Prefetch.From(later.Function, 64);
        if (body[at + 1] is not FunctionStmt { Function: { Id: { } id } next })
            return;
        int length = Math.Clamp((body[at + 2].Position - next.Position) * TreeBytesPerByte, 0, Most);
        Prefetch.From(id, length);
        if (next.Scope is { } scope)
            Prefetch.From(scope, length / 4);
    }

    private static FunctionBatches? Cut(Stmt[] body)
    {
        int first = Array.FindIndex(body, Takes);
        int length = first < 0 ? 0 : Array.FindLast(body, Takes)!.Position - body[first].Position;
        if (length < SmallestShared)
            return null;
        // Each batch keeps notes on the variables that it shares with the others.
        int size = Math.Max(SmallestBatch, length / MostBatches);
        var batches = new FunctionBatches(body);
        for (int i = first, from = body[first].Position; i < body.Length; i++)
        {
            if (!Takes(body[i]) || body[i].Position - from < size)
                continue;
            batches._starts.Add(i);
            from = body[i].Position;
        }
        batches._starts.Add(body.Length);
        return batches;
    }
}
