using Weft.Diagnostics;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>A place in a running function. Its frame's callers are the way there.</summary>
internal sealed record Site(CallFrame Frame, int Position, int Length = 0)
{
    private const int LongestChain = 8;

    public Unit Unit => Frame.Unit;

    public SourceLocation Location => Unit.File!.Source.Locate(Position, Position + Length);

    /// <summary>The calls that lead here, innermost first.</summary>
    public IEnumerable<DiagnosticNote> Calls()
    {
        CallFrame frame = Frame;
        for (int count = 0; frame.CalledAt is { } call && count < LongestChain; frame = call.Frame, count++)
        {
            yield return new DiagnosticNote(
                frame.Name is null ? "That code is run from here" : $"{frame.Name} is called here",
                call.Location
            );
        }
    }
}

/// <summary>What one <c>await</c> suspends: a module's own code, a call of an async function, or a callback.</summary>
internal sealed class Strand(PromiseValue promise, ModuleRun? origin)
{
    public PromiseValue Promise => promise;

    /// <summary>The module whose evaluation set it off, unless a timer stands between them.</summary>
    public ModuleRun? Origin => origin;

    /// <summary>The strand that started it, until the first <c>await</c> lets that one go on.</summary>
    public Strand? Caller { get; set; }

    public Site? LastAwait { get; set; }

    /// <summary>How many <c>try</c> blocks with a <c>catch</c> it is in.</summary>
    public int TryDepth { get; set; }

    public int Depth { get; set; }
}

/// <summary>One call of a function, or the top level of a module.</summary>
internal sealed class CallFrame(Unit unit, Strand strand)
{
    private Dictionary<Symbol, Value>? _locals;

    public Unit Unit => unit;

    public Strand Strand => strand;

    /// <summary>The frame that its function was made in.</summary>
    public CallFrame? Outer { get; init; }

    public Site? CalledAt { get; init; }

    public int CallDepth { get; init; }

    public Name? Name { get; init; }

    public Value This { get; init; } = Value.Undefined;

    /// <summary>The class that gives <c>super</c> its meaning.</summary>
    public ClassValue? Class { get; init; }

    /// <summary>Whether it was called from a branch that may not be taken.</summary>
    public bool IsConditional { get; init; }

    /// <summary>How many branches that may not be taken it is in.</summary>
    public int Doubts { get; set; }

    /// <summary>How many of those are the bodies of loops.</summary>
    public int Loops { get; set; }

    /// <summary>How many of those are <c>catch</c> blocks.</summary>
    public int Handlers { get; set; }

    /// <summary>While one branch of a choice that is sure to be made is walked, the early uses that are sure within it.</summary>
    public List<EarlyUse>? BranchUses { get; set; }

    public bool MayHaveReturned { get; set; }

    /// <summary>Whether a <c>break</c> or <c>continue</c> may have left the enclosing loop's body.</summary>
    public bool MayHaveJumped { get; set; }

    public Value? Result { get; set; }

    /// <summary>Whether the code at hand runs if the function does.</summary>
    public bool IsSureHere => Doubts == 0 && !MayHaveReturned && !MayHaveJumped;

    public bool IsSure => IsSureHere && !IsConditional;

    /// <summary>
    /// Whether only a loop, an early return or a branch at a module's top level could keep the code at hand from running.
    /// </summary>
    public bool IsLikely => Doubts == Loops || (CalledAt is null && Handlers == 0);

    public void Declare(Symbol symbol, Value value) => (_locals ??= [])[symbol] = value;

    /// <summary>The frame that holds a variable, and its value there.</summary>
    public (CallFrame Holder, Value Value)? Find(Symbol symbol)
    {
        for (CallFrame? frame = this; frame is not null; frame = frame.Outer)
        {
            if (frame._locals?.GetValueOrDefault(symbol) is { } value)
                return (frame, value);
        }
        return null;
    }
}
