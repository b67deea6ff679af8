using System.Numerics;
using System.Runtime.Intrinsics;
using System.Text;
using System.Text.Unicode;

namespace Weft.Text;

/// <summary>
/// Writes JSON strings. A source map holds every source as one, so this is a hot loop; Utf8JsonWriter escapes more, and more slowly.
/// </summary>
internal static class JsonString
{
    private const int Block = 4096;

    public static void AppendJson(this ByteBuffer into, string text)
    {
        Span<byte> bytes = text.Length <= 170 ? stackalloc byte[512] : new byte[Encoding.UTF8.GetByteCount(text)];
        into.AppendJson(bytes[..Encoding.UTF8.GetBytes(text, bytes)], isValidUtf8: true);
    }

    public static void AppendJson(this ByteBuffer into, ReadOnlySpan<byte> text, bool isValidUtf8 = false)
    {
        if (!isValidUtf8 && !Utf8.IsValid(text))
            text = Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(text));
        into.Append('"');
        for (; text.Length > Block; text = text[Block..])
            into.Length += Escape(text[..Block], into.Reserve(RoomFor(text[..Block])));
        into.Length += Escape(text, into.Reserve(RoomFor(text)));
        into.Append('"');
    }

    private static int RoomFor(ReadOnlySpan<byte> text) => (text.Length * 6) + Vector128<byte>.Count;

    private static int Escape(ReadOnlySpan<byte> text, Span<byte> into)
    {
        int read = 0,
            written = 0;
        while (read < text.Length)
        {
            if (read + Vector128<byte>.Count <= text.Length)
            {
                // Copy first, and keep as much as needs no escape.
                Vector128<byte> bytes = Vector128.Create(text[read..]);
                bytes.CopyTo(into[written..]);
                int plain = BitOperations.TrailingZeroCount(
                    0x10000
                        | (
                            Vector128.LessThan(bytes, Vector128.Create((byte)' '))
                            | Vector128.Equals(bytes, Vector128.Create((byte)'"'))
                            | Vector128.Equals(bytes, Vector128.Create((byte)'\\'))
                        ).ExtractMostSignificantBits()
                );
                (read, written) = (read + plain, written + plain);
                if (plain == Vector128<byte>.Count)
                    continue;
            }
            byte c = text[read++];
            if (c >= ' ' && c != '"' && c != '\\')
            {
                into[written++] = c;
                continue;
            }
            into[written++] = (byte)'\\';
            into[written++] =
                c == '\n' ? (byte)'n'
                : c == '\t' ? (byte)'t'
                : c == '\r' ? (byte)'r'
                : c >= ' ' ? c
                : (byte)'u';
            if (into[written - 1] == 'u')
                written += Encoding.ASCII.GetBytes($"{c:x4}", into[written..]);
        }
        return written;
    }
}
