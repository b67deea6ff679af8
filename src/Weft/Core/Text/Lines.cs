using System.Numerics;
using System.Runtime.Intrinsics;

namespace Weft.Text;

/// <summary>Line terminators as ECMAScript counts them: LF, CR, CR LF, U+2028 and U+2029.</summary>
internal static class Lines
{
    private const int Step = 32,
        Guessed = 3;

    /// <summary>Gives as many of the lower bits of each start as fit, and the <paramref name="last"/> one whole.</summary>
    public static T[] FindStarts<T>(ReadOnlySpan<byte> text, bool isAscii, out int last)
        where T : IBinaryInteger<T>
    {
        if (text.Contains((byte)'\r') || (!isAscii && HasSeparator(text)))
            return FindStartsOfAnyKind<T>(text, out last);
        last = text.LastIndexOf((byte)'\n') + 1;
        var starts = new T[text.Count((byte)'\n') + 1];
        int count = 1,
            at = 0;
        for (; at + Step <= text.Length && count + Guessed < starts.Length; at += Step)
        {
            ReadOnlySpan<byte> run = text.Slice(at, Step);
            ulong found = BreaksIn(run) | (BreaksIn(run[Vector128<byte>.Count..]) << Vector128<byte>.Count);
            // A branch on how many there are would be mispredicted at most lines. A start that is none is written over later.
            for (int i = 0; i < Guessed; i++)
            {
                starts[count] = T.CreateTruncating(at + BitOperations.TrailingZeroCount(found | (1UL << Step)) + 1);
                count += found != 0 ? 1 : 0;
                found &= found - 1;
            }
            for (; found != 0; found &= found - 1)
                starts[count++] = T.CreateTruncating(at + BitOperations.TrailingZeroCount(found) + 1);
        }
        for (int next; count < starts.Length && (next = text[at..].IndexOf((byte)'\n')) >= 0; )
            starts[count++] = T.CreateTruncating(at += next + 1);
        return starts;
    }

    /// <summary>Whether the text holds U+2028 or U+2029.</summary>
    public static bool HasSeparator(ReadOnlySpan<byte> text) => text.IndexOf("\u2028"u8) >= 0 || text.IndexOf("\u2029"u8) >= 0;

    public static bool StartsWithSeparator(ReadOnlySpan<byte> text) => text is [0xE2, 0x80, 0xA8 or 0xA9, ..];

    /// <summary>How many UTF-16 code units the UTF-8 text takes, which is how editors and source maps count columns.</summary>
    public static int Utf16Length(ReadOnlySpan<byte> text)
    {
        int length = 0;
        foreach (byte b in text)
            length +=
                (b & 0xC0) == 0x80 ? 0
                : b >= 0xF0 ? 2
                : 1;
        return length;
    }

    private static ulong BreaksIn(ReadOnlySpan<byte> text) =>
        Vector128.Equals(Vector128.Create(text), Vector128.Create((byte)'\n')).ExtractMostSignificantBits();

    private static T[] FindStartsOfAnyKind<T>(ReadOnlySpan<byte> text, out int last)
        where T : IBinaryInteger<T>
    {
        List<T> starts = [T.CreateTruncating(last = 0)];
        for (int at = 0, next; (next = text[at..].IndexOfAny((byte)'\n', (byte)'\r', (byte)0xE2)) >= 0; )
        {
            at += next;
            bool isLine = text[at] != 0xE2 || StartsWithSeparator(text[at..]);
            at +=
                text[at..] is [(byte)'\r', (byte)'\n', ..] ? 2
                : isLine && text[at] == 0xE2 ? 3
                : 1;
            if (isLine)
                starts.Add(T.CreateTruncating(last = at));
        }
        return [.. starts];
    }
}
