using Weft.Binding;

namespace Weft.Linking;

/// <summary>
/// Gives each module the list of what must run before it, passing through modules that leave nothing in the output. When splitting, a
/// module that its package calls free of side effects is only a dependency of those that use it, so a barrel does not tie chunks together.
/// </summary>
internal sealed class FindDependencies(Link link)
{
    /// <summary>Copying longer lists into each importer would be quadratic, so such a module stays as a link of its own.</summary>
    private const int LongestPassedThrough = 16;

    private readonly bool[] _stays = new bool[link.Units.Count];
    private readonly List<Unit>?[] _beneath = new List<Unit>?[link.Units.Count];
    private readonly List<Unit> _gathered = [];
    private int _stamp;

    public void Run()
    {
        foreach (Unit unit in link.Units)
            unit.Mark = 0;
        foreach (Unit[] component in link.Components)
        {
            if (component is [{ IsCyclic: false } only])
            {
                only.Dependencies = _beneath[only.Index] = Flatten(only, used: null);
                _stays[only.Index] = MustRun(only) || only.Dependencies.Count > LongestPassedThrough;
                continue;
            }
            // Which member runs first depends on where the cycle is entered, so it stays whole or goes whole.
            bool matters = Array.Exists(component, unit => unit.IsLive || unit.IsAsync || Flatten(unit, used: null).Count > 0);
            foreach (Unit unit in component)
                _stays[unit.Index] = matters;
            foreach (Unit unit in component)
                unit.Dependencies = Flatten(unit, used: null);
        }
        // An elided import whose enum is needed after all has to run like any other.
        if (!link.Splits && !link.Units.Exists(static unit => unit.Elided is not null))
            return;
        var used = new HashSet<Unit>?[link.Units.Count];
        link.ForEachUnit(unit => used[unit.Index] = unit.IsLive ? FindUsed(unit) : null);
        for (int i = 0; i < used.Length; i++)
        {
            if (used[i] is { } owners)
                AddUsed(link.Units[i], owners);
        }
    }

    private bool MustRun(Unit unit) =>
        unit.Kind == UnitKind.External ? unit.HasSideEffects || !link.Settings.Bundles : unit.IsAsync || (unit.IsLive && !IsMovable(unit));

    // With "sideEffects": false, a route that imports Button from a barrel depends on button.js alone:
    //   index.js: export { Button } from './button.js'; export { Chart } from './chart.js';
    private bool IsMovable(Unit unit) =>
        link.Splits
        && !unit.HasSideEffects
        && !unit.IsCyclic
        && !unit.IsAsync
        && unit.Kind is UnitKind.Esm or UnitKind.Data or UnitKind.Facade;

    private HashSet<Unit>? FindUsed(Unit unit)
    {
        HashSet<Unit>? used = null;
        foreach (ModuleSymbol symbol in unit.UsesIn(link))
        {
            Unit owner = link.OwnerOf(symbol);
            if (
                owner != unit
                && symbol != owner.Require
                && symbol != owner.DeferredNamespace
                && (IsMovable(owner) || symbol.Enum is not null)
            )
                (used ??= []).Add(owner);
        }
        return used;
    }

    private void AddUsed(Unit unit, HashSet<Unit> used)
    {
        unit.Dependencies = Flatten(unit, used);
        unit.Dependencies.AddRange(used.Where(owner => owner.Mark != _stamp).OrderBy(owner => owner.Order));
    }

    private List<Unit> Flatten(Unit unit, HashSet<Unit>? used)
    {
        List<Unit> list = _gathered;
        list.Clear();
        _stamp++;
        foreach (Unit next in unit.Evaluates)
        {
            if (_stays[next.Index] || used?.Contains(next) == true)
                Add(next, list);
            else if (_beneath[next.Index] is { } beneath)
                foreach (Unit deeper in beneath)
                    Add(deeper, list);
        }
        // Most modules pass through nothing, and need no second list.
        return used is null && list.SequenceEqual(unit.Evaluates) ? unit.Evaluates : [.. list];
    }

    private void Add(Unit unit, List<Unit> list)
    {
        if (unit.Mark != _stamp)
            list.Add(unit);
        unit.Mark = _stamp;
    }
}
