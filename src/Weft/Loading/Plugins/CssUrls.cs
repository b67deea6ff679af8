using System.Text.RegularExpressions;
using Weft.Text;

namespace Weft.Plugins;

/// <summary>Keeps a stylesheet's relative URLs right when another compiler has joined it into a file in another folder.</summary>
internal static partial class CssUrls
{
    /// <param name="css">The stylesheet.</param>
    /// <param name="folder">Where it will be read from.</param>
    /// <param name="folderOf">Gives the folder that the path at an offset starts from, or null to leave it.</param>
    public static string Rebase(string css, string folder, Func<string, int, string?> folderOf) =>
        !css.Contains("url(", StringComparison.OrdinalIgnoreCase)
            ? css
            : Url()
                .Replace(css, found =>
                {
                    Group url = found.Groups["url"];
                    if (url.Length == 0 || Urls.IsAbsolute(url.Value) || Urls.WithoutSuffix(url.Value).Contains('\0'))
                        return found.Value;
                    if (folderOf(Uri.UnescapeDataString(Urls.WithoutSuffix(url.Value)), found.Index) is not { } own || own == folder)
                        return found.Value;
                    IEnumerable<string> steps = Path.GetRelativePath(folder, own).Split(Path.DirectorySeparatorChar);
                    string prefix = string.Concat(steps.Select(step => (step.All(IsPlain) ? step : Escape(step)) + "/"));
                    return found.Value.Insert(url.Index - found.Index, prefix);
                });

    private static bool IsPlain(char c) => c > 0x7F || char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.' or '@' or '+' or '~';

    private static string Escape(string name) => string.Concat(name.Select(c => IsPlain(c) ? c.ToString() : $"\\{(int)c:x} "));

    /// <summary>Comments, strings and escapes are matched only to pass over them.</summary>
    [GeneratedRegex(
        """/\*.*?\*/|\\.|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|(?<![\w-])url\(\s*(?:"(?<url>[^"\n]*)"|'(?<url>[^'\n]*)'|(?<url>[^\s"'()]*))\s*\)""",
        RegexOptions.Singleline | RegexOptions.IgnoreCase
    )]
    private static partial Regex Url();
}
