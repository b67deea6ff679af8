namespace Weft;

/// <summary>How much a diagnostic matters.</summary>
public enum Severity
{
    /// <summary>Information that was asked for.</summary>
    Info,

    /// <summary>Probably a mistake; output is still made.</summary>
    Warning,

    /// <summary>A fault in the input; no output is made.</summary>
    Error,
}

/// <summary>A place in a file.</summary>
public sealed class SourceLocation
{
    internal SourceLocation(string file, int line, int column, int length, string lineText) =>
        (File, Line, Column, Length, LineText) = (file, line, column, length, lineText);

    /// <summary>The file's absolute path.</summary>
    public string File { get; }

    /// <summary>The line, from 1.</summary>
    public int Line { get; }

    /// <summary>The column, from 1, in UTF-16 code units.</summary>
    public int Column { get; }

    /// <summary>How many code units of the line are meant; may be 0.</summary>
    public int Length { get; }

    /// <summary>The whole line, without its terminator.</summary>
    public string LineText { get; }
}

/// <summary>Something that explains a diagnostic, such as one link of an import chain.</summary>
public sealed class DiagnosticNote
{
    internal DiagnosticNote(string message, SourceLocation? location = null) => (Message, Location) = (message, location);

    /// <summary>The explanation.</summary>
    public string Message { get; }

    /// <summary>The place that it speaks of, if any.</summary>
    public SourceLocation? Location { get; }
}

/// <summary>An error, a warning or a piece of information about the input.</summary>
public sealed class Diagnostic
{
    internal Diagnostic(
        string code,
        Severity severity,
        string message,
        SourceLocation? location,
        string? fix,
        IReadOnlyList<DiagnosticNote> notes
    ) => (Code, Severity, Message, Location, Fix, Notes) = (code, severity, message, location, fix, notes);

    /// <summary>A stable kebab-case name for this kind of diagnostic, such as <c>unresolved-import</c>.</summary>
    public string Code { get; }

    /// <summary>How much it matters.</summary>
    public Severity Severity { get; }

    /// <summary>What is wrong.</summary>
    public string Message { get; }

    /// <summary>Where, unless it concerns no one place.</summary>
    public SourceLocation? Location { get; }

    /// <summary>What to do about it, where Weft can tell.</summary>
    public string? Fix { get; }

    /// <summary>Further explanations.</summary>
    public IReadOnlyList<DiagnosticNote> Notes { get; }

    /// <summary>What it shares with the others of its code that the same change would mend, if their words differ.</summary>
    internal string? Cause { get; private init; }

    /// <summary>
    /// Folds the diagnostics that have one cause, such as a package that is not installed, into the first of them. Its message then counts
    /// the places, and its notes name some.
    /// </summary>
    public static IReadOnlyList<Diagnostic> FoldByCause(IEnumerable<Diagnostic> diagnostics) => Diagnostics.Causes.Fold(diagnostics);

    internal Diagnostic As(Severity severity) =>
        severity == Severity ? this : new(Code, severity, Message, Location, Fix, Notes) { Cause = Cause };

    internal Diagnostic Because(string? cause) => new(Code, Severity, Message, Location, Fix, Notes) { Cause = cause };

    internal Diagnostic With(IReadOnlyList<DiagnosticNote> notes) => new(Code, Severity, Message, Location, Fix, notes) { Cause = Cause };

    /// <summary>The diagnostic on one line: <c>file:line:column: severity code: message</c>.</summary>
    public override string ToString() =>
        $"{(Location is { } at ? $"{at.File}:{at.Line}:{at.Column}: " : "")}{Severity.ToString().ToLowerInvariant()} {Code}: {Message}";
}
