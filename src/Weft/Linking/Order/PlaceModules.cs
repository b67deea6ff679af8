using System.Runtime.InteropServices;
using Weft.Binding;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Linking;

/// <summary>
/// Decides which modules run where they stand and which get a body function, and when each entry starts the latter. Evaluating a graph in
/// steps, in post-order, gives what the specification's one walk does, as long as no step ends inside a cycle.
/// </summary>
internal sealed class PlaceModules(Link link)
{
    /// <summary>A module in an entry's order of evaluation, and the one whose import first reached it.</summary>
    private readonly record struct Step(Unit Unit, Unit? Importer);

    /// <summary>Copying longer lists into each importer would cost more than a record does.</summary>
    private const int LongestPassedThrough = 4;

    private readonly bool[] _isWrapped = new bool[link.Units.Count];
    private readonly bool?[] _isInert = new bool?[link.Units.Count];
    private readonly HashSet<Unit> _onDemand = [];

    public void Run()
    {
        List<Chunk> entries = link.Chunks.FindAll(chunk => chunk.Entry is not null);
        Dictionary<Chunk, List<Step>> orders = entries.ToDictionary(chunk => chunk, chunk => OrderOf(chunk.Entry!));
        WrapWhatMustBe(orders);
        foreach (Chunk chunk in link.Chunks.Where(chunk => chunk.Entry is null))
        {
            RunCommonStartOnLoad(chunk, [.. chunk.EagerFor.Members.Select(entry => orders[entries[entry]])]);
        }

        foreach (List<Step> order in orders.Values)
            WrapInsideCycles(order);

        foreach (
            Unit unit in link.Units.FindAll(unit => unit.Chunk is not null && (_isWrapped[unit.Index] || unit.Kind != UnitKind.Esm)).Ahead()
        )
        {
            if (unit.Kind is UnitKind.CommonJs or UnitKind.Data)
                unit.Placement = Placement.Hoisted;
            else if (_isWrapped[unit.Index] && IsInert(unit))
                Hoist(unit);
            else if (_isWrapped[unit.Index])
                unit.Placement = Placement.Wrapped;
        }
        AddRecords();
        foreach (Chunk chunk in entries)
            Sequence(chunk, orders[chunk]);
    }

    private static List<Step> OrderOf(Unit entry)
    {
        List<Step> order = [];
        HashSet<Unit> seen = [];
        void Visit(Unit unit, Unit? importer)
        {
            if (unit.Kind == UnitKind.External || !seen.Add(unit))
                return;
            foreach (Unit dependency in unit.Dependencies)
                Visit(dependency, unit);
            order.Add(new Step(unit, importer));
        }
        Visit(entry, null);
        return order;
    }

    // Code can stand in place only if it runs exactly once, at a known turn, with no pause. A module that awaits must let its siblings run:
    //   main.js: import './slow.js'; import './quick.js';   (quick.js runs while slow.js waits)
    //   slow.js: await load();
    private void WrapWhatMustBe(Dictionary<Chunk, List<Step>> orders)
    {
        foreach (Unit unit in link.Units)
            _isWrapped[unit.Index] = unit.Kind != UnitKind.Glue;
        foreach ((Chunk chunk, List<Step> order) in orders)
        {
            // A using declaration ends with its module, and only the entry ends where the chunk does.
            foreach ((Unit unit, _) in order.Where(step => step.Unit.Chunk == chunk))
                _isWrapped[unit.Index] = unit.IsAsync || (unit != chunk.Entry && HasUsing(unit));
        }
        foreach (Unit unit in link.Units)
        {
            bool isOnDemand =
                unit.Kind != UnitKind.CommonJs
                && (link.Is(unit.Require, LinkFlags.Live) || link.Is(unit.DeferredNamespace, LinkFlags.Live));
            link.NeedsScheduler |= link.Is(unit.DeferredNamespace, LinkFlags.Live);
            if (isOnDemand)
                MarkOnDemand(unit);
            // An import() that is made before its target's turn has ended must learn whether that turn failed, or ever came.
            foreach (Unit target in CollectionsMarshal.AsSpan(unit.LazyTargets))
            {
                //   a.js: import('./b.js').then(use, report);
                //   b.js: throw new Error();   (main.js imports a.js, and then b.js)
                if (!_isWrapped[target.Index] && (target.Order >= unit.Order || target.Component == unit.Component))
                    MarkOnDemand(target);
            }
        }
        foreach ((Chunk chunk, List<Step> order) in orders)
        {
            chunk.IsAsync = chunk.Entry!.IsAsync;
            if (chunk.IsAsync && !MeetTarget.ModuleLacks(link, Feature.TopLevelAwait) && CanAwaitInPlace(chunk, order))
                foreach ((Unit unit, _) in order)
                    _isWrapped[unit.Index] &= !unit.IsAsync;
        }
    }

