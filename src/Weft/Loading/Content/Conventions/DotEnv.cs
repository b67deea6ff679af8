using System.Text;

namespace Weft.Content;

/// <summary>The variables of some <c>.env</c> files, in the syntax of dotenv and dotenv-expand. The process's own come before them.</summary>
internal sealed class DotEnv(Func<string, string?> ofProcess)
{
    private const int LongestValue = 1 << 20;
    private const int DeepestReference = 64;

    private readonly Dictionary<string, string> _written = [];
    private readonly Dictionary<string, string> _expanded = [];

    public IEnumerable<string> Names => _written.Keys;

    /// <summary>Whether some file had bytes that are not UTF-8. They are harmless in a comment, or in a variable that nobody reads.</summary>
    public bool HasOtherEncoding { get; set; }

    /// <summary>A later line or file replaces an earlier one. A line that sets nothing is passed over.</summary>
    public void Add(string text)
    {
        for (ReadOnlySpan<char> rest = text.Replace("\r\n", "\n").Replace('\r', '\n'); !(rest = rest.TrimStart()).IsEmpty; )
        {
            if (rest.StartsWith("export "))
                rest = rest["export ".Length..].TrimStart(" \t");
            int length = 0;
            while (length < rest.Length && (IsNamePart(rest[length]) || rest[length] is '.' or '-'))
                length++;
            if (length > 0 && rest[length..].TrimStart(" \t") is ['=', .. var value])
                _written[rest[..length].ToString()] = ReadValue(value.TrimStart(" \t"), out rest);
            rest = rest[LineOf(rest).Length..];
        }
    }

    /// <exception cref="InvalidDataException">Its references make it huge, or its text could not be decoded.</exception>
    public string? ValueOf(string name)
    {
        string? value = ValueOf(name, depth: 0);
        return HasOtherEncoding && value?.Contains('\uFFFD', StringComparison.Ordinal) == true
            ? throw new InvalidDataException("its value is not valid UTF-8. Save that file as UTF-8")
            : value;
    }

    private static bool IsNamePart(char c) => char.IsAsciiLetterOrDigit(c) || c == '_';

    private static ReadOnlySpan<char> LineOf(ReadOnlySpan<char> text) => text.IndexOf('\n') is >= 0 and var end ? text[..end] : text;

    private static string ReadValue(ReadOnlySpan<char> text, out ReadOnlySpan<char> rest)
    {
        for (int end = 1; text is ['"' or '\'' or '`', ..] && end < text.Length; end++)
        {
            if (text[end] != text[0])
                continue;
            rest = text[(end + 1)..];
            if (LineOf(rest).TrimStart() is [] or ['#', ..])
                return text[0] == '"' ? text[1..end].ToString().Replace(@"\n", "\n") : text[1..end].ToString();
            if (LineOf(text).Length < end && text[end - 1] != '\\')
                break;
        }
        rest = text;
        ReadOnlySpan<char> line = LineOf(text);
        return (line.IndexOf('#') is >= 0 and var comment ? line[..comment] : line).TrimEnd().ToString();
    }

    private string? ValueOf(string name, int depth)
    {
        if ((ofProcess(name) ?? _expanded.GetValueOrDefault(name)) is { } known)
            return known;
        if (!_written.TryGetValue(name, out string? written))
            return null;
        // A variable that refers to itself is empty there.
        _expanded[name] = "";
        return _expanded[name] = Expand(written, depth);
    }

    private string Expand(ReadOnlySpan<char> text, int depth)
    {
        var value = new StringBuilder();
        while (!text.IsEmpty)
        {
            if (value.Length > LongestValue || depth > DeepestReference)
                throw new InvalidDataException("its references to other variables grow without end");
            int length = text is ['\\', '$', ..] ? 2 : Math.Max(1, LengthOfReference(text));
            if (length > 1 && text[0] == '$')
                value.Append(Evaluate(text[1] == '{' ? text[2..(length - 1)] : text[1..length], depth + 1));
            else
                value.Append(text[length - 1]);
            text = text[length..];
        }
        return value.ToString();
    }

    /// <summary>Of <c>$A</c> or <c>${…}</c>; 0 for anything else.</summary>
    private static int LengthOfReference(ReadOnlySpan<char> text)
    {
        if (text is ['$', '{', ..])
        {
            for (int at = 1, open = 0; at < text.Length; at++)
            {
                if (
                    (
                        open +=
                            text[at] == '{' ? 1
                            : text[at] == '}' ? -1
                            : 0
                    ) == 0
                )
                    return at + 1;
            }
        }
        if (text is not ['$', var first, ..] || !(char.IsAsciiLetter(first) || first == '_'))
            return 0;
        int length = 1;
        while (length < text.Length && IsNamePart(text[length]))
            length++;
        return length;
    }

    /// <summary><c>A</c>, <c>A:-fallback</c> or <c>A:+replacement</c>, with or without the colon.</summary>
    private string Evaluate(ReadOnlySpan<char> reference, int depth)
    {
        int sign = reference.IndexOfAny('-', '+');
        string value = ValueOf((sign < 0 ? reference : reference[..sign].TrimEnd(':')).ToString(), depth) ?? "";
        return sign >= 0 && (reference[sign] == '-') == (value.Length == 0) ? Expand(reference[(sign + 1)..], depth) : value;
    }
}
