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
        BatchSize = 1 << 16;

    private readonly Stmt[] _body;

    /// <summary>The index at which each batch starts, and then the end.</summary>
    private readonly List<int> _starts = [0];

    private FunctionBatches(Stmt[] body) => _body = body;

    public static FunctionBatches? Of(Stmt[] body) => body.Length < FewestStatements ? null : Cut(body);

    /// <summary>Whether a statement is left to the batches. The binder has yet to declare a default export that has no name.</summary>
    public static bool Takes(Stmt statement) => statement is FunctionStmt && !statement.Has(NodeFlags.DefaultExport);

    /// <summary>Visits each batch with a pass of its own, and gives those in order.</summary>
    public TPass[] Visit<TPass>(Func<TPass> start, Action<TPass>? finish = null)
        where TPass : Rewriter
    {
        var passes = new TPass[_starts.Count - 1];
        Workers.Share(passes.Length, batch =>
        {
            TPass pass = passes[batch] = start();
            foreach (Stmt statement in _body.AsSpan(_starts[batch].._starts[batch + 1]))
            {
                if (Takes(statement))
                    pass.Visit(statement);
            }
            finish?.Invoke(pass);
        });
        return passes;
    }

    private static FunctionBatches? Cut(Stmt[] body)
    {
        int first = Array.FindIndex(body, Takes);
        if (first < 0 || Array.FindLast(body, Takes)!.Position - body[first].Position < SmallestShared)
            return null;
        var batches = new FunctionBatches(body);
        for (int i = first, from = body[first].Position; i < body.Length; i++)
        {
            if (!Takes(body[i]) || body[i].Position - from < BatchSize)
                continue;
            batches._starts.Add(i);
            from = body[i].Position;
        }
        batches._starts.Add(body.Length);
        return batches;
    }
}
