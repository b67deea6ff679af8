using System.Globalization;
using System.Net;
using System.Text;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>The strings that JSX text stands for.</summary>
internal static class JsxText
{
    private static readonly char[] Spaces =
    [
        ' ',
        '\t',
        '\v',
        '\f',
        '\u00A0',
        '\u1680',
        '\u2000',
        '\u2001',
        '\u2002',
        '\u2003',
        '\u2004',
        '\u2005',
        '\u2006',
        '\u2007',
        '\u2008',
        '\u2009',
        '\u200A',
        '\u200B',
        '\u202F',
        '\u205F',
        '\u3000',
        '\uFEFF',
        '\u0085',
    ];

    public static StringLiteral OfAttribute(VerbatimLiteral quoted) =>
        IsPlain(quoted.Text)
            ? new(quoted.Position, quoted.Text, 1, quoted.Text.Length - 2)
            : new(quoted.Position, DecodeEntities(Encoding.UTF8.GetString(quoted.Text.AsSpan()[1..^1])));

    /// <summary>White space around line breaks goes, and the lines that are left are joined by one space. Gives null if none is.</summary>
    public static StringLiteral? OfChild(VerbatimLiteral text)
    {
        // Most text is plain, or only the indentation between two tags.
        ReadOnlySpan<byte> all = text.Text;
        if (IsPlain(all) && !all.IsEmpty)
            return new StringLiteral(text.Position, text.Text);
        if (all.Trim(" \t\r\n"u8).IsEmpty && all.ContainsAny((byte)'\n', (byte)'\r'))
            return null;
        string[] lines = Encoding.UTF8.GetString(text.Text).Split('\n', '\r', '\u2028', '\u2029');
        for (int i = 0; i < lines.Length; i++)
        {
            if (i > 0)
                lines[i] = lines[i].TrimStart(Spaces);
            if (i < lines.Length - 1)
                lines[i] = lines[i].TrimEnd(Spaces);
        }
        string joined = string.Join(' ', lines.Where(line => line.Length > 0));
        return joined.Length == 0 ? null : new StringLiteral(text.Position, DecodeEntities(joined));
    }

    private static bool IsPlain(ReadOnlySpan<byte> text) =>
        !text.ContainsAnyExceptInRange((byte)' ', (byte)'~') && !text.Contains((byte)'&');

    private static string DecodeEntities(string text)
    {
        if (!text.Contains('&', StringComparison.Ordinal))
            return text;
        var decoded = new StringBuilder();
        for (int at = 0; at < text.Length; at++)
        {
            int length = text[at] == '&' ? text.AsSpan(at, Math.Min(12, text.Length - at)).IndexOf(';') + 1 : 0;
            if (length > 0 && Entity(text.Substring(at, length)) is { } value)
            {
                decoded.Append(value);
                at += length - 1;
            }
            else
            {
                decoded.Append(text[at]);
            }
        }
        return decoded.ToString();
    }

    private static string? Entity(string written)
    {
        if (written[1] != '#')
            return written.LastIndexOf('&') == 0 && WebUtility.HtmlDecode(written) is var named && named != written ? named : null;
        bool isHex = written[2] == 'x';
        return !int.TryParse(
                written.AsSpan()[(isHex ? 3 : 2)..^1],
                isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.None,
                CultureInfo.InvariantCulture,
                out int code
            )
                ? null
            : code is >= 0 and <= 0xFFFF ? ((char)code).ToString()
            : code is > 0 and <= 0x10FFFF ? char.ConvertFromUtf32(code)
            : null;
    }
}