    /// <summary>A require() can come at any time, so none of what it needs can count on having had its turn.</summary>
    /// <example><code>
    /// a.cjs:   require('./b.mjs');
    /// main.js: import './a.cjs'; import './b.mjs';   (b.mjs runs during a.cjs, ahead of its own turn)
    /// </code></example>
    private void MarkOnDemand(Unit unit)
    {
        if (!_onDemand.Add(unit))
            return;
        _isWrapped[unit.Index] = true;
        unit.Dependencies.ForEach(MarkOnDemand);
    }

    private static bool HasUsing(Unit unit) => (unit.Summary.Features & Features.TopLevelUsing) != 0;

    /// <summary>If only the entry awaits and nothing else can wait for it, the output's own top level does the awaiting.</summary>
    /// <example><code>
    /// main.js: import { load } from './a.js'; await load();   (needs no scheduler)
    /// </code></example>
    private bool CanAwaitInPlace(Chunk chunk, List<Step> order)
    {
        List<Unit> waiting = [.. order.Select(step => step.Unit).Where(unit => unit.IsAsync)];
        return waiting.TrueForAll(unit =>
                unit.Chunk == chunk
                && unit.Component == chunk.Entry!.Component
                && unit.Loaders is null
                && !_onDemand.Contains(unit)
                && (unit == chunk.Entry || !(unit.Awaits || HasUsing(unit)))
            )
            && !link.Units.Exists(other =>
                other.Chunk is not null
                && other.Component != chunk.Entry!.Component
                && other.Dependencies.Exists(dependency => dependency.Component == chunk.Entry.Component)
            );
    }

    /// <summary>A shared chunk runs a module as it loads only if each entry that loads it would run that very module next.</summary>
    /// <example><code>
    /// one.js: import './shared.js'; import './setup.js';
    /// two.js: import './own.js'; import './shared.js';   (so shared.js must wait to be asked for)
    /// </code></example>
    private void RunCommonStartOnLoad(Chunk chunk, List<List<Step>> orders)
    {
        // require() forgets a file that throws, so a second entry would run the chunk again; under RequireJS it would wait for ever.
        if (chunk.IsLazy || orders.Count == 0 || (link.Format is OutputFormat.Cjs or OutputFormat.Amd && orders.Count > 1))
            return;
        List<IEnumerator<Unit>> remaining = orders.ConvertAll(order =>
            order
                .Select(step => step.Unit)
                .Where(unit => (_isWrapped[unit.Index] || unit.Chunk!.Entry is not null) && (unit.IsAsync || !IsInert(unit)))
                .GetEnumerator()
        );
        while (remaining.TrueForAll(units => units.MoveNext()))
        {
            Unit next = remaining[0].Current;
            if (
                next.Chunk != chunk
                || next.IsAsync
                || HasUsing(next)
                || _onDemand.Contains(next)
                || remaining.Exists(units => units.Current != next)
            )
            {
                break;
            }

            _isWrapped[next.Index] = false;
            chunk.Sequence.Add(next);
        }
    }

    /// <summary>
    /// A cycle is evaluated in one step from its root, so whatever runs between two of its wrapped members must be wrapped too.
    /// </summary>
    /// <example><code>
    /// a.js: import './b.js'; import './c.js'; await 0;
    /// b.js: import './a.js';   (c.js runs after b.js and before a.js, all within the one call that starts a.js)
    /// </code></example>
    private void WrapInsideCycles(List<Step> order)
    {
        Dictionary<int, int> ends = [];
        for (int i = 0; i < order.Count; i++)
        {
            if (order[i].Unit.IsCyclic)
                ends[order[i].Unit.Component] = i;
        }
        for (int i = 0, end = -1; i < order.Count && ends.Count > 0; i++)
        {
            Unit unit = order[i].Unit;
            _isWrapped[unit.Index] |= i <= end;
            if (unit.IsCyclic && _isWrapped[unit.Index])
                end = Math.Max(end, ends[unit.Component]);
        }
    }

    /// <summary>Whether it only defines values that are the same whenever it runs.</summary>
    /// <example><code>
    /// export const limit = 10; export function add(a, b) { return a + b; }   (inert)
    /// export const started = Date.now();                                     (not inert)
    /// </code></example>
    private bool IsInert(Unit unit) =>
        _isInert[unit.Index] ??=
            unit.Kind is UnitKind.Data or UnitKind.CommonJs or UnitKind.Runtime
            || (!unit.IsCyclic && !unit.Awaits && unit.Kind != UnitKind.External && HasOnlyInertParts(unit));

