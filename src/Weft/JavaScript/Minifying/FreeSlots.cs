namespace Weft.Minifying;

/// <summary>Hands out the slots of one large scope, each at or above a given lowest one.</summary>
internal sealed class FreeSlots
{
    // For a taken slot, a later one to try next; for a free one, 0. Paths are shortened as they are followed.
    private int[] _next = new int[128];

    /// <summary>
    /// Gives a slot to each of a list of variables. The most used get the shortest names; among names of one length the order of the list
    /// decides, since neighbours with neighbouring names compress better.
    /// </summary>
    public int[] TakeByUse(int count, Func<int, int> usesOf, Func<int, int> lowestOf)
    {
        int[] byUse = SortByUse(count, usesOf);
        var lengths = new byte[count];
        byte longest = 1;
        for (int rank = 0, end = ShortNames.CountUpTo(1); rank < count; rank++)
        {
            if (rank == end)
                end = ShortNames.CountUpTo(++longest);
            lengths[byUse[rank]] = longest;
        }

        var given = new int[count];
        foreach (int index in byUse.AsSpan(0, Math.Min(count, ShortNames.CountUpTo(1))))
            given[index] = Take(lowestOf(index));
        for (int length = 2; length <= longest; length++)
        {
            for (int index = 0; index < count; index++)
            {
                if (lengths[index] == length)
                    given[index] = Take(lowestOf(index));
            }
        }
        return given;
    }

    public void Clear() => Array.Clear(_next);

    public bool IsTaken(int slot) => slot < _next.Length && _next[slot] != 0;

    public int Take(int lowest)
    {
        int slot = lowest;
        while (IsTaken(slot))
            slot = _next[slot];
        if (slot >= _next.Length)
            Array.Resize(ref _next, slot * 2);
        for (int at = lowest; at != slot; )
        {
            int following = _next[at];
            _next[at] = slot + 1;
            at = following;
        }
        _next[slot] = slot + 1;
        return slot;
    }

    /// <summary>The indexes, most used first and otherwise in order. Nearly all variables have few uses, and those are sorted by counting.</summary>
    private static int[] SortByUse(int count, Func<int, int> usesOf)
    {
        const int Many = 64;
        var buckets = new byte[count];
        Span<int> starts = stackalloc int[Many + 2];
        for (int i = 0; i < count; i++)
            starts[1 + (buckets[i] = (byte)(Many - Math.Clamp(usesOf(i), 0, Many)))]++;
        for (int bucket = 1; bucket < starts.Length; bucket++)
            starts[bucket] += starts[bucket - 1];
        var sorted = new int[count];
        for (int i = 0; i < count; i++)
            sorted[starts[buckets[i]]++] = i;
        sorted.AsSpan(0, starts[0]).Sort((a, b) => usesOf(a) != usesOf(b) ? usesOf(b) - usesOf(a) : a - b);
        return sorted;
    }
}
