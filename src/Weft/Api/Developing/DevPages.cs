using System.Text;
using Weft.Html;

namespace Weft.Developing;

/// <summary>Which page a URL gets.</summary>
internal static class DevPages
{
    private const string Index = "index.html";

    public static string ScriptTag(string url) => $"<script type=\"module\" src=\"{CharacterReferences.Escape(url)}\"></script>";

    /// <summary>For a program that has no page, or whose page cannot be made.</summary>
    public static byte[] Bare(IEnumerable<string> scriptUrls) =>
        Encoding.UTF8.GetBytes(
            $"<!doctype html>\n<meta charset=\"utf-8\">\n<title>Weft</title>\n<body>\n{string.Join('\n', scriptUrls.Select(ScriptTag))}\n"
        );

    /// <summary>The files that a path names, as static hosts have it: <c>about</c> is also about.html and about/index.html.</summary>
    public static string[] NamedBy(string path) => path is "" or [.., '/'] ? [path + Index] : [path, $"{path}.html", $"{path}/{Index}"];

    /// <summary>The pages that may take a path for a route of theirs, the nearest first.</summary>
    public static IEnumerable<string> Above(string path)
    {
        for (int end = path.Length - 1; end >= 0; end--)
        {
            if (path[end] == '/')
                yield return path[..(end + 1)] + Index;
        }
        yield return Index;
    }
}
