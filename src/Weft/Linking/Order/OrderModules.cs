using Weft.Binding;
using Weft.Graph;

namespace Weft.Linking;

/// <summary>Finds what each module evaluates first, the cycles, and which modules are async.</summary>
internal static class OrderModules
{
    public static void Run(Link link)
    {
        List<Unit> units = link.Units;
        bool hasOnDemand = false;
        var onDemand = new List<int>?[units.Count];
        foreach (Unit unit in units)
        {
            unit.Evaluates.Clear();
            unit.Evaluates.Capacity = unit.Targets.Length;
            if (unit.Kind == UnitKind.Facade)
                onDemand[unit.Index] = [unit.CommonJs!.Index];
            if (!unit.Summary.LoadsOnDemand && unit.Elided is null)
            {
                unit.Evaluates.AddRange(
                    Array.IndexOf(unit.Targets, null) < 0 ? (ReadOnlySpan<Unit>)unit.Targets! : [.. unit.Targets.OfType<Unit>()]
                );
                continue;
            }
            for (int i = 0; i < unit.Targets.Length; i++)
            {
                ModuleRequest request = unit.File!.Requests[i];
                if (request.Kind is RequestKind.Dynamic or RequestKind.StyleImport || unit.Elided?.Contains(i) == true)
                    continue;
                if (request is { Kind: RequestKind.Static, IsDeferred: false })
                {
                    if (unit.Targets[i] is { } imported)
                        unit.Evaluates.Add(imported);
                    continue;
                }
                foreach ((_, Unit target) in link.TargetsOf(unit, i))
                {
                    if (request.IsDeferred)
                        unit.Evaluates.AddRange(target.Kind == UnitKind.External ? [target] : AwaitingUnder(target));
                    (onDemand[unit.Index] ??= []).Add(target.Index);
                    hasOnDemand |= target.Kind is UnitKind.Esm or UnitKind.Facade;
                }
            }
        }

        // A require() or a deferred import can close a cycle too.
        var components = new Components(units.Count, link.Entries.Select(entry => entry.Index), index =>
            SuccessorsOf(units[index], onDemand[index])
        );
        link.Components = components.Members.ConvertAll(members => Array.ConvertAll(members, index => units[index]));
        int lastEager = link.Entries.Count == 1 && !hasOnDemand ? components.PostOrder[link.Entries[0].Index] : -1;
        MarkAsync(units);
        foreach (Unit unit in units)
        {
            (unit.Order, unit.Component, unit.IsCyclic) = (
                components.PostOrder[unit.Index],
                components.Of[unit.Index],
                components.IsCyclic[unit.Index]
            );
            unit.HasFixedOrder = unit.Order <= lastEager && !unit.IsAsync;
        }
    }

    /// <summary>
    /// The modules under a deferred one that cannot wait to be run:
    /// https://tc39.es/proposal-defer-import-eval/#sec-GatherAsynchronousTransitiveDependencies
    /// </summary>
    public static List<Unit> AwaitingUnder(Unit deferred)
    {
        List<Unit> found = [];
        HashSet<Unit> seen = [];
        void Visit(Unit? unit)
        {
            if (unit is null || !seen.Add(unit))
                return;
            if (unit.Awaits)
                found.Add(unit);
            for (int i = 0; i < unit.Targets.Length && !unit.Awaits; i++)
                Visit(unit.File!.Requests[i].Kind == RequestKind.Static ? unit.Targets[i] : null);
        }
        Visit(deferred);
        return found;
    }

    private static int[] SuccessorsOf(Unit unit, List<int>? onDemand)
    {
        int[] successors = new int[unit.Evaluates.Count + (onDemand?.Count ?? 0)];
        for (int i = 0; i < unit.Evaluates.Count; i++)
            successors[i] = unit.Evaluates[i].Index;
        onDemand?.CopyTo(successors, unit.Evaluates.Count);
        return successors;
    }

    private static void MarkAsync(List<Unit> units)
    {
        foreach (Unit unit in units)
            unit.IsAsync = unit.Awaits;
        Stack<Unit> pending = new(units.Where(unit => unit.IsAsync));
        if (pending.Count == 0)
            return;
        ILookup<Unit, Unit> importers = units
            .SelectMany(unit => unit.Evaluates, (importer, imported) => (importer, imported))
            .ToLookup(edge => edge.imported, edge => edge.importer);
        while (pending.TryPop(out Unit? unit))
        {
            foreach (Unit importer in importers[unit].Where(importer => !importer.IsAsync))
            {
                importer.IsAsync = true;
                pending.Push(importer);
            }
        }
    }
}
