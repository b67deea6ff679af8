using System.Globalization;
using System.Net;
using System.Text;

namespace Weft.Html;

/// <summary>Reads and writes <c>&amp;amp;</c> and its kin.</summary>
internal static class CharacterReferences
{
    /// <summary>The names for ASCII that HTML 4 lacks, and with it .NET. Each is followed by its character.</summary>
    private const string Punctuation =
        " Tab\t NewLine\n excl! QUOT\" num# dollar$ percnt% AMP& lpar( rpar) ast* midast* plus+ comma, period. sol/ colon: semi; LT<"
        + " equals= GT> quest? commat@ lsqb[ lbrack[ bsol\\ rsqb] rbrack] Hat^ lowbar_ UnderBar_ grave` lcub{ lbrace{ verbar| vert|"
        + " rcub} rbrace} ";

    /// <summary>Gives an attribute's value as a browser has it. A name that is not known stays as it is.</summary>
    public static string DecodeAttribute(string written)
    {
        if (!written.AsSpan().ContainsAny('&', '\r', '\0'))
            return written;
        written = written.Replace("\r\n", "\n").Replace('\r', '\n').Replace('\0', '\uFFFD');
        var text = new StringBuilder();
        for (int at = 0; at < written.Length; )
        {
            ReadOnlySpan<char> rest = written.AsSpan(at + 1);
            int length = 0;
            string? decoded =
                written[at] != '&' ? null
                : rest is ['#', ..] ? Numbered(rest, out length)
                : Named(rest, out length);
            if (decoded is null)
                text.Append(written[at]);
            else
                text.Append(decoded);
            at += decoded is null ? 1 : 1 + length + (rest[length..] is [';', ..] ? 1 : 0);
        }
        return text.ToString();
    }

    /// <summary>Text that means itself between tags and in quotes, or also in an attribute that has none.</summary>
    public static string Escape(string text, bool isUnquoted = false) =>
        string.Concat(
            text.Select(c =>
                c switch
                {
                    '&' => "&amp;",
                    '<' => "&lt;",
                    '>' => "&gt;",
                    '"' => "&quot;",
                    '\'' or '\r' or '\n' => $"&#{(int)c};",
                    ' ' or '\t' or '\f' when isUnquoted => $"&#{(int)c};",
                    _ => c.ToString(),
                }
            )
        );

    private static string? Numbered(ReadOnlySpan<char> text, out int length)
    {
        bool isHex = text is [_, 'x' or 'X', ..];
        int start = length = isHex ? 2 : 1;
        while (length < text.Length && (isHex ? char.IsAsciiHexDigit(text[length]) : char.IsAsciiDigit(text[length])))
            length++;
        if (length == start)
            return null;
        NumberStyles style = isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        return int.TryParse(text[start..length], style, CultureInfo.InvariantCulture, out int code) && code != 0 && Rune.IsValid(code)
            ? char.ConvertFromUtf32(code)
            : "\uFFFD";
    }

    private static string? Named(ReadOnlySpan<char> text, out int length)
    {
        for (length = 0; length < text.Length && char.IsAsciiLetterOrDigit(text[length]); )
            length++;
        string name = text[..length].ToString(),
            decoded = WebUtility.HtmlDecode($"&{name};");
        // Only the oldest names need no semicolon, and not in a query such as ?a=1&copy=2.
        if (text[length..] is not [';', ..])
            return decoded is [<= '\u00FF' and not '\''] && text[length..] is not ['=', ..] ? decoded : null;
        return decoded.Length == 1 ? decoded
            : Array.Find(Punctuation.Split(' '), entry => entry.Length > 1 && entry[..^1] == name) is [.., var character]
                ? character.ToString()
            : null;
    }
}
