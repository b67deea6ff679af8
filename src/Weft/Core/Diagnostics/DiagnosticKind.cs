using System.Text;
using Weft.Text;

namespace Weft.Diagnostics;

/// <summary>An entry of the <see cref="Catalogue"/>, and the way to make a diagnostic of it.</summary>
internal sealed record DiagnosticKind(string Code, Severity Severity)
{
    public DiagnosticKind AsWarning => this with { Severity = Severity.Warning };

    public Diagnostic At(SourceLocation? location, string message, string? fix = null, IReadOnlyList<DiagnosticNote>? notes = null) =>
        new(Code, Severity, message, location, fix, notes ?? []);

    public Diagnostic Anywhere(string message, string? fix = null) => At(null, message, fix);
}

internal static class SourceLocations
{
    /// <summary>Turns a range of bytes into a line and columns.</summary>
    public static SourceLocation Locate(this SourceText source, int start, int end = 0)
    {
        start = Math.Clamp(start, 0, source.Length);
        int line = source.LineOf(start);
        int lineStart = source.LineStarts[line];
        string text = source.TextOfLine(line);
        int column = Math.Min(source.IsAscii ? start - lineStart : Encoding.UTF8.GetCharCount(source.Slice(lineStart, start)), text.Length);
        int length = Encoding.UTF8.GetCharCount(source.Slice(start, Math.Clamp(end, start, source.Length)));
        if (source.FindOriginal?.Invoke(line, column) is var (original, offset))
            return original.Locate(offset, offset + Math.Max(end - start, 0));
        return new SourceLocation(source.Path, line + 1, column + 1, Math.Min(length, text.Length - column), text);
    }
}
