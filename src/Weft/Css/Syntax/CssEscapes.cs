using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using Weft.Text;

namespace Weft.Css;

/// <summary>The characters of CSS, and its escapes in both directions.</summary>
internal static class CssEscapes
{
    private const ulong Spaces = (1UL << ' ') | (1UL << '\t') | (1UL << '\n') | (1UL << '\r') | (1UL << '\f');

    private static readonly SearchValues<char> UnsafeInUrl = SearchValues.Create("\"'()\\<\x7F");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsSpace(byte c) => c <= ' ' && ((Spaces >> c) & 1) != 0;

    public static bool IsNewline(byte c) => c is (byte)'\n' or (byte)'\r' or (byte)'\f';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsNameStart(byte c) => (uint)((c | 0x20) - 'a') < 26 || c == '_' || c >= 0x80;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsNamePart(byte c) => (uint)((c | 0x20) - 'a') < 26 || c == '-' || (uint)(c - '0') <= 9 || c == '_' || c >= 0x80;

    /// <summary>Whether it is an identifier as it stands, with no escapes.</summary>
    public static bool IsPlainName(ReadOnlySpan<byte> text)
    {
        foreach (byte c in text)
        {
            if (!IsNamePart(c))
                return false;
        }
        return text is [(byte)'-', var second, ..] ? IsNameStart(second) : text.Length > 0 && IsNameStart(text[0]);
    }

    /// <summary>The length of the escape at the start of a text. One white space belongs to the digits before it.</summary>
    public static int LengthOfEscape(ReadOnlySpan<byte> text)
    {
        int length = 1 + CountHexDigits(text[1..]);
        if (length == text.Length || (length > 1 && !IsSpace(text[length])))
            return length;
        return length + (text[length..].StartsWith("\r\n"u8) ? 2 : 1);
    }

    /// <summary>Whether a space after it would be taken as the end of its last escape.</summary>
    public static bool EndsInDigitsOfEscape(ReadOnlySpan<byte> text)
    {
        for (int at; (at = text.IndexOf((byte)'\\')) >= 0; text = text[LengthOfEscape(text)..])
        {
            text = text[at..];
            if (text.Length > 1 && CountHexDigits(text[1..]) == text.Length - 1)
                return true;
        }
        return false;
    }

    public static string Decode(ReadOnlySpan<byte> text)
    {
        if (!text.Contains((byte)'\\'))
            return Encoding.UTF8.GetString(text);
        var value = new ByteBuffer(text.Length + 4);
        for (int at; (at = text.IndexOf((byte)'\\')) >= 0; text = text[LengthOfEscape(text)..])
        {
            value.Append(text[..at]);
            text = text[at..];
            if (CountHexDigits(text[1..]) is > 0 and var digits)
            {
                int code = int.Parse(text.Slice(1, digits), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);
                value.AppendCodePoint(code != 0 && Rune.IsValid(code) ? code : 0xFFFD);
            }
            else if (text.Length > 1 && !IsNewline(text[1]))
            {
                value.Append(text.Slice(1, 1));
            }
        }
        value.Append(text);
        return value.ToString();
    }

    /// <summary>https://drafts.csswg.org/cssom/#serialize-an-identifier</summary>
    public static string AsName(string name)
    {
        var text = new StringBuilder(name.Length);
        for (int i = 0; i < name.Length; i++)
        {
            char c = name[i];
            bool isLeadingDigit = char.IsAsciiDigit(c) && (i == 0 || (i == 1 && name[0] == '-'));
            if (isLeadingDigit || c is < ' ' or '\x7F')
                text.Append(CultureInfo.InvariantCulture, $"\\{(int)c:x} ");
            else if (name == "-" || (c < 0x80 && !IsNamePart((byte)c)))
                text.Append('\\').Append(c);
            else
                text.Append(c);
        }
        return text.ToString();
    }

    /// <summary>It may go into a page's <c>style</c> element, which a <c>&lt;</c> could end.</summary>
    public static string AsString(string value) =>
        $"\"{string.Concat(value.Select(c => c is '"' or '\\' or '<' or < ' ' ? $"\\{(int)c:x} " : c.ToString()))}\"";

    public static bool NeedsQuotesInUrl(ReadOnlySpan<char> url) => url.ContainsAnyInRange('\0', ' ') || url.ContainsAny(UnsafeInUrl);

    private static int CountHexDigits(ReadOnlySpan<byte> text)
    {
        int count = 0;
        while (count < Math.Min(6, text.Length) && char.IsAsciiHexDigit((char)text[count]))
            count++;
        return count;
    }
}
