using static System.IO.Path;

namespace Weft.Resolution;

/// <summary>The grammar of specifiers: paths, URLs and package names.</summary>
internal static class Specifiers
{
    public static bool IsRelative(ReadOnlySpan<char> specifier) =>
        specifier is "." or ".." or ['.', '/' or '\\', ..] or ['.', '.', '/' or '\\', ..];

    public static bool IsPath(ReadOnlySpan<char> specifier) =>
        IsRelative(specifier) || (IsPathRooted(specifier) && !specifier.StartsWith("//"));

    /// <summary>Whether it starts with <c>//</c> or a scheme. One letter and a colon are a drive.</summary>
    public static bool IsUrl(ReadOnlySpan<char> specifier)
    {
        if (specifier.StartsWith("//"))
            return true;
        int colon = specifier.IndexOf(':');
        if (colon < 2 || !char.IsAsciiLetter(specifier[0]))
            return false;
        foreach (char c in specifier[..colon])
        {
            if (!char.IsAsciiLetterOrDigit(c) && c is not ('+' or '-' or '.'))
                return false;
        }
        return true;
    }

    public static bool IsFileUrl(ReadOnlySpan<char> specifier) => specifier.StartsWith("file:", StringComparison.OrdinalIgnoreCase);

    /// <summary>Where <c>?query#hash</c> starts, or the length. A <c>#</c> at the very start belongs to the name.</summary>
    public static int SuffixStart(ReadOnlySpan<char> specifier) =>
        !specifier.IsEmpty && specifier[1..].IndexOfAny('?', '#') is >= 0 and int found ? found + 1 : specifier.Length;

    /// <summary>The length of <c>name</c> or <c>@scope/name</c> at the start, or 0 if that is no package name.</summary>
    public static int PackageNameLength(ReadOnlySpan<char> specifier)
    {
        int start = specifier.StartsWith('@') ? specifier.IndexOf('/') + 1 : 0;
        if (specifier.StartsWith('@') && start == 0)
            return 0;
        int length = specifier[start..].IndexOf('/') is >= 0 and int slash ? start + slash : specifier.Length;
        return specifier[start..length] is "" or "." or ".." || specifier[..length].ContainsAny('%', '\\') ? 0 : length;
    }

    public static bool HasEscapedSeparator(ReadOnlySpan<char> path) =>
        path.Contains("%2f", StringComparison.OrdinalIgnoreCase) || path.Contains("%5c", StringComparison.OrdinalIgnoreCase);

    /// <summary>Reads a URL's path as a file's, or gives null where Node refuses to.</summary>
    public static string? Unescape(string urlPath) =>
        HasEscapedSeparator(urlPath) ? null : Uri.UnescapeDataString(urlPath.Replace('\\', '/'));

    /// <summary>The path that a <c>file:</c> URL with no suffix names, or null if it names none on this system.</summary>
    public static string? PathOfFileUrl(string url)
    {
        string? path = Unescape(url["file:".Length..]);
        if (path is null)
            return null;
        if (path.StartsWith("//localhost/", StringComparison.OrdinalIgnoreCase))
            path = path["//localhost".Length..];
        else if (path.StartsWith("///", StringComparison.Ordinal))
            path = path[2..];
        else if (path.StartsWith("//", StringComparison.Ordinal))
            return OperatingSystem.IsWindows() ? path : null;
        if (!path.StartsWith('/'))
            path = "/" + path;
        return OperatingSystem.IsWindows() && path is [_, _, ':', ..] ? path[1..] : path;
    }

    /// <summary>A <c>file:</c> URL in which only the characters that would change its meaning are escaped.</summary>
    public static string FileUrlOf(string path)
    {
        string escaped = WithSlashes(path).Replace("%", "%25").Replace("#", "%23").Replace("?", "%3F");
        return (
                escaped.StartsWith("//", StringComparison.Ordinal) ? "file:"
                : escaped.StartsWith('/') ? "file://"
                : "file:///"
            ) + escaped;
    }

    public static string WithSlashes(string path) => path.Replace(DirectorySeparatorChar, '/');

    /// <summary>Makes a path from a user's file absolute. No file has a NUL in its name, and .NET would throw on one.</summary>
    public static string Absolute(string path, string from) => GetFullPath(path.Replace('\0', '\uFFFD'), from);
}
