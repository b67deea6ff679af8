using Weft.Reports;

namespace Weft;

/// <summary>What <see cref="Inspector.Check"/> found.</summary>
public sealed class CheckResult
{
    private readonly string _root;
    private readonly string _entry;

    internal CheckResult(IReadOnlyList<Diagnostic> diagnostics, string root, string? entry, Func<string, string> display) =>
        (Diagnostics, _root, _entry, Display) = (diagnostics, root, Resolution.Specifiers.Absolute(entry ?? ".", root), display);

    /// <summary>Whether there is no error.</summary>
    public bool Succeeded => !Diagnostics.Any(diagnostic => diagnostic.Severity == Severity.Error);

    /// <summary>The findings, in the order of file and line.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    internal Func<string, string> Display { get; }

    /// <summary>
    /// The findings as an array of <c>{ code, severity, file, line, column, message, fix, source, notes }</c>, with paths from the working
    /// directory.
    /// </summary>
    public string ToJson() => JsonReport.Write(json => json.WriteFindings(null, Diagnostics, Display));

    /// <summary>The findings as a SARIF 2.1.0 log.</summary>
    public string ToSarif() => JsonReport.Write(json => new SarifReport(json, _root, _entry, Display).Write(Diagnostics));
}
