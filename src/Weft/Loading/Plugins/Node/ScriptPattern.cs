using System.Buffers;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Weft.Text;

namespace Weft.Plugins;

/// <summary>
/// A regular expression from a JavaScript plugin's filter. Most have some text that every match holds, and a search for that rules out
/// nearly all files before the expression is even built. Where .NET may read it differently, the answer is left to Node.
/// </summary>
internal sealed class ScriptPattern
{
    private static readonly SearchValues<char> CountCharacters = SearchValues.Create("0123456789,");

    private readonly string _needed;
    private readonly byte[] _neededBytes;
    private readonly Lazy<Regex?> _regex;

    public ScriptPattern(string source, string flags)
    {
        _needed = flags.AsSpan().ContainsAny("iuv") ? "" : NeededText(source);
        _neededBytes = Encoding.UTF8.GetBytes(_needed);
        _regex = new(() => Translate(source, flags));
    }

    /// <summary>The filter that Child/filters.cjs describes. It may let through what the plugin does not want, but never the reverse.</summary>
    public static HookFilter FilterOf(JsonNode filter)
    {
        ScriptPattern[] Read(string key) =>
            [.. filter[key]!.AsArray().Select(each => new ScriptPattern((string)each!["source"]!, (string)each["flags"]!))];
        (ScriptPattern[] ids, ScriptPattern[] notIds, ScriptPattern[] codes) = (Read("id"), Read("notId"), Read("code"));
        return new HookFilter
        {
            TestId = id => (ids.Length == 0 || Any(ids, id, ifUnsure: true)) && !Any(notIds, id, ifUnsure: false),
            TestCode = codes.Length == 0 ? null : code => Array.Exists(codes, pattern => pattern.Matches(code) != false),
        };
    }

    /// <summary>Null if only Node can say.</summary>
    public bool? Matches(string text) => text.Contains(_needed, StringComparison.Ordinal) ? _regex.Value?.IsMatch(text) : false;

    private static bool Any(ScriptPattern[] patterns, string text, bool ifUnsure)
    {
        foreach (ScriptPattern pattern in patterns)
        {
            if (pattern.Matches(text) ?? ifUnsure)
                return true;
        }
        return false;
    }

    private bool? Matches(SourceText code) =>
        code.Span.IndexOf(_neededBytes) < 0 ? false
        // The two disagree on which characters are spaces and line ends.
        : code.IsAscii && !code.Span.Contains((byte)'\r') && _regex.Value?.IsMatch(code.ToString()) == false ? false
        : null;

    private static Regex? Translate(string source, string flags)
    {
        // Escapes of letters that only .NET knows, empty classes, and its subtraction of classes.
        if (flags.AsSpan().ContainsAny("suv") || Regex.IsMatch(source, @"\\[aeAGZzpPk]|\[\^?\]|-\["))
            return null;
        try
        {
            RegexOptions options = (flags.Contains('i') ? RegexOptions.IgnoreCase : 0) | (flags.Contains('m') ? RegexOptions.Multiline : 0);
            return new Regex(source, options | RegexOptions.ECMAScript);
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    /// <summary>The longest run of plain characters outside all groups: of <c>/\.vue(\?|$)/</c>, ".vue".</summary>
    private static string NeededText(string source)
    {
        (string longest, string run, int depth, bool isInClass) = ("", "", 0, false);
        for (int at = 0; at < source.Length; at++)
        {
            bool isEscaped = source[at] == '\\' && at + 1 < source.Length;
            char c = source[isEscaped ? ++at : at];
            // These go on with digits or a name, which are no text.
            if (isEscaped && (c is 'x' or 'u' or 'c' or 'k' || char.IsAsciiDigit(c)))
                return longest.Length > 0 && !source.Contains('|', StringComparison.Ordinal) ? longest : "";
            bool isPlain =
                char.IsAscii(c) && (isEscaped ? !char.IsAsciiLetter(c) : !@"^$.*+?()[]{}|".Contains(c, StringComparison.Ordinal));
            bool isOptional = at + 1 < source.Length && source[at + 1] is '?' or '*' or '{';
            run = isPlain && !isOptional && depth == 0 && !isInClass ? run + c : "";
            longest = run.Length > longest.Length ? run : longest;
            if (isEscaped)
                continue;
            if (isInClass || c == '[')
                isInClass = !isInClass || c != ']';
            else if (c == '|' && depth == 0)
                return "";
            else if (c == '{' && source.AsSpan(at + 1).IndexOfAnyExcept(CountCharacters) is > 0 and var digits)
                at += digits;
            else
                depth +=
                    c == '(' ? 1
                    : c == ')' ? -1
                    : 0;
        }
        return longest;
    }
}
