using Weft.Text;

namespace Weft.Diagnostics;

/// <summary>
/// The <c>weft-ignore</c> comment, which silences a finding on its own line or the next; codes after it narrow it to those.
/// </summary>
internal static class Suppressions
{
    private const string Marker = "weft-ignore";
    private const int LongestLine = 10_000;

    public static bool Covers(SourceText source, int position, string code)
    {
        int line = source.LineOf(Math.Max(position, 0));
        string own = source.TextOfLine(line),
            above = line > 0 ? source.TextOfLine(line - 1) : "";
        // Nobody writes a comment into a minified line, and searching it for each of its findings would take quadratic time.
        if (own.Length > LongestLine)
            own = "";
        // Other tools' markers go inside the call, which may put them on the next line.
        if (
            code == Catalogue.UnknownSpecifier.Code
            && (own.TrimEnd().EndsWith('(') ? own + source.TextOfLine(line + 1) : own) is var call
            && (
                call.Contains("@vite-ignore", StringComparison.Ordinal)
                || call.Contains("webpackIgnore", StringComparison.Ordinal)
                || Silences(call, code)
            )
        )
        {
            return true;
        }

        return Silences(own, code) || (above.AsSpan().TrimStart().StartsWith('/') && Silences(above, code));
    }

    private static bool Silences(string text, string code)
    {
        int at = text.IndexOf(Marker, StringComparison.Ordinal);
        if (at < 0 || !(text.AsSpan(0, at).TrimEnd() is [.., '/', '/' or '*']))
            return false;
        string[] words = text[(at + Marker.Length)..]
            .Split(["*/", "--"], 2, StringSplitOptions.None)[0]
            .Split([' ', '\t', ',', ':', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        string[] codes = [.. words.TakeWhile(word => word.Contains('-', StringComparison.Ordinal))];
        return codes.Length == 0 || codes.Contains(code);
    }
}
