using Weft.Binding;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>
/// The values of variables during a simulation. It notes each use that comes too early, and each export that is filled in too late.
/// </summary>
/// <param name="simulation">The simulation.</param>
/// <param name="evaluateAside">Gives the value of an initialiser that was passed over.</param>
internal sealed class Variables(Simulation simulation, Func<Expr, Unit, Value> evaluateAside)
{
    /// <summary>Stands for the value of an initialiser that runs no code, until somebody needs it.</summary>
    private static readonly Value Postponed = new();

    private readonly Dictionary<ModuleSymbol, Value> _values = [];

    /// <summary>The strand that gave each late variable its value.</summary>
    private readonly Dictionary<ModuleSymbol, Strand> _fillers = [];

    public void Postpone(ModuleSymbol variable) => _values[variable] = Postponed;

    public Value Read(Symbol symbol, CallFrame frame, int position)
    {
        if (symbol is ModuleSymbol reference)
            return ReadTopLevel(reference, frame, position);
        if (symbol.Kind == SymbolKind.Global)
            return symbol.Name == Names.Undefined ? Value.Undefined : new HostValue(symbol.Name.ToString());
        return frame.Find(symbol) is var (_, value) ? Trust(symbol, value, simulation.RunOf(frame.Unit)) : Value.Unknown;
    }

    public void Declare(Symbol symbol, Value value, CallFrame frame)
    {
        if (!frame.IsSureHere && symbol.Kind == SymbolKind.Var)
            value = Value.Unknown;
        if (symbol is not ModuleSymbol variable)
            (symbol.Kind == SymbolKind.Var ? frame.Find(symbol)?.Holder ?? frame : frame).Declare(symbol, value);
        else
            Store(variable, value, frame);
    }

    public void Write(Identifier id, Value value, CallFrame frame)
    {
        if (id.Symbol is not ModuleSymbol { Source: null } variable)
        {
            CallFrame? holder = frame.Find(id.Symbol)?.Holder;
            bool isKnown = holder is not null && (holder == frame ? frame.IsSureHere : frame.IsSure);
            if (!isKnown)
                Escape(value);
            holder?.Declare(id.Symbol, isKnown ? value : Value.Unknown);
            return;
        }
        ModuleRun owner = simulation.RunOf(frame.Unit);
        Value? old = _values.GetValueOrDefault(variable);
        var site = new Site(frame, id.Position, id.Name.Length);
        if (old is null && variable.HasDeadZone && !owner.HasRun)
        {
            NoticeEarly(variable, site, isWrite: true);
            return;
        }
        if (old?.IsNullish == true && value.IsNullish != true && owner.HasRun && frame.Strand.Origin is not null)
        {
            simulation.Observed.LateFills.Add(new LateFill(site, variable));
            _fillers[variable] = frame.Strand;
        }
        if (!frame.IsSure)
            Escape(value);
        Store(variable, frame.IsSure ? value : Value.Unknown, frame);
    }

    /// <summary>Says that code which is not followed gets a value, and may call or change it at any time.</summary>
    public void Escape(Value value)
    {
        if (value is ResolveFunction resolver)
            simulation.Jobs.Resolve(resolver.Promise, Value.Unknown);
        if (value is not ObjectValue { HasEscaped: false } held)
            return;
        held.HasEscaped = true;
        if (((value as Closure)?.Home ?? (value as ClassValue)?.Home) is { } home)
            Disturb(home);
        if (held.Prototype is not null)
            Escape(held.Prototype);
        foreach (Value inner in held.Contents)
            Escape(inner);
        foreach (Value inner in held.Properties?.Values.ToArray() ?? [])
            Escape(inner);
    }

    /// <summary>Says that any property of an object may have been replaced, its methods too.</summary>
    public void Reshape(Value value)
    {
        Escape(value);
        if (value is ObjectValue reshaped)
            reshaped.IsOpaque = true;
    }

    /// <summary>Says that a function made in a frame runs, or may run, unseen.</summary>
    public void Disturb(CallFrame home) => simulation.RunOf(home.Unit).IsDisturbed = true;

    /// <summary>Notes a use that throws if the value is <c>undefined</c>: a call, or an access to a property.</summary>
    public void NoticeUse(Value value, Site site)
    {
        if (value is Unset unset)
            NoticeEarly(unset.Variable, site, isWrite: false);
        else if (value is Empty empty && site.Frame is { IsSure: true, Strand.TryDepth: 0 })
            simulation.Observed.HarmfulReads.TryAdd(empty.Variable, empty.Read);
    }

