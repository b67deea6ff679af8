using System.Runtime.InteropServices;
using Weft.Binding;
using Weft.Syntax;
using Weft.Threading;

namespace Weft.Minifying;

/// <summary>
/// Numbers a file's inner variables, so that two share a number only if no scope sees both. Slot n later becomes the nth short name.
/// Small scopes go first and count up from 0 in order of declaration, so that like functions get like text, which compresses well.
/// Large scopes and those around batches, and last the shared top level, give what is left to their most used variables first.
/// </summary>
internal ref struct AssignSlots(SlotNotes notes, bool keepsNames)
{
    private const int LargestSmallScope = 40;

    /// <summary>For each slot, the stamp of the last scope in which it was taken.</summary>
    private Span<int> _takenIn;
    private int _stamp;

    public static void Run(BoundFile file, ScopeUses uses, bool keepsNames)
    {
        SlotNotes notes = uses.Finish();
        if (notes.Postponed is not null)
        {
            (FreeSlots slots, List<Symbol> wanting) = (new(), []);
            foreach ((Scope scope, Symbol[] free) in notes.Postponed)
                new AssignSlots(notes, keepsNames).AssignByUse(scope.Symbols, free, slots, wanting);
        }
        if (notes.HasPrivateNames && !file.Tree.Has(Features.DirectEval))
            file.PrivateNames = notes.PrivateNames.Shorten(file.Names, keepsNames);
        if (notes.Kept is not null)
            file.PinnedNames.AddRange(notes.Kept);
        file.SlotCount = Math.Max(file.SlotCount, notes.SlotCount);
    }

    /// <summary>Leaves the others in the walk's notes. Threads may do this for several batches at once.</summary>
    public static void InSmallScopes(ScopeUses uses, bool keepsNames)
    {
        var pass = new AssignSlots(uses.Notes, keepsNames) { _takenIn = stackalloc int[64] };
        ReadOnlySpan<(Symbol Symbol, int Next)> free = CollectionsMarshal.AsSpan(uses.Free);
        int postponed = 0;
        foreach (ScopeUses.Entry entry in uses.Scopes)
        {
            if (entry.Scope is null)
                continue;
            if (entry.HoldsBatches || entry.Scope.Symbols.Length > LargestSmallScope)
                (uses.Notes.Postponed ??= []).Insert(postponed++, (entry.Scope, ListOf(free, entry.FirstFree)));
            else
                pass.AssignInOrder(entry.Scope.Symbols, free, entry.FirstFree);
        }
    }

    private static Symbol[] ListOf(ReadOnlySpan<(Symbol Symbol, int Next)> free, int first)
    {
        var list = ScratchList<Symbol>.Rent();
        for (int at = first; at != 0; at = free[at].Next)
            list.Add(free[at].Symbol);
        Symbol[] symbols = list.TakeFrom(0);
        list.Return();
        return symbols;
    }

    /// <summary>A variable that has no slot yet must get one that the scopes which use it have left free.</summary>
    private static void KeepAbove(Symbol outer, int end)
    {
        if (outer.Slot < 0)
            Atomic.Raise(ref outer.LowestSlot, end);
    }

    private void AssignInOrder(Span<Symbol> symbols, ReadOnlySpan<(Symbol Symbol, int Next)> free, int firstFree)
    {
        int stamp = ++_stamp,
            next = 0;
        for (int at = firstFree; at != 0; at = free[at].Next)
        {
            if (free[at].Symbol.Slot is >= 0 and var slot)
                Take(slot, stamp);
        }
        foreach (Symbol symbol in symbols)
        {
            if (!NeedsSlot(symbol))
                continue;
            while (next < _takenIn.Length && _takenIn[next] == stamp)
                next++;
            symbol.Slot = next++;
        }
        notes.SlotCount = Math.Max(notes.SlotCount, next);
        for (int at = firstFree; at != 0; at = free[at].Next)
            KeepAbove(free[at].Symbol, next);
    }

    private readonly void AssignByUse(Span<Symbol> symbols, Symbol[] free, FreeSlots slots, List<Symbol> wanting)
    {
        wanting.Clear();
        wanting.EnsureCapacity(symbols.Length);
        foreach (Symbol symbol in symbols)
        {
            if (NeedsSlot(symbol))
                wanting.Add(symbol);
        }
        if (wanting.Count == 0)
            return;
        slots.Clear();
        foreach (Symbol outer in free)
        {
            if (outer.Slot >= 0 && !slots.IsTaken(outer.Slot))
                slots.Take(outer.Slot);
        }
        int[] given = slots.TakeByUse(wanting.Count, i => wanting[i].Uses, i => wanting[i].LowestSlot);
        for (int i = 0; i < given.Length; i++)
            wanting[i].Slot = given[i];
        int end = given.Max() + 1;
        notes.SlotCount = Math.Max(notes.SlotCount, end);
        foreach (Symbol outer in free)
            KeepAbove(outer, end);
    }

    private readonly bool NeedsSlot(Symbol symbol)
    {
        if (symbol is ModuleSymbol || symbol.Has(SymbolFlags.Pinned))
            return false;
        if (!keepsNames || !symbol.Has(SymbolFlags.NamesFunction))
            return symbol.Uses > 0 || symbol.Kind != SymbolKind.OwnName || keepsNames;
        (notes.Kept ??= []).Add(symbol.Name);
        return false;
    }

    private void Take(int slot, int stamp)
    {
        if (slot >= _takenIn.Length)
        {
            var larger = new int[slot * 2];
            _takenIn.CopyTo(larger);
            _takenIn = larger;
        }
        _takenIn[slot] = stamp;
    }
}
