using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using System.Text;
using System.Text.Unicode;

namespace Weft.Text;

/// <summary>
/// Writes JSON strings. A source map holds every source as one, so this is a hot loop; Utf8JsonWriter escapes more, and more slowly.
/// </summary>
internal static class JsonString
{
    private const int Block = 4096,
        Width = 16,
        Half = Width / 2;

    /// <summary>In a shuffle, a place that takes none of the bytes.</summary>
    private const byte Gap = 0x80;

    /// <summary>For each set of eight bytes that need a backslash, the shuffle that opens a gap before each, and its length.</summary>
    private static readonly (Vector128<byte> Shuffle, int Length)[] Spreads = MakeSpreads();

    /// <summary>Appends one string, which may be given in two parts.</summary>
    public static void AppendJson(this ByteBuffer into, string text, ReadOnlySpan<char> more = default)
    {
        Span<byte> bytes =
            text.Length + more.Length <= 170
                ? stackalloc byte[512]
                : new byte[Encoding.UTF8.GetByteCount(text) + Encoding.UTF8.GetByteCount(more)];
        int length = Encoding.UTF8.GetBytes(text, bytes);
        into.AppendJson(bytes[..(length + Encoding.UTF8.GetBytes(more, bytes[length..]))], isValidUtf8: true);
    }

    public static void AppendJson(this ByteBuffer into, ReadOnlySpan<byte> text, bool isValidUtf8 = false)
    {
        if (!isValidUtf8 && !Utf8.IsValid(text))
            text = Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(text));
        into.Append('"');
        into.AppendEscaped(text);
        into.Append('"');
    }

    /// <summary>Appends what stands between the quotes. The text may start or end inside a character.</summary>
    public static void AppendEscaped(this ByteBuffer into, ReadOnlySpan<byte> text)
    {
        for (int length; !text.IsEmpty; text = text[length..])
        {
            length = Math.Min(text.Length, Block);
            Span<byte> room = into.Reserve((length * 6) + (2 * Width));
            into.Length += Ssse3.IsSupported || AdvSimd.Arm64.IsSupported ? Escape(text[..length], room) : EscapeEach(text[..length], room);
        }
    }

    /// <summary>How many bytes <see cref="AppendEscaped"/> gives.</summary>
    public static long EscapedLength(ReadOnlySpan<byte> text)
    {
        long length = text.Length;
        while (text.Length >= Width)
        {
            // Each lane gains at most 5 in a step, and must not overflow.
            ReadOnlySpan<Vector128<byte>> steps = MemoryMarshal.Cast<byte, Vector128<byte>>(text[..Math.Min(text.Length, 51 * Width)]);
            Vector128<byte> added = default;
            foreach (Vector128<byte> bytes in steps)
            {
                Vector128<byte> hasLetter = HasLetter(bytes);
                added = added - (hasLetter | IsQuoted(bytes)) + (Vector128.AndNot(IsControl(bytes), hasLetter) & Vector128.Create((byte)5));
            }
            length += Vector128.Sum(Vector128.WidenLower(added) + Vector128.WidenUpper(added));
            text = text[(steps.Length * Width)..];
        }
        foreach (byte c in text)
            length += LetterOf(c) switch
            {
                0 => 0,
                (byte)'u' => 5,
                _ => 1,
            };
        return length;
    }

    /// <summary>Code has a line break or a tab in most runs of 16 bytes, so those are spread apart with no branch.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int Escape(ReadOnlySpan<byte> text, Span<byte> into)
    {
        ReadOnlySpan<(Vector128<byte> Shuffle, int Length)> spreads = Spreads.AsSpan(0, 1 << Half);
        ReadOnlySpan<Vector128<byte>> steps = MemoryMarshal.Cast<byte, Vector128<byte>>(text);
        int written = 0,
            step = 0;
        for (; step < steps.Length; step++)
        {
            Vector128<byte> bytes = steps[step],
                hasLetter = HasLetter(bytes);
            if (Vector128.AndNot(IsControl(bytes), hasLetter).ExtractMostSignificantBits() != 0)
                break;
            Prefetch.Line(Prefetch.AddressOf(ref Unsafe.AsRef(in steps[step])) + (16 * Prefetch.LineSize));
            uint escaped = (hasLetter | IsQuoted(bytes)).ExtractMostSignificantBits();
            bytes = Vector128.ConditionalSelect(hasLetter, Shuffle(Vector128.Create(".........tn..r.."u8), bytes), bytes);
            (Vector128<byte> lower, int lowerLength) = spreads[(byte)escaped];
            (Vector128<byte> upper, int upperLength) = spreads[(byte)(escaped >> Half)];
            ref byte room = ref MemoryMarshal.GetReference(into.Slice(written, 2 * Width));
            Spread(bytes, lower).StoreUnsafe(ref room);
            Spread(bytes, upper + Vector128.Create((byte)Half)).StoreUnsafe(ref room, (uint)lowerLength);
            written += lowerLength + upperLength;
        }
        return written + EscapeEach(text[(step * Width)..], into[written..]);
    }

    private static int EscapeEach(ReadOnlySpan<byte> text, Span<byte> into)
    {
        int written = 0;
        foreach (byte c in text)
        {
            byte letter = LetterOf(c);
            if (letter != 0)
                into[written++] = (byte)'\\';
            into[written++] = letter == 0 ? c : letter;
            if (letter == 'u')
                written += Encoding.ASCII.GetBytes($"{c:x4}", into[written..]);
        }
        return written;
    }

    /// <summary>What follows the backslash, or 0 if the byte needs none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte LetterOf(byte c) =>
        c >= ' ' ? (c is (byte)'"' or (byte)'\\' ? c : (byte)0) : "uuuuuuuuutnuuruuuuuuuuuuuuuuuuuu"u8[c];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> IsControl(Vector128<byte> bytes) => Vector128.LessThan(bytes, Vector128.Create((byte)' '));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> HasLetter(Vector128<byte> bytes) => Is(bytes, '\n') | Is(bytes, '\t') | Is(bytes, '\r');

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> IsQuoted(Vector128<byte> bytes) => Is(bytes, '"') | Is(bytes, '\\');

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> Is(Vector128<byte> bytes, char ascii) => Vector128.Equals(bytes, Vector128.Create((byte)ascii));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> Spread(Vector128<byte> bytes, Vector128<byte> shuffle) =>
        Shuffle(bytes, shuffle) | (Vector128.IsNegative(shuffle.AsSByte()).AsByte() & Vector128.Create((byte)'\\'));

    // Compiled ahead of time for any x64, the portable shuffle is a loop.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> Shuffle(Vector128<byte> bytes, Vector128<byte> places) =>
        Ssse3.IsSupported ? Ssse3.Shuffle(bytes, places) : AdvSimd.Arm64.VectorTableLookup(bytes, places);

    private static (Vector128<byte>, int)[] MakeSpreads()
    {
        var spreads = new (Vector128<byte>, int)[1 << Half];
        Span<byte> places = stackalloc byte[Width];
        for (int escaped = 0; escaped < spreads.Length; escaped++)
        {
            places.Fill(Gap);
            int length = 0;
            for (int from = 0; from < Half; from++)
            {
                length += (escaped >> from) & 1;
                places[length++] = (byte)from;
            }
            spreads[escaped] = (Vector128.Create<byte>(places), length);
        }
        return spreads;
    }
}
