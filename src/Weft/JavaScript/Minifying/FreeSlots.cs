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
        var byUse = new long[count];
        for (int i = 0; i < count; i++)
            byUse[i] = (-(long)usesOf(i) << 32) | (uint)i;
        Array.Sort(byUse);
        var given = new int[count];
        for (int start = 0, length = 1; start < count; length++)
        {
            int end = Math.Min(count, ShortNames.CountUpTo(length));
            if (length > 1)
            {
                for (int i = start; i < end; i++)
                    byUse[i] = (uint)byUse[i];
                Array.Sort(byUse, start, end - start);
            }
            for (; start < end; start++)
            {
                int index = (int)byUse[start];
                given[index] = Take(lowestOf(index));
            }
        }
        return given;
    }

    public int Take(int lowest)
    {
        int slot = lowest;
        while (slot < _next.Length && _next[slot] != 0)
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
}
