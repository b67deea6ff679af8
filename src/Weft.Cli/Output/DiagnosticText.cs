using System.Globalization;
using System.Text;

namespace Weft.Cli.Output;

/// <summary>Lays diagnostics out for a terminal.</summary>
internal static class DiagnosticText
{
    private const int WidestLine = 140;

    public static string Render(IReadOnlyList<Diagnostic> diagnostics, Palette colors)
    {
        var text = new StringBuilder();
        diagnostics = Diagnostic.FoldByCause(diagnostics);
        foreach (Diagnostic diagnostic in diagnostics)
        {
            Func<string, string> paint = diagnostic.Severity switch
            {
                Severity.Error => colors.Red,
                Severity.Warning => colors.Yellow,
                _ => colors.Cyan,
            };
            text.Append(
                CultureInfo.InvariantCulture,
                $"{Place(diagnostic.Location, colors)}{paint($"{diagnostic.Severity.ToString().ToLowerInvariant()} {diagnostic.Code}")}: {Harmless(diagnostic.Message)}\n"
            );
            if (diagnostic.Severity == Severity.Info)
                continue;
            if (diagnostic.Location is not null)
                AppendSource(text, diagnostic.Location, paint, colors);
            foreach (DiagnosticNote note in diagnostic.Notes)
                text.Append(CultureInfo.InvariantCulture, $"  {Place(note.Location, colors)}{Harmless(note.Message)}\n");
            if (diagnostic.Fix is not null)
                text.Append(CultureInfo.InvariantCulture, $"  {colors.Cyan("fix")}: {Harmless(diagnostic.Fix)}\n");
            text.Append('\n');
        }
        int errors = diagnostics.Count(diagnostic => diagnostic.Severity == Severity.Error);
        return text.Append(errors > 1 ? $"{errors} errors\n" : "").ToString();
    }

    /// <summary>The user's text must not be able to move the cursor or turn the line around.</summary>
    public static string Harmless(string text) => string.Create(text.Length, text, static (safe, text) =>
        {
            for (int i = 0; i < text.Length; i++)
            {
                safe[i] =
                    text[i] == '\t' ? ' '
                    : char.IsControl(text[i]) || text[i] is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069') ? '\uFFFD'
                    : text[i];
            }
        });

    private static string Place(SourceLocation? location, Palette colors) =>
        location is null
            ? ""
            : colors.Bold(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{Harmless(Terminal.Shorten(location.File))}:{location.Line}:{location.Column}"
                )
            ) + ": ";

    /// <summary>A long line, as in minified code, is cut down to what is around the place.</summary>
    private static void AppendSource(StringBuilder text, SourceLocation location, Func<string, string> paint, Palette colors)
    {
        string line = location.LineText,
            number = location.Line.ToString(CultureInfo.InvariantCulture);
        int column = location.Column - 1,
            start = line.Length <= WidestLine ? 0 : Math.Max(0, column - (WidestLine / 2)),
            end = Math.Min(line.Length, start + WidestLine);
        string before = start > 0 ? "…" : "",
            marker = new('^', Math.Max(1, Math.Min(location.Length, end - column)));
        text.Append(
            CultureInfo.InvariantCulture,
            $"  {colors.Dim($"{number} |")} {before}{Harmless(line[start..end])}{(end < line.Length ? "…" : "")}\n"
        );
        text.Append(
            CultureInfo.InvariantCulture,
            $"  {colors.Dim($"{new string(' ', number.Length)} |")} {new string(' ', before.Length + column - start)}{paint(marker)}\n"
        );
    }
}
