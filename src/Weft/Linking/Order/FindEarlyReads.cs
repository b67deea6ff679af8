using System.Runtime.InteropServices;
using Weft.Binding;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>
/// Marks the variables that may be used before their declaration has run, and the parts that may do so. A statement that runs code is
/// taken to call every function that it can reach. Whatever is left unmarked needs no guard when lifted, and can be inlined.
/// </summary>
/// <example><code>
/// a.js: import { f } from './b.js'; f();
/// b.js: import './a.js'; const n = 1; export function f() { return n; }   (from b.js, f runs before n is set)
/// </code></example>
internal sealed class FindEarlyReads(Link link)
{
    private const int Own = 1,
        Foreign = 2;

    private Unit _running = null!;
    private int _time;

    public static void Run(Link link)
    {
        // Outside a cycle, a module can only be early for its own variables, so those need no order.
        link.ForEachUnit(unit =>
        {
            if (unit is { IsCyclic: false, Kind: UnitKind.Esm, Summary.ReadsAtStart: true })
                new FindEarlyReads(link).Follow(unit);
        });
        var inCycles = new FindEarlyReads(link);
        foreach (Unit[] component in link.Components.Where(static component => component is not [{ IsCyclic: false }]))
        {
            Array.Sort(component, static (a, b) => a.Order - b.Order);
            Array.ForEach(component, inCycles.Follow);
        }
    }

    /// <summary>For a link that lifts and inlines nothing, where only the warning of an early read needs the marks.</summary>
    public static void RunForWarnings(Link link) =>
        link.ForEachUnit(
            link.Units.FindAll(static unit =>
                unit is { IsCyclic: false, Kind: UnitKind.Esm, Summary.MayReadItselfEarly: true, Module.Traits.IsInNodeModules: false }
            ),
            unit => new FindEarlyReads(link).Follow(unit)
        );

    private void Follow(Unit unit)
    {
        _running = unit;
        for (_time = 0; unit.Kind == UnitKind.Esm && _time < unit.Parts.Count; _time++)
        {
            Part part = unit.Parts[_time];
            // A statement that only defines things reads what stands outside its functions: const list = [a], f = () => b;
            if (part.RunsCode)
                Reach(part, Own);
            else
                foreach (ModuleSymbol read in part.ReadsAtOnce)
                    Check(part, read, Own, follows: false);
        }
    }

    /// <summary>
    /// Times only grow, so a part's first visit is its worst. Where the order of a cycle is not fixed, a part that another member reaches
    /// is <see cref="Foreign"/>: nothing that it uses is known to be ready.
    /// </summary>
    private void Reach(Part part, int how)
    {
        if (link[part].Mark >= how)
            return;
        link[part].Mark = how;
        foreach (ModuleSymbol reference in part.References)
            Check(part, reference, how, follows: true);
    }

    private void Check(Part user, ModuleSymbol reference, int how, bool follows)
    {
        if (link.VariableOf(reference) is not { } variable)
            return;
        Unit owner = link.OwnerOf(variable);
        // What a module outside every cycle imports has finished before it starts.
        if (owner != _running && !_running.IsCyclic)
            return;
        // Whoever gets a namespace can read any export of it:
        //   a.js: import * as b from './b.js'; inspect(b);
        if (variable == owner.Namespace)
        {
            if (
                !follows
                || link[variable].Has(LinkFlags.MayBeReadEarly)
                || (owner.Component != _running.Component && IsReady(null, owner, how))
            )
            {
                return;
            }

            link[variable].Flags |= LinkFlags.MayBeReadEarly;
            foreach ((_, ModuleSymbol export) in link.Exports.All(owner, owner))
                Check(user, export, Foreign, follows);
            return;
        }
        if (variable.Part is not { } declaration)
            return;
        // A class sees its own name while it is being defined, and a function declaration exists from the start:
        //   class A { static self = A; }
        bool isOwnName = variable.Kind == SymbolKind.Class && declaration == user;
        if (variable.Kind is not (SymbolKind.LexicalFunction or SymbolKind.Function) && !isOwnName && !IsReady(declaration, owner, how))
        {
            link[variable].Flags |= LinkFlags.MayBeReadEarly;
            link[user].RunsEarly = true;
        }
        if (!follows || owner.Component != _running.Component)
            return;
        // With two ways into a cycle, either member may run first, so a function of the other can count on nothing:
        //   import('./a.js') and import('./b.js'), where each of the two imports the other
        how = owner == _running || _running.HasFixedOrder ? how : Foreign;
        Reach(declaration, how);
        foreach (Part more in CollectionsMarshal.AsSpan(variable.MoreParts))
            Reach(more, how);
    }

    private bool IsReady(Part? declaration, Unit owner, int how) =>
        how != Foreign
        && (
            owner == _running ? link[declaration!].Index < _time
            : _running.HasFixedOrder ? owner.Order < _running.Order
            : owner.Component != _running.Component
        );
}
