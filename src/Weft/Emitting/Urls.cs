using System.Text;

namespace Weft.Emitting;

/// <summary>Paths as relative URLs.</summary>
internal static class Urls
{
    /// <summary>Escapes what a URL, or the comment that holds one, would misread.</summary>
    public static string Escape(string path, bool escapesSpaces = false)
    {
        path = path.Replace(Path.DirectorySeparatorChar, '/');
        bool NeedsEscape(char c) => c is '%' or '#' or '?' or '\\' or '<' or ':' or < ' ' or '\u2028' or '\u2029' || (escapesSpaces && (char.IsWhiteSpace(c) || c is '"' or '\'' or '*'));
        if (!path.Any(NeedsEscape)) return path;
        return string.Concat(path.Select(c => NeedsEscape(c) ? string.Concat(Encoding.UTF8.GetBytes([c]).Select(b => $"%{b:X2}")) : c.ToString()));
    }
}
