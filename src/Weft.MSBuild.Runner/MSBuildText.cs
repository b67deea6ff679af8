using System.Text.RegularExpressions;
using Weft.Cli.Output;

namespace Weft.MSBuild;

/// <summary>Messages in the form that MSBuild and editors recognize: <c>file(line,column): error code: text</c>.</summary>
internal static partial class MSBuildText
{
    public static string Of(Diagnostic diagnostic, string projectFile)
    {
        string place = diagnostic.Location is { } at ? $"{at.File}({at.Line},{at.Column})" : projectFile + " ";
        IEnumerable<string> notes = diagnostic.Notes.Select(note =>
            note.Location is { } at ? $"{Terminal.Shorten(at.File)}:{at.Line}: {note.Message}" : note.Message
        );
        IEnumerable<string> sentences = ((string?[])[diagnostic.Message, diagnostic.Fix, .. notes])
            .OfType<string>()
            .Select(text => text is [.., '.' or '?'] ? text : text + ".");
        return Line(place, diagnostic.Severity == Severity.Error ? "error" : "warning", diagnostic.Code, string.Join(' ', sentences));
    }

    /// <summary>A fault in weft.json starts with its place; any other is the project's.</summary>
    public static string OfError(string code, string message, string projectFile) =>
        Placed().Match(message) is { Success: true, Groups: var parts }
            ? Line($"{Path.GetFullPath(parts["file"].Value)}({parts["line"]},{parts["column"]})", "error", code, parts["text"].Value)
            : Line(projectFile + " ", "error", code, message);

    public static string Line(string place, string severity, string code, string text) =>
        DiagnosticText.Harmless($"{place}: {severity} {code}: {text}");

    [GeneratedRegex("""^(?<file>[^"]+?):(?<line>\d+):(?<column>\d+): (?<text>.*)$""", RegexOptions.Singleline)]
    private static partial Regex Placed();
}