    public void NoticeEarly(ModuleSymbol variable, Site site, bool isWrite)
    {
        ModuleRun owner = simulation.RunOf(simulation.Link.OwnerOf(variable));
        bool isSureInBranch = site.Frame is { BranchUses: not null, Doubts: 1, MayHaveReturned: false, MayHaveJumped: false };
        if (
            !(site.Frame.IsSure || isSureInBranch)
            || simulation.Jobs.HasExited
            || site.Frame.Strand.TryDepth > 0
            || site.Position < 0
            || !CannotHaveGoneOn(owner, site.Frame.Strand)
        )
        {
            return;
        }

        (isSureInBranch ? site.Frame.BranchUses! : simulation.Observed.EarlyUses).Add(new EarlyUse(site, variable, isWrite));
    }

    private void Store(ModuleSymbol variable, Value value, CallFrame frame)
    {
        _values[variable] = value;
        // export default db
        if (value is Empty empty && variable.IsStable && variable.Has(SymbolFlags.Exported) && frame.IsSure)
            simulation.Observed.HarmfulReads.TryAdd(empty.Variable, empty.Read);
        if (value is PromiseValue && variable.Has(SymbolFlags.Exported))
            simulation.Observed.PromiseExporters.Add(simulation.RunOf(frame.Unit));
    }

    private Value ReadTopLevel(ModuleSymbol reference, CallFrame frame, int position)
    {
        if (simulation.Link.ConstantOf(reference) is { } constant)
            return Value.Of(constant);
        ModuleSymbol variable = simulation.Link.TargetOf(reference);
        Unit unit = simulation.Link.OwnerOf(variable);
        if (unit.Kind != UnitKind.Esm)
            return Value.Unknown;
        if (variable == unit.Namespace)
            return new NamespaceValue(unit);
        if (variable.Part is null)
            return Value.Unknown;
        ModuleRun owner = simulation.RunOf(unit);
        Value? value = _values.GetValueOrDefault(variable);
        if (value is null && !owner.HasRun && variable.Kind is not (SymbolKind.LexicalFunction or SymbolKind.Function))
        {
            if (!variable.HasDeadZone)
                return owner.IsDisturbed ? Value.Unknown : new Unset(variable);
            NoticeEarly(variable, new Site(frame, position, reference.Name.Length), isWrite: false);
            return Value.Unknown;
        }
        if (value is null || value == Postponed)
        {
            _values[variable] = Value.Unknown;
            if (
                variable is { IsStable: true, Value: { } initialiser, Part: var part }
                && (!part.RunsCode || initialiser is ClassExpr or ObjectExpr)
            )
            {
                _values[variable] = evaluateAside(initialiser, unit);
            }
            // A module that is not followed may have changed its own objects.
            if (value is null && _values[variable] is ObjectValue data and not (Closure or ClassValue))
                data.HasEscaped = true;
            value = _values[variable];
        }
        if (!variable.Has(SymbolFlags.Reassigned))
            return Trust(variable, value, owner);
        if (unit != frame.Unit && ComesAfterFill(variable, frame.Strand))
            simulation.Observed.Announced.Add(variable);
        if (value is not Constant { IsNullish: true } nothing)
            return Trust(variable, value, owner);
        var site = new Site(frame, position, reference.Name.Length);
        if (unit != frame.Unit)
            simulation.Observed.EmptyReads.TryAdd(variable, site);
        return Trust(variable, new Empty(nothing.Literal, variable, site), owner);
    }

    /// <summary>Whether a reader is called by the code that filled a variable in, or has waited for it.</summary>
    private bool ComesAfterFill(ModuleSymbol variable, Strand reader) =>
        !simulation.Observed.Announced.Contains(variable)
        && _fillers.TryGetValue(variable, out Strand? filler)
        && filler.Promise.Reach(promise => promise.Followers).Contains(reader.Promise);

    private static Value Trust(Symbol symbol, Value value, ModuleRun owner) =>
        symbol.Has(SymbolFlags.Pinned | SymbolFlags.Aliased)
        || (owner.IsDisturbed && !symbol.IsStable && symbol.Has(SymbolFlags.Captured) && value is not PromiseValue)
            ? Value.Unknown
            : value;

    /// <summary>
    /// Whether a module is, in every real run, no further than it is here: the time is exact, or it waits for the reader.
    /// </summary>
    private bool CannotHaveGoneOn(ModuleRun owner, Strand reader)
    {
        if (owner.Status == RunStatus.Linked)
            return simulation.IsWalking;
        if (owner.Turn == simulation.Jobs.Turn && !simulation.Jobs.IsInexact)
            return true;
        for (Strand? strand = reader; strand is not null; strand = strand.Caller)
        {
            if (strand.Promise.Reach(promise => promise.BodyOf is { } run ? [run.End] : promise.Followers).Contains(owner.End))
                return true;
        }
        return false;
    }
}
