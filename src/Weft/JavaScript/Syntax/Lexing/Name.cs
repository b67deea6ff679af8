using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Text;
using Weft.Text;

namespace Weft.Syntax;

/// <summary>
/// An identifier, property or export name. Names from one <see cref="NameTable"/> are equal only if they are the same object.
/// </summary>
internal sealed class Name
{
    /// <summary>How many bytes <see cref="First"/> and <see cref="Second"/> hold.</summary>
    public const int InlineLength = 16;

    [InlineArray(InlineLength)]
    private struct Head
    {
        private byte _first;
    }

    private Head _head;

    /// <summary>Holds its bytes, and perhaps other names'. May be null if the head holds all of it.</summary>
    private byte[]? _store;
    private int _offset;

    public Name(ReadOnlySpan<byte> text, int id = -1, Token token = Token.Identifier, bool isRestricted = false)
    {
        (Token, IsRestricted) = (token, isRestricted);
        Fill(text, id, text.Length > InlineLength ? text.ToArray() : default(ArraySegment<byte>));
    }

    /// <summary>A blank, for <see cref="NameTable"/> to fill before anybody sees it.</summary>
    public Name() => Token = Token.Identifier;

    /// <summary>The first 16 bytes, zero-padded, so that most names are compared and printed with no second memory access.</summary>
    public ulong First => BinaryPrimitives.ReadUInt64LittleEndian(_head);

    public ulong Second => BinaryPrimitives.ReadUInt64LittleEndian(_head[8..]);

    public ReadOnlySpan<byte> Bytes => Length <= InlineLength ? _head[..Length] : _store.AsSpan(_offset, Length);

    public int Length { get; private set; }

    /// <summary>A dense index for side tables. It depends on thread timing, so nothing may be ordered by it.</summary>
    public int Id { get; private set; }

    /// <summary>The reserved word that this is, or <see cref="Token.Identifier"/>.</summary>
    public Token Token { get; }

    /// <summary>Whether strict or module code may not declare it, though a sloppy script may.</summary>
    public bool IsRestricted { get; }

    public bool IsAscii { get; private set; }

    /// <summary>False for names such as <c>"a-b"</c>, which must be quoted.</summary>
    public bool IsIdentifierName { get; private set; }

    public bool CanBeBinding => IsIdentifierName && Token == Token.Identifier && !IsRestricted;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int HashOf(ulong first, ulong second, ReadOnlySpan<byte> text)
    {
        const ulong Multiplier = 0x9E3779B97F4A7C15;
        ulong hash = first * Multiplier;
        hash = (hash ^ (hash >> 32) ^ second) * Multiplier;
        for (int at = InlineLength; at < text.Length; at += 8)
        {
            hash = (hash ^ (hash >> 32) ^ BinaryPrimitives.ReadUInt64LittleEndian(text[Math.Min(at, text.Length - 8)..])) * Multiplier;
        }
        return (int)(((hash ^ (hash >> 32)) * Multiplier) >> 33);
    }

    /// <summary>What <see cref="First"/> and <see cref="Second"/> are for a text.</summary>
    public static (ulong First, ulong Second) HeadOf(ReadOnlySpan<byte> text)
    {
        Span<byte> padded = stackalloc byte[InlineLength];
        padded.Clear();
        text[..Math.Min(text.Length, InlineLength)].CopyTo(padded);
        return (BinaryPrimitives.ReadUInt64LittleEndian(padded), BinaryPrimitives.ReadUInt64LittleEndian(padded[8..]));
    }

    /// <summary>A long name needs a <paramref name="copy"/> of its text to keep.</summary>
    public void Fill(ReadOnlySpan<byte> text, int id, ArraySegment<byte> copy)
    {
        (_store, _offset, Id, Length) = (copy.Array, copy.Offset, id, text.Length);
        text[..Math.Min(text.Length, InlineLength)].CopyTo(_head);
        IsAscii = Ascii.IsValid(text);
        IsIdentifierName = Characters.IsIdentifierName(text);
    }

    /// <summary>For a name of at most <see cref="InlineLength"/> bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AppendInline(ByteBuffer buffer)
    {
        _head[..].CopyTo(buffer.Reserve(InlineLength));
        buffer.Length += Length;
    }

    public StringLiteral ToLiteral(int position) => new(position, _store ??= Bytes.ToArray(), _offset, Length);

    /// <summary>Orders by UTF-16 code units, as the keys of a namespace are.</summary>
    public static int Compare(Name a, Name b) =>
        !a.IsAscii || !b.IsAscii ? string.CompareOrdinal(a.ToString(), b.ToString())
        : a.First != b.First ? BinaryPrimitives.ReverseEndianness(a.First).CompareTo(BinaryPrimitives.ReverseEndianness(b.First))
        : a.Bytes.SequenceCompareTo(b.Bytes);

    public override int GetHashCode() => Id;

    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    public override string ToString() => Wtf8.ToString(Bytes);
}
