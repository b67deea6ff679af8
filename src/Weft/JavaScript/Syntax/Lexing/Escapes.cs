using Weft.Text;

namespace Weft.Syntax;

/// <summary>The meaning of backslash escapes in strings, templates and names.</summary>
internal static class Escapes
{
    /// <summary>Decodes a range to WTF-8. <paramref name="invalidAt"/> is the offset of the first bad escape, or -1.</summary>
    public static byte[] Decode(byte[] text, int at, int end, out int invalidAt, out bool hasOctal)
    {
        var value = new ByteBuffer(end - at + 4);
        (invalidAt, hasOctal) = (-1, false);
        for (int plain; (plain = text.AsSpan(at, end - at).IndexOf((byte)'\\')) >= 0; )
        {
            value.Append(text.AsSpan(at, plain));
            int escape = at + plain;
            int c = Wtf8.Decode(text.AsSpan(escape + 1), out int length);
            at = escape + 1 + length;
            if (c == '\r' && text[at] == '\n')
                at++;
            if (c is '\n' or '\r' or 0x2028 or 0x2029)
                continue;
            hasOctal |= Characters.IsDigit(c) && (c != '0' || (at < end && Characters.IsDigit(text[at])));
            c = c switch
            {
                'b' => '\b',
                'f' => '\f',
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'v' => '\v',
                'x' => ReadHex(text, ref at, 2),
                'u' => ReadUnicode(text, ref at),
                >= '0' and <= '7' => ReadOctal(text.AsSpan(0, end), ref at, c - '0'),
                _ => c,
            };
            if (c < 0)
            {
                invalidAt = escape;
                return [];
            }
            value.AppendCodePoint(c);
        }
        value.Append(text.AsSpan(at, end - at));
        return value.ToArray();
    }

    /// <summary>Reads what follows <c>\u</c>, and gives the code point or -1.</summary>
    public static int ReadUnicode(byte[] text, ref int at)
    {
        if (text[at] != '{')
            return ReadHex(text, ref at, 4);
        int value = 0,
            first = ++at;
        for (; Characters.DigitValue(text[at]) < 16 && value <= 0x10FFFF; at++)
            value = (value * 16) + Characters.DigitValue(text[at]);
        return at > first && value <= 0x10FFFF && text[at++] == '}' ? value : -1;
    }

    private static int ReadHex(byte[] text, ref int at, int count)
    {
        int value = 0;
        for (; count > 0; count--, at++)
        {
            if (Characters.DigitValue(text[at]) >= 16)
                return -1;
            value = (value * 16) + Characters.DigitValue(text[at]);
        }
        return value;
    }

    private static int ReadOctal(ReadOnlySpan<byte> text, ref int at, int value)
    {
        for (int more = value < 4 ? 2 : 1; more > 0 && at < text.Length && Characters.DigitValue(text[at]) < 8; more--)
            value = (value * 8) + text[at++] - '0';
        return value;
    }
}
