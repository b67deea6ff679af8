using Weft.Binding;
using Weft.Linking;

namespace Weft.Analysis;

/// <summary>
/// Plays a program's start-up from one entry without running it: the specification's Evaluate algorithm, over an interpreter that
/// follows the code as far as it can be known. https://tc39.es/ecma262/#sec-moduleevaluation
/// </summary>
internal sealed class Simulation
{
    private readonly ModuleRun?[] _runs;
    private readonly List<ModuleRun> _stack = [];
    private readonly Predicate<Unit> _isFollowed;
    private readonly Interpreter _interpreter;
    private int _asyncCount;
    private bool _isSpeculating;

    /// <param name="link">A link whose imports are bound.</param>
    /// <param name="isFollowed">Whether a module's top level is interpreted. The others only take their turn.</param>
    public Simulation(Link link, Predicate<Unit> isFollowed)
    {
        (Link, _isFollowed, _runs) = (link, isFollowed, new ModuleRun?[link.Units.Count]);
        _interpreter = new Interpreter(this);
    }

    public Link Link { get; }

    /// <summary>
    /// How many more calls from synchronous modules are followed into modules that have finished. Nearly all such calls lead nowhere,
    /// and in a large program they are most of the work.
    /// </summary>
    public int OutwardCalls { get; set; }

    public Unit? Entry { get; private set; }

    public JobQueue Jobs { get; } = new();

    public Observations Observed { get; } = new();

    public List<Step> Steps { get; } = [];

    public IEnumerable<ModuleRun> Runs => _runs.OfType<ModuleRun>();

    /// <summary>Whether modules are being entered, with no microtask having run since the first.</summary>
    public bool IsWalking => _stack.Count > 0;

    public ModuleRun RunOf(Unit unit) => _runs[unit.Index] ??= new ModuleRun(unit);

    public bool MayLeaveCycle() => OutwardCalls > 0 && OutwardCalls-- > 0;

    /// <summary>Evaluates the entry, and then whatever the program may load later.</summary>
    public void Run(Unit entry)
    {
        Start(Entry = entry);
        _isSpeculating = true;
        for (int i = 0; i < Steps.Count; i++)
        {
            if (Steps[i].Kind != StepKind.Finishes)
                Steps[i].Unit.LazyTargets?.ForEach(Start);
        }
        _interpreter.ThrowIfFaulted();
    }

    /// <summary>https://tc39.es/ecma262/#sec-ContinueDynamicImport</summary>
    public PromiseValue Import(Unit target, Site site)
    {
        var promise = new PromiseValue
        {
            Import = site,
            Target = target,
            IsInexact = true,
        };
        ModuleRun run = RunOf(target);
        void Evaluate()
        {
            if (run.Status == RunStatus.Linked)
                run.ImportedBy = promise;
            Visit(run, RunOf(site.Unit));
            ModuleRun root = run.CycleRoot ?? run;
            // Its "then" decides what the import gives.
            Value value =
                target.Kind == UnitKind.Esm && !target.File!.Exports.ContainsKey(Syntax.Names.Then)
                    ? new NamespaceValue(target)
                    : Value.Unknown;
            promise.WaitFor(root.End);
            if (root.AsyncOrder == 0)
                Jobs.Fulfil(promise, value);
            else
                Jobs.Then(root.End, () => Jobs.Fulfil(promise, value));
        }
        // Only a file that is not yet loaded waits for the disk.
        if (run.Status == RunStatus.Linked)
            Jobs.Later(Evaluate);
        else
            Jobs.Then(Jobs.ToPromise(Value.Unknown), Evaluate);
        return promise;
    }

    private void Start(Unit root)
    {
        if (RunOf(root).Status != RunStatus.Linked)
            return;
        Jobs.Later(() => Visit(RunOf(root), null));
        Jobs.Drain();
    }

