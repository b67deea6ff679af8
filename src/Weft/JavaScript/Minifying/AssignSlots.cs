using System.Runtime.InteropServices;
using Weft.Binding;
using Weft.Syntax;

namespace Weft.Minifying;

/// <summary>
/// Numbers a file's inner variables, so that two share a number only if no scope sees both. Slot n later becomes the nth short name.
/// Small scopes go first and count up from 0 in order of declaration, so that like functions get like text, which compresses well.
/// Large scopes, and last the shared top level, give what is left to their most used variables first.
/// </summary>
internal sealed class AssignSlots(BoundFile file, bool keepsNames)
{
    private const int LargestSmallScope = 40;

    [ThreadStatic]
    private static int[]? _idleSlots;

    /// <summary>For each slot, the stamp of the last scope in which it was taken.</summary>
    private int[] _takenIn = [];
    private int _stamp;

    public static void Run(BoundFile file, bool keepsNames)
    {
        var uses = ScopeUses.Of(file);
        var pass = new AssignSlots(file, keepsNames) { _takenIn = _idleSlots ?? [] };
        _idleSlots = null;
        foreach (bool large in (ReadOnlySpan<bool>)[false, true])
        {
            pass.Assign(uses, large);
            foreach (ScopeUses batch in uses.Batches)
                pass.Assign(batch, large);
        }
        if (!file.Tree.Has(Features.DirectEval))
            file.PrivateNames = uses.PrivateNames?.Shorten(file.Names, keepsNames);
        uses.Clear();
        // A large file would make it long for every small one after it.
        if (pass._takenIn.Length <= 256)
            Array.Clear(_idleSlots = pass._takenIn);
    }

    private void Assign(ScopeUses uses, bool large)
    {
        ReadOnlySpan<(Symbol Symbol, int Next)> free = CollectionsMarshal.AsSpan(uses.Free);
        foreach (ScopeUses.Entry entry in uses.Scopes)
        {
            if (entry.Scope is not { } scope || scope.Symbols.Length > LargestSmallScope != large)
                continue;
            int stamp = ++_stamp;
            for (int at = entry.FirstFree; at != 0; at = free[at].Next)
            {
                if (free[at].Symbol.Slot is >= 0 and var slot)
                    Take(slot, stamp);
            }
            int end = large ? AssignByUse(scope.Symbols, stamp) : AssignInOrder(scope.Symbols, stamp);
            file.SlotCount = Math.Max(file.SlotCount, end);
            for (int at = entry.FirstFree; at != 0; at = free[at].Next)
            {
                Symbol outer = free[at].Symbol;
                if (outer.Slot < 0)
                    outer.LowestSlot = Math.Max(outer.LowestSlot, end);
            }
        }
    }

    private int AssignInOrder(Span<Symbol> symbols, int stamp)
    {
        int next = 0;
        foreach (Symbol symbol in symbols)
        {
            if (!NeedsSlot(symbol))
                continue;
            while (next < _takenIn.Length && _takenIn[next] == stamp)
                next++;
            symbol.Slot = next++;
        }
        return next;
    }

    private int AssignByUse(Span<Symbol> symbols, int stamp)
    {
        var slots = new FreeSlots();
        for (int slot = 0; slot < _takenIn.Length; slot++)
        {
            if (_takenIn[slot] == stamp)
                slots.Take(slot);
        }
        Symbol[] wanting = Array.FindAll(symbols.ToArray(), NeedsSlot);
        int[] given = slots.TakeByUse(wanting.Length, i => wanting[i].Uses, i => wanting[i].LowestSlot);
        for (int i = 0; i < wanting.Length; i++)
            wanting[i].Slot = given[i];
        return given.Length == 0 ? 0 : given.Max() + 1;
    }

    private bool NeedsSlot(Symbol symbol)
    {
        if (symbol is ModuleSymbol || symbol.Has(SymbolFlags.Pinned))
            return false;
        if (!keepsNames || !symbol.Has(SymbolFlags.NamesFunction))
            return symbol.Uses > 0 || symbol.Kind != SymbolKind.OwnName || keepsNames;
        file.PinnedNames.Add(symbol.Name);
        return false;
    }

    private void Take(int slot, int stamp)
    {
        if (slot >= _takenIn.Length)
            Array.Resize(ref _takenIn, (slot * 2) + 8);
        _takenIn[slot] = stamp;
    }
}
