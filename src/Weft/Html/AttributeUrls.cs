namespace Weft.Html;

/// <summary>Finds the URLs in the value of an attribute.</summary>
internal static class AttributeUrls
{
    private const string Spaces = "\t\n\f\r ";

    public static Range Whole(string value)
    {
        int start = value.Length - value.AsSpan().TrimStart(Spaces).Length;
        return start..Math.Max(start, value.AsSpan().TrimEnd(Spaces).Length);
    }

    /// <summary>A URL may hold commas: https://html.spec.whatwg.org/multipage/images.html#parsing-a-srcset-attribute</summary>
    public static IEnumerable<Range> InSourceSet(string value)
    {
        for (int at = 0; (at = value.Length - value.AsSpan(at).TrimStart(Spaces + ",").Length) < value.Length; )
        {
            int start = at;
            at = value.AsSpan(at).IndexOfAny(Spaces) is >= 0 and var length ? at + length : value.Length;
            yield return start..value.AsSpan(0, at).TrimEnd(',').Length;
            if (value[at - 1] == ',')
                continue;
            for (bool isInBrackets = false; at < value.Length && (isInBrackets || value[at] != ','); at++)
                isInBrackets = value[at] == '(' || (isInBrackets && value[at] != ')');
        }
    }

    /// <summary>Each <c>url()</c> in declarations, outside comments and strings.</summary>
    public static IEnumerable<Range> InStyle(string value)
    {
        for (int at = 0; at < value.Length; at++)
        {
            if (value[at] is '"' or '\'')
            {
                at = Find(value, value[at], at + 1);
            }
            else if (value.AsSpan(at).StartsWith("/*"))
            {
                at = value.IndexOf("*/", at + 2, StringComparison.Ordinal) is >= 0 and var end ? end + 1 : value.Length;
            }
            else if (value.AsSpan(at).StartsWith("url(", StringComparison.OrdinalIgnoreCase))
            {
                int start = value.Length - value.AsSpan(at + "url(".Length).TrimStart(Spaces).Length;
                char closer = value.AsSpan(start) is [('"' or '\'') and var quote, ..] ? quote : ')';
                start += closer == ')' ? 0 : 1;
                at = Find(value, closer, start);
                yield return start..(start + value.AsSpan(start..at).TrimEnd(Spaces).Length);
            }
        }
    }

    private static int Find(string value, char wanted, int at)
    {
        while (at < value.Length && value[at] != wanted)
            at += value[at] == '\\' ? 2 : 1;
        return Math.Min(at, value.Length);
    }
}
