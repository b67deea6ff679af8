using System.Buffers;
using System.Text;
using Weft.Text;

namespace Weft.Hosting.Tailwind;

/// <summary>
/// Finds all in a file that has the shape of a class name or a CSS variable, whatever the file's language. Tailwind then says which of
/// them mean something, so one too many costs little, and one too few loses a style.
/// </summary>
internal static class CandidateFinder
{
    private const int Longest = 2000;

    private static readonly SearchValues<byte> NameParts = SearchValues.Create(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"u8
    );

    public static HashSet<string> In(SourceText file)
    {
        HashSet<string> found = [];
        string extension = Path.GetExtension(file.Path);
        ReadOnlySpan<byte> text = Prepare(file, extension);
        if (text[..Math.Min(text.Length, 1024)].Contains((byte)0))
            return found;
        FindVariables(text, found, isStylesheet: extension == ".css");
        if (extension == ".css")
            return found;
        // In these, classes follow a tag after dots, as in div.flex.p-2(title="x").
        bool isDotted = extension is ".pug" or ".jade" or ".slim" or ".haml";
        for (int at = 0; at < text.Length; at++)
        {
            if (!MayStart(text[at]) || (at > 0 && !MayPrecede(text[at - 1])))
                continue;
            int end = EndOf(text, at);
            if (end < 0 || (end < text.Length && !MayFollow(text[end]) && !(isDotted && text[end] is (byte)'.' or (byte)'(' or (byte)'#')))
                continue;
            found.Add(Encoding.UTF8.GetString(text[at..end]));
            // What is in brackets may be a list of classes after all.
            at = text[at] == '[' ? at : end - 1;
        }
        return found;
    }

    /// <summary>Undoes what a template language does to a class name.</summary>
    private static ReadOnlySpan<byte> Prepare(SourceText file, string extension) =>
        extension switch
        {
            ".razor" or ".cshtml" => Encoding.UTF8.GetBytes(file.ToString().Replace("@@", "@").Replace("@(\"@\")", "@")),
            ".svelte" or ".rs" => Encoding.UTF8.GetBytes(file.ToString().Replace("class:", "class ")),
            _ => file.Span,
        };

    /// <summary>A variable of the theme is only put out if something uses it.</summary>
    private static void FindVariables(ReadOnlySpan<byte> text, HashSet<string> found, bool isStylesheet)
    {
        for (int at = 0; text[at..].IndexOf("--"u8) is >= 0 and var offset; )
        {
            int start = at + offset;
            at = SkipName(text, start);
            bool isUse = isStylesheet ? text[..start].EndsWith("var("u8) : start == 0 || !NameParts.Contains(text[start - 1]);
            if (isUse && at - start > 2 && text[start + 2] != '-')
                found.Add(Encoding.UTF8.GetString(text[start..at]));
        }
    }

    private static bool MayStart(byte c) => (char)c is (>= 'a' and <= 'z') or (>= '0' and <= '9') or '-' or '!' or '@' or '[' or '*';

    private static bool IsSeparator(byte c) => (char)c is ' ' or '\t' or '\n' or '\r' or '\f' or '"' or '\'' or '`';

    private static bool MayPrecede(byte c) => IsSeparator(c) || (char)c is '.' or '}' or '>';

    private static bool MayFollow(byte c) => IsSeparator(c) || (char)c is ']' or '{' or '=' or '\\' or '<' or ':';

    private static int SkipName(ReadOnlySpan<byte> text, int at) =>
        text[at..].IndexOfAnyExcept(NameParts) is >= 0 and var length ? at + length : text.Length;

    /// <summary>Of variants and a utility, as in <c>md:[&amp;>p]:-mt-1.5!</c>; -1 if there is none.</summary>
    private static int EndOf(ReadOnlySpan<byte> text, int start)
    {
        int end = -1;
        for (int at = start; at < text.Length && EndOfPart(text, at) is >= 0 and var next && next - start < Longest; at = next + 1)
        {
            bool isLast = next == text.Length || text[next] != ':';
            end = IsUtility(text[at..next]) ? next : -1;
            if (isLast || next + 1 == text.Length || !MayStart(text[next + 1]))
                break;
        }
        return end;
    }

    private static bool IsUtility(ReadOnlySpan<byte> part) =>
        part.TrimStart((byte)'!') switch
        {
            [(byte)'[', .. var property] => property.IndexOfAnyExcept(NameParts) is > 0 and var colon && property[colon] == ':',
            [(byte)'-', var first, ..] => char.IsAsciiLetter((char)first),
            [var first, .., not ((byte)'-' or (byte)'_')] => char.IsAsciiLetter((char)first) || first == '@',
            _ => false,
        };

    private static int EndOfPart(ReadOnlySpan<byte> text, int start)
    {
        int at = start;
        while (at < text.Length && at - start < 2 && (char)text[at] is '!' or '@' or '*')
            at++;
        for (int first = at; at >= 0 && (at = SkipName(text, at)) < text.Length; )
        {
            (char before, char after) = (at == first ? '-' : (char)text[at - 1], at + 1 < text.Length ? (char)text[at + 1] : ' ');
            switch ((char)text[at])
            {
                case '[' when before is '-' or '/':
                case '(' when before is '-' or '/' && at > first:
                    at = EndOfBrackets(text, at);
                    break;
                case '.' when char.IsAsciiDigit(before) && char.IsAsciiDigit(after):
                case '%' when char.IsAsciiDigit(before):
                case '/' when at > first && (char.IsAsciiLetterOrDigit(after) || after is '[' or '('):
                    at++;
                    break;
                default:
                    return at == start ? -1 : at + (text[at] == '!' ? 1 : 0);
            }
        }
        return at;
    }

    /// <summary>Spaces are written as underscores, so a real one means that this is no class.</summary>
    private static int EndOfBrackets(ReadOnlySpan<byte> text, int start)
    {
        (int depth, char quote) = (0, '\0');
        for (int at = start; at < text.Length && at - start < Longest && text[at] > ' '; at++)
        {
            char c = (char)text[at];
            if (c == '\\')
                at++;
            else if (quote != 0 || c is '"' or '\'' or '`')
                quote =
                    quote == 0 ? c
                    : quote == c ? '\0'
                    : quote;
            else if (c is '[' or '(' or '{')
                depth++;
            else if (c is ']' or ')' or '}' && --depth == 0)
                return at - start > 1 ? at + 1 : -1;
        }
        return -1;
    }
}