    // InnerModuleEvaluation
    private void Visit(ModuleRun run, ModuleRun? importer)
    {
        if (run.Status != RunStatus.Linked)
            return;
        int index = _stack.Count;
        (run.Status, run.AncestorIndex, run.Importer, run.Turn, run.IsSpeculative) = (
            RunStatus.Evaluating,
            index,
            importer,
            Jobs.Turn,
            _isSpeculating
        );
        _stack.Add(run);
        foreach (Unit imported in run.Unit.Evaluates)
        {
            ModuleRun required = RunOf(imported);
            Visit(required, run);
            if (required.Status == RunStatus.Evaluating)
                run.AncestorIndex = Math.Min(run.AncestorIndex, required.AncestorIndex);
            else
                required = required.CycleRoot ?? required;
            if (required.AsyncOrder == 0)
                continue;
            run.PendingDependencies++;
            (required.AsyncParents ??= []).Add(run);
            run.End.WaitFor(required.End);
        }
        if (run.PendingDependencies > 0 || run.Unit.Awaits)
            run.AsyncOrder = ++_asyncCount;
        if (run.PendingDependencies == 0)
            Execute(run);
        if (run.AncestorIndex != index)
            return;
        for (int i = index; i < _stack.Count; i++)
            (_stack[i].Status, _stack[i].CycleRoot) = (_stack[i].AsyncOrder == 0 ? RunStatus.Evaluated : RunStatus.EvaluatingAsync, run);
        _stack.RemoveRange(index, _stack.Count - index);
    }

    private void Execute(ModuleRun run)
    {
        Unit unit = run.Unit;
        Steps.Add(new Step(unit, unit.Awaits ? StepKind.Starts : StepKind.Runs, _isSpeculating));
        if (unit.Kind == UnitKind.Facade)
            AssumeEvaluated(unit.CommonJs!);
        else if (unit.Summary.LoadsOnDemand)
            AssumeOnDemandEvaluated(unit);
        if (unit.Kind == UnitKind.Esm && (unit.Awaits || _isFollowed(unit)))
            _interpreter.StartModule(run);
        else
            run.HasRun = true;
        if (!unit.Awaits)
            return;
        run.End.WaitFor(run.TopLevel.Strand.Promise);
        Jobs.Then(run.TopLevel.Strand.Promise, () => Release(run));
    }

    // AsyncModuleExecutionFulfilled
    private void Release(ModuleRun run)
    {
        Steps.Add(new Step(run.Unit, StepKind.Finishes, _isSpeculating));
        Finish(run);
        List<ModuleRun> available = [];
        Gather(run, available);
        foreach (ModuleRun parent in available.OrderBy(parent => parent.AsyncOrder))
        {
            Jobs.IsInexact |= parent.End.IsInexact;
            Execute(parent);
            if (!parent.Unit.Awaits)
                Finish(parent);
        }
    }

    private void Finish(ModuleRun run)
    {
        (run.AsyncOrder, run.Status) = (0, RunStatus.Evaluated);
        Jobs.Fulfil(run.End, Value.Undefined);
    }

    // GatherAvailableAncestors
    private void Gather(ModuleRun run, List<ModuleRun> available)
    {
        foreach (ModuleRun parent in run.AsyncParents ?? [])
        {
            parent.End.IsInexact |= Jobs.IsInexact;
            if (--parent.PendingDependencies > 0)
                continue;
            available.Add(parent);
            if (!parent.Unit.Awaits)
                Gather(parent, available);
        }
    }

    /// <summary>
    /// When a <c>require()</c> or a deferred import runs is not followed. Taking it to be at once can only hide a fault, not make one up.
    /// </summary>
    private void AssumeOnDemandEvaluated(Unit unit)
    {
        for (int i = 0; i < unit.Targets.Length; i++)
        {
            if (unit.File!.Requests[i] is not ({ Kind: RequestKind.Require } or { Kind: RequestKind.Static, IsDeferred: true }))
                continue;
            foreach ((_, Unit target) in Link.TargetsOf(unit, i))
                AssumeEvaluated(target);
        }
    }

    private void AssumeEvaluated(Unit unit)
    {
        ModuleRun run = RunOf(unit);
        if (run.Status != RunStatus.Linked || unit.IsAsync)
            return;
        (run.Status, run.HasRun, run.IsDisturbed) = (RunStatus.Evaluated, true, true);
        unit.Evaluates.ForEach(AssumeEvaluated);
        Steps.Add(new Step(unit, StepKind.Runs, _isSpeculating));
        if (unit.Kind == UnitKind.Facade)
            AssumeEvaluated(unit.CommonJs!);
        else
            AssumeOnDemandEvaluated(unit);
    }
}
