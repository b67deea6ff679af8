using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Weft.Text;

namespace Weft.Syntax;

/// <summary>Interns the names of one build. Look-ups take no lock; only a name's first sighting does.</summary>
internal sealed class NameTable
{
    private readonly Lock _gate = new();
    private Name?[] _slots = new Name?[1024];

    public NameTable()
    {
        foreach (Name name in Names.All)
            Insert(_slots, name);
        Count = Names.All.Count;
    }

    public int Count { get; private set; }

    public Name Intern(string text)
    {
        Span<byte> ascii = stackalloc byte[64];
        return System.Text.Ascii.FromUtf16(text, ascii, out int length) == System.Buffers.OperationStatus.Done
            ? Intern(ascii[..length])
            : Intern(Wtf8.FromString(text));
    }

    public Name Intern(ReadOnlySpan<byte> text)
    {
        Span<byte> padded = stackalloc byte[Name.InlineLength];
        padded.Clear();
        text[..Math.Min(text.Length, Name.InlineLength)].CopyTo(padded);
        return Intern(BinaryPrimitives.ReadUInt64LittleEndian(padded), BinaryPrimitives.ReadUInt64LittleEndian(padded[8..]), text);
    }

    /// <summary>For a caller that has the first 16 bytes, zero-padded, at hand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Name Intern(ulong first, ulong second, ReadOnlySpan<byte> text) => Find(first, second, text) ?? Add(first, second, text);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Name? Find(ulong first, ulong second, ReadOnlySpan<byte> text)
    {
        Name?[] slots = Volatile.Read(ref _slots);
        for (int at = Name.HashOf(first, second, text); ; at++)
        {
            Name? name = slots[at & (slots.Length - 1)];
            if (name is null)
                return null;
            if (
                name.First == first
                && name.Second == second
                && name.Length == text.Length
                && (text.Length <= Name.InlineLength || text.SequenceEqual(name.Bytes))
            )
            {
                return name;
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Name Add(ulong first, ulong second, ReadOnlySpan<byte> text)
    {
        lock (_gate)
        {
            if (Find(first, second, text) is { } raced)
                return raced;
            if (Count * 3 > _slots.Length)
                Grow();
            var name = new Name(text, Count++);
            Insert(_slots, name);
            return name;
        }
    }

    private void Grow()
    {
        var larger = new Name?[_slots.Length * 4];
        foreach (Name? name in _slots)
        {
            if (name is not null)
                Insert(larger, name);
        }
        Volatile.Write(ref _slots, larger);
    }

    private static void Insert(Name?[] slots, Name name)
    {
        int at = name.Hash;
        while (slots[at & (slots.Length - 1)] is not null)
            at++;
        Volatile.Write(ref slots[at & (slots.Length - 1)], name);
    }
}
