using System.Buffers;
using System.Text;

namespace Weft.Text;

/// <summary>Paths as relative URLs.</summary>
internal static class Urls
{
    private static readonly SearchValues<char> Harmless = SearchValues.Create(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/.-_@"
    );

    /// <summary>
    /// Whether it names no file beside the one that it stands in: it has a scheme, starts at a site's root, or is only a fragment.
    /// </summary>
    public static bool IsAbsolute(string url) =>
        url is "" or ['/' or '#' or '?', ..]
        || (url.IndexOf(':', StringComparison.Ordinal) is > 0 and var colon && !url.AsSpan(0, colon).Contains('/'));

    public static string WithoutSuffix(string url) => url.AsSpan().IndexOfAny('?', '#') is >= 0 and var end ? url[..end] : url;

    /// <summary>Leaves only the ASCII that means itself wherever a URL can stand.</summary>
    public static string EscapeAll(string path) =>
        string.Join('/', path.Split('/', Path.DirectorySeparatorChar).Select(name => Uri.EscapeDataString(name).Replace("%40", "@")));

    /// <summary>Escapes what a URL, or the comment that holds one, would misread.</summary>
    public static string Escape(string path, bool escapesSpaces = false)
    {
        path = path.Replace(Path.DirectorySeparatorChar, '/');
        return path.AsSpan().ContainsAnyExcept(Harmless) ? EscapeEach(path, escapesSpaces) : path;
    }

    private static string EscapeEach(string path, bool escapesSpaces)
    {
        bool NeedsEscape(char c) =>
            c is '%' or '#' or '?' or '\\' or '<' or ':' or < ' ' or '\u2028' or '\u2029'
            || (escapesSpaces && (char.IsWhiteSpace(c) || c is '"' or '\'' or '*'));
        return string.Concat(
            path.Select(c => NeedsEscape(c) ? string.Concat(Encoding.UTF8.GetBytes([c]).Select(b => $"%{b:X2}")) : c.ToString())
        );
    }
}