    private bool HasOnlyInertParts(Unit unit)
    {
        foreach (Part part in unit.Parts)
        {
            if (link[part].IsLive && !IsInert(unit, part))
                return false;
        }
        return true;
    }

    private bool IsInert(Unit unit, Part part)
    {
        if (!link[part].IsPure || part.RunsCode)
            return false;
        foreach (ModuleSymbol symbol in part.Declares)
        {
            if (link[symbol].Has(LinkFlags.MayBeReadEarly))
                return false;
        }
        foreach (ModuleSymbol read in part.ReadsAtOnce)
        {
            if (
                link.VariableOf(read) is { } variable
                && !(variable.IsStable && (link.OwnerOf(variable) == unit || IsInert(link.OwnerOf(variable))))
            )
                return false;
        }
        return true;
    }

    // What a hoisted module reads must be there before it, so that is hoisted too:
    //   b.js: import { a } from './a.js'; export const list = [a];
    private void Hoist(Unit unit)
    {
        if (unit.Placement == Placement.Hoisted)
            return;
        unit.Placement = Placement.Hoisted;
        foreach (Part part in unit.Parts)
        {
            foreach (ModuleSymbol read in link[part].IsLive ? part.ReadsAtOnce : [])
            {
                if (link.VariableOf(read) is { } variable)
                    Hoist(link.OwnerOf(variable));
            }
        }
    }

    /// <summary>A module with no body still needs a record if others wait for its dependencies through it.</summary>
    /// <example><code>
    /// barrel.js: export * from './slow.js';   (its importers wait for slow.js through its record)
    /// </code></example>
    private void AddRecords()
    {
        HashSet<Unit> seen = [];
        void Visit(Unit unit)
        {
            if (unit.Chunk is null || !_isWrapped[unit.Index] || !seen.Add(unit))
                return;
            if (unit.Placement == Placement.Wrapped)
                unit.Record = link.NewSymbol(unit, "*_module");
            foreach (Unit dependency in unit.Dependencies)
                Visit(dependency);
            unit.Starts = StartsOf(unit);
            if (unit.Starts.Count > 0 && !CanBePassedThrough(unit))
                unit.Record ??= link.NewSymbol(unit, "*_module");
            link.NeedsScheduler |= unit.Record is not null && (unit.IsAsync || unit.IsCyclic);
        }
        for (int i = 0; i < _isWrapped.Length; i++)
            Visit(link.Units[i]);
    }

    private static List<Unit> StartsOf(Unit unit)
    {
        List<Unit> starts = new(1);
        HashSet<Unit>? many = null;
        foreach (Unit dependency in unit.Dependencies)
        {
            foreach (
                Unit start in dependency.Record is null ? (ReadOnlySpan<Unit>)CollectionsMarshal.AsSpan(dependency.Starts) : [dependency]
            )
            {
                if (starts.Count < 16 ? !starts.Contains(start) : (many ??= [.. starts]).Add(start))
                    starts.Add(start);
            }
        }
        return starts;
    }

    /// <summary>
    /// Whether its importers can start its dependencies themselves, since it has nothing to run and nobody else starts it. They have
    /// mostly started the same ones already.
    /// </summary>
    /// <example><code>
    /// button.js: import { useState } from 'react'; export function Button() { … }
    /// </code></example>
    private static bool CanBePassedThrough(Unit unit) =>
        unit
            is {
                IsAsync: false,
                IsCyclic: false,
                IsEntry: false,
                Loaders: null,
                Require: null,
                DeferredNamespace: null,
                Starts.Count: <= LongestPassedThrough
            };

    /// <summary>A wrapped module needs no start of its own if its importer's follows with no inline module between them.</summary>
    /// <example><code>
    /// main.js: import './a.js';   a.js: import './b.js';   (starting a.js runs b.js first)
    /// </code></example>
    private static void Sequence(Chunk chunk, List<Step> order)
    {
        HashSet<Unit> started = [];
        for (int i = order.Count - 1; i >= 0; i--)
        {
            (Unit unit, Unit? importer) = order[i];
            if (unit.Record is not null)
            {
                if (importer is null || !started.Contains(importer))
                    chunk.Sequence.Add(unit);
                started.Add(unit);
            }
            else if (unit.Starts is [_, ..])
            {
                if (importer is not null && started.Contains(importer))
                    started.Add(unit);
            }
            else if (unit.Placement == Placement.Inline && unit.Chunk == chunk)
            {
                chunk.Sequence.Add(unit);
                if (unit.IsLive)
                    started = started.Count == 0 ? started : [];
            }
        }
        chunk.Sequence.Reverse();
    }
}
