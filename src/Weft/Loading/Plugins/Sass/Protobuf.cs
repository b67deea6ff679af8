using System.Text;
using Weft.Text;

namespace Weft.Plugins;

/// <summary>
/// Writes a message of https://protobuf.dev/programming-guides/encoding/. Sass's protocol needs only numbers and runs of bytes, for which
/// a package and generated classes would be the larger part of the library.
/// </summary>
internal sealed class ProtoWriter
{
    private readonly ByteBuffer _bytes = new();

    public ReadOnlySpan<byte> Span => _bytes.Span;

    public ProtoWriter Number(int field, int value) => Varint(field << 3).Varint(value);

    public ProtoWriter Text(int field, string text) => Varint((field << 3) | 2).Sized(Encoding.UTF8.GetBytes(text));

    public ProtoWriter Message(int field, ProtoWriter message) => Varint((field << 3) | 2).Sized(message.Span);

    public ProtoWriter Sized(ReadOnlySpan<byte> bytes)
    {
        Varint(bytes.Length)._bytes.Append(bytes);
        return this;
    }

    public ProtoWriter Varint(int value)
    {
        for (; value >= 0x80; value >>= 7)
            _bytes.Append([(byte)(value | 0x80)]);
        _bytes.Append([(byte)value]);
        return this;
    }
}

/// <summary>Reads such a message. A field that is not there has its default.</summary>
internal sealed class ProtoMessage
{
    private readonly Dictionary<int, (long Number, ReadOnlyMemory<byte> Bytes)> _fields = [];

    public ProtoMessage(ReadOnlyMemory<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            long tag = ReadVarint(ref bytes);
            long number = (tag & 7) switch
            {
                1 => 8,
                5 => 4,
                _ => ReadVarint(ref bytes),
            };
            int length = (tag & 7) == 0 ? 0 : (int)number;
            _fields[(int)(tag >> 3)] = (number, bytes[..length]);
            bytes = bytes[length..];
        }
    }

    public static long ReadVarint(ref ReadOnlyMemory<byte> bytes)
    {
        long value = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte next = bytes.Span[0];
            (value, bytes) = (value | ((long)(next & 0x7F) << shift), bytes[1..]);
            if (next < 0x80)
                return value;
        }
    }

    public int Number(int field) => (int)_fields.GetValueOrDefault(field).Number;

    public string Text(int field) => Encoding.UTF8.GetString(_fields.GetValueOrDefault(field).Bytes.Span);

    public ProtoMessage? Message(int field) => _fields.TryGetValue(field, out var found) ? new ProtoMessage(found.Bytes) : null;
}
