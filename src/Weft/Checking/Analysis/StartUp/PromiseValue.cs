using Weft.Linking;

namespace Weft.Analysis;

/// <summary>
/// A promise, and a node in the graph of what waits for what. Rejection is not simulated: a promise is pending or fulfilled.
/// </summary>
internal sealed class PromiseValue : Value
{
    public Value? Result { get; set; }

    public bool IsPending => Result is null;

    /// <summary>Whether it has been told what it becomes, which may be another promise.</summary>
    public bool IsResolved { get; set; }

    /// <summary>Whether it may really be fulfilled later than it is here.</summary>
    public bool IsInexact { get; set; }

    public List<Action> Reactions { get; } = [];

    /// <summary>What must be fulfilled before it can be.</summary>
    public List<PromiseValue> WaitsFor { get; } = [];

    public List<PromiseValue> Followers { get; } = [];

    /// <summary>Whether the program deals with its rejection.</summary>
    public bool IsCaught { get; set; }

    /// <summary>Whether it was the value of a statement, so that nothing can wait for it.</summary>
    public bool IsDropped { get; set; }

    /// <summary>For the promise of an <c>import()</c>, that call.</summary>
    public Site? Import { get; init; }

    /// <summary>For an <c>import()</c> that is followed, the module that it loads.</summary>
    public Unit? Target { get; init; }

    /// <summary>For an <c>import()</c> that may not run or whose specifier is not known, the modules that it may load.</summary>
    public List<Unit>? Candidates { get; init; }

    /// <summary>For the promise of a module's own code, that module.</summary>
    public ModuleRun? BodyOf { get; init; }

    /// <summary>For the end of a module's evaluation, that module.</summary>
    public ModuleRun? EndOf { get; init; }

    public void WaitFor(PromiseValue other)
    {
        WaitsFor.Add(other);
        other.Followers.Add(this);
    }

    /// <summary>Itself, and all that it reaches along some edges.</summary>
    public IEnumerable<PromiseValue> Reach(Func<PromiseValue, IEnumerable<PromiseValue>> edges)
    {
        HashSet<PromiseValue> seen = [this];
        for (Stack<PromiseValue> pending = new([this]); pending.TryPop(out PromiseValue? next); )
        {
            yield return next;
            foreach (PromiseValue other in edges(next).Where(seen.Add))
                pending.Push(other);
        }
    }
}
