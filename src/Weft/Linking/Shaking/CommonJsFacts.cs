using Weft.Binding;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>Answers what tree shaking asks of a CommonJS file, by following its requests.</summary>
/// <param name="isExposed">Whether other code holds a file's exports, and so may add to them or replace them.</param>
internal sealed class CommonJsFacts(Predicate<Unit> isExposed)
{
    /// <summary>How many files an export is followed through before anything is taken to be possible.</summary>
    private const int LongestTrail = 12;

    private const Quiet Silent = Quiet.Loads | Quiet.LoadsProvably | Quiet.Reads;

    private readonly Dictionary<Unit, Quiet> _quiet = [];
    private readonly Dictionary<Unit, HashSet<Name>?> _names = [];
    private readonly Dictionary<(Unit, Name), bool> _usesThis = [];

    public bool CanDrop(Unit unit, Clause clause) =>
        clause.Conditions?.TrueForAll(condition => QuietOf(unit.Targets[condition.Request]).HasFlag(condition.Needs)) == true;

    /// <summary>Forgets the answers that depend on which files are exposed.</summary>
    public void ForgetExports()
    {
        _names.Clear();
        _usesThis.Clear();
    }

    public bool MayExport(Unit? unit, Name name) => NamesOf(unit, hops: 0)?.Contains(name) != false;

    /// <summary>Whether calling an export as a method may reach the others. One that is not there may be <c>hasOwnProperty</c>.</summary>
    public bool MayUseThis(Unit? unit, Name name, int hops = 0)
    {
        if (unit?.File?.Outline is not { IsClosed: true } outline || hops > LongestTrail || isExposed(unit))
            return true;
        if (!_usesThis.TryAdd((unit, name), true))
            return _usesThis[(unit, name)];
        StoredExport? own = outline.Exports.GetValueOrDefault(name);
        List<ExportUse> sources =
        [
            .. own?.Aliases ?? [],
            .. outline.Stars.Where(star => MayExport(unit.Targets[star.Request], name)).Select(star => new ExportUse(star.Request, name)),
        ];
        return _usesThis[(unit, name)] =
            (own?.MayUseThis ?? sources.Count == 0)
            || sources.Exists(source =>
                MayUseThis(source.Request == ExportUse.Own ? unit : unit.Targets[source.Request], source.Name!, hops + 1)
            );
    }

    /// <summary>Null if they cannot be listed.</summary>
    private HashSet<Name>? NamesOf(Unit? unit, int hops)
    {
        if (unit?.File?.Outline is not { IsClosed: true } outline || hops > LongestTrail || isExposed(unit))
            return null;
        if (!_names.TryAdd(unit, null))
            return _names[unit];
        HashSet<Name> names = [.. outline.Exports.Keys];
        foreach ((_, int request) in outline.Stars)
        {
            if (NamesOf(unit.Targets[request], hops + 1) is not { } passedOn)
                return null;
            names.UnionWith(passedOn);
        }
        return _names[unit] = names;
    }

    private Quiet QuietOf(Unit? unit) =>
        unit switch
        {
            { Kind: UnitKind.Data } => Quiet.Loads | Quiet.LoadsProvably,
            { Kind: UnitKind.External, Module: { IsExternal: true, HasSideEffects: false } } => Silent,
            // What a cycle's members see of each other depends on which of them is required first.
            { Kind: UnitKind.CommonJs, IsCyclic: false } => _quiet.TryGetValue(unit, out Quiet known) ? known : _quiet[unit] = Judge(unit),
            _ => Quiet.None,
        };

    private Quiet Judge(Unit unit)
    {
        BoundFile file = unit.File!;
        Quiet reads = file.Outline?.IsClosed == true ? Quiet.Reads : Quiet.None;
        bool Holds(int request, Quiet needs) => QuietOf(unit.Targets[request]).HasFlag(needs);
        if (file.Outline is { IsClosed: true, ReadsState: false } && file.Outline.Clauses.TrueForAll(clause => CanDrop(unit, clause)))
        {
            bool isProven = file.Outline.Clauses.TrueForAll(clause =>
                clause.Conditions!.TrueForAll(condition => Holds(condition.Request, Quiet.LoadsProvably))
            );
            return isProven ? Silent : Quiet.Loads | reads;
        }
        // A package speaks only for its own files, and a require() that stands alone is there for its effect.
        bool isTrusted =
            !unit.Module!.HasSideEffects
            && Enumerable
                .Range(0, file.Requests.Count)
                .All(i => file.Requests[i].Kind != RequestKind.Require || (file.Outline is not null && Holds(i, Quiet.Loads)))
            && file.Outline?.Clauses.Exists(clause => clause.Statement is ExpressionStmt { Value: ModuleCall } && !CanDrop(unit, clause))
                != true;
        return isTrusted ? Quiet.Loads | reads : Quiet.None;
    }
}
