using System.Numerics;
using System.Runtime.CompilerServices;
using Weft.Text;

namespace Weft.Syntax;

/// <summary>
/// Interns the names of one build. Look-ups take no lock; only a name's first sighting does. Most of a look-up is waiting for memory, so
/// the slots are small, and the names lie together and not among the nodes of the file that first had them.
/// </summary>
internal sealed class NameTable
{
    private const int BlanksAtOnce = 64,
        StoredAtOnce = 1 << 11;

    private readonly Lock _gate = new();

    /// <summary>A name's hash in the upper half, and in the lower one more than its id; 0 if it is free.</summary>
    private long[] _slots = new long[1024];

    /// <summary>By id, with some blanks after the last.</summary>
    private Name[] _names = new Name[512];

    /// <summary>For the bytes of long names, which share arrays.</summary>
    private ArraySegment<byte> _room;

    public NameTable()
    {
        foreach (Name name in Names.All)
            Insert(_slots, SlotOf(_names[Count++] = name));
    }

    public int Count { get; private set; }

    /// <summary>Grows in one step to hold so many names, where doubling would leave as much again behind.</summary>
    public void EnsureCapacity(int count)
    {
        if (count <= _names.Length)
            return;
        lock (_gate)
        {
            if (count > _names.Length)
                Lengthen(count);
            if (count * 8L > _slots.Length * 5L)
                Rehash((int)BitOperations.RoundUpToPowerOf2((uint)(count * 8L / 5)));
        }
    }

    /// <summary>A table by id that is this long grows no more often than this one.</summary>
    public int Capacity => _names.Length;

    public Name this[int id] => _names[id];

    public Name Intern(string text)
    {
        Span<byte> ascii = stackalloc byte[64];
        return System.Text.Ascii.FromUtf16(text, ascii, out int length) == System.Buffers.OperationStatus.Done
            ? Intern(ascii[..length])
            : Intern(Wtf8.FromString(text));
    }

    public Name Intern(ReadOnlySpan<byte> text)
    {
        (ulong first, ulong second) = Name.HeadOf(text);
        return Intern(first, second, text);
    }

    /// <summary>For a caller that has the first 16 bytes, zero-padded, at hand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Name Intern(ulong first, ulong second, ReadOnlySpan<byte> text) => Find(first, second, text) ?? Add(first, second, text);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Name? Find(ulong first, ulong second, ReadOnlySpan<byte> text)
    {
        long[] slots = Volatile.Read(ref _slots);
        int hash = Name.HashOf(first, second, text);
        for (int at = hash; Volatile.Read(ref slots[at & (slots.Length - 1)]) is not 0 and var slot; at++)
        {
            if ((int)(slot >> 32) != hash)
                continue;
            Name name = _names[(int)slot - 1];
            bool startsAlike = name.First == first && name.Second == second && name.Length == text.Length;
            if (startsAlike && (text.Length <= Name.InlineLength || text.SequenceEqual(name.Bytes)))
                return name;
        }
        return null;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Name Add(ulong first, ulong second, ReadOnlySpan<byte> text)
    {
        lock (_gate)
        {
            if (Find(first, second, text) is { } raced)
                return raced;
            if (Count * 8L > _slots.Length * 5L)
                Rehash(_slots.Length * 2);
            if (Count == _names.Length || _names[Count] is null)
                AddBlanks();
            Name name = _names[Count];
            name.Fill(text, Count++, text.Length > Name.InlineLength ? Store(text) : default);
            Insert(_slots, SlotOf(name));
            return name;
        }
    }

    private ArraySegment<byte> Store(ReadOnlySpan<byte> text)
    {
        if (_room.Count < text.Length)
            _room = new byte[Math.Max(text.Length, StoredAtOnce)];
        ArraySegment<byte> copy = _room[..text.Length];
        text.CopyTo(copy);
        _room = _room[text.Length..];
        return copy;
    }

    private void AddBlanks()
    {
        if (Count + BlanksAtOnce > _names.Length)
            Lengthen(_names.Length * 2);
        foreach (ref Name blank in _names.AsSpan(Count, BlanksAtOnce))
            blank = new Name();
    }

    private void Lengthen(int length)
    {
        var more = new Name[length];
        _names.CopyTo(more, 0);
        Volatile.Write(ref _names, more);
    }

    private void Rehash(int slotCount)
    {
        var larger = new long[slotCount];
        foreach (long slot in _slots)
        {
            if (slot != 0)
                Insert(larger, slot);
        }
        Volatile.Write(ref _slots, larger);
    }

    private static long SlotOf(Name name) => ((long)Name.HashOf(name.First, name.Second, name.Bytes) << 32) | (uint)(name.Id + 1);

    private static void Insert(long[] slots, long slot)
    {
        int at = (int)(slot >> 32);
        while (slots[at & (slots.Length - 1)] != 0)
            at++;
        Volatile.Write(ref slots[at & (slots.Length - 1)], slot);
    }
}
