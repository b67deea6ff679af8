using Weft.Linking;

namespace Weft.Analysis;

internal enum RunStatus : byte
{
    Linked,
    Evaluating,
    EvaluatingAsync,
    Evaluated,
}

/// <summary>A module in one simulation: https://tc39.es/ecma262/#sec-cyclic-module-records</summary>
internal sealed class ModuleRun(Unit unit)
{
    public Unit Unit => unit;

    public RunStatus Status { get; set; }

    public int AncestorIndex { get; set; }

    public ModuleRun? CycleRoot { get; set; }

    /// <summary>Its turn among the async modules; 0 if it is not one, or is done.</summary>
    public int AsyncOrder { get; set; }

    public int PendingDependencies { get; set; }

    public List<ModuleRun>? AsyncParents { get; set; }

    /// <summary>The module whose import made it run.</summary>
    public ModuleRun? Importer { get; set; }

    /// <summary>The promise of that import, if it was an <c>import()</c>.</summary>
    public PromiseValue? ImportedBy { get; set; }

    /// <summary>The turn of the event loop in which its evaluation was asked for.</summary>
    public int Turn { get; set; }

    /// <summary>Whether it is only evaluated because something may import it later.</summary>
    public bool IsSpeculative { get; set; }

    /// <summary>Whether its own code has run to its end.</summary>
    public bool HasRun { get; set; }

    /// <summary>Whether one of its functions is in the hands of code that is not followed, and so may have changed its variables.</summary>
    public bool IsDisturbed { get; set; }

    public PromiseValue End => field ??= new PromiseValue { EndOf = this };

    public CallFrame TopLevel => field ??= new CallFrame(unit, new Strand(new PromiseValue { BodyOf = this }, this));
}

/// <summary>Something that a module does during start-up.</summary>
internal enum StepKind : byte
{
    Runs,
    Starts,
    Finishes,
}

internal readonly record struct Step(Unit Unit, StepKind Kind, bool IsSpeculative);
