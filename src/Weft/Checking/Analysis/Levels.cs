using Weft.Diagnostics;
using Weft.Graph;
using Weft.Text;

namespace Weft.Analysis;

/// <summary>Decides which findings are shown, and how much each matters.</summary>
internal sealed class Levels(CheckOptions options, ModuleGraph graph)
{
    /// <summary>The second is about bundling, and no fault of the program's.</summary>
    private static readonly string[] OffByDefault = [Catalogue.BlockingAwait.Code, Catalogue.UnknownSpecifier.Code];

    /// <summary>Whether a finding of this kind could be shown.</summary>
    public bool IsOn(DiagnosticKind kind) =>
        !options.Allow.Contains(kind.Code) && (!OffByDefault.Contains(kind.Code) || ChosenFor(kind.Code) is not null);

    public IEnumerable<Diagnostic> Apply(IEnumerable<Diagnostic> findings) =>
        from finding in findings
        let chosen = ChosenFor(finding.Code)
        where
            chosen is not null
            || !(
                options.Allow.Contains(finding.Code)
                || OffByDefault.Contains(finding.Code)
                || (finding.Severity != Severity.Error && IsInNodeModules(finding))
            )
        where !IsSilenced(finding, graph)
        select finding.As(chosen ?? finding.Severity);

    public static void Validate(CheckOptions options, DiagnosticLog log)
    {
        foreach (string code in options.Allow.Concat(options.Warn).Concat(options.Deny).Where(code => !Catalogue.Codes.Contains(code)))
        {
            log.Add(
                Catalogue.InvalidOption.Anywhere(
                    $"There is no code \"{code}\"",
                    Suggestions.Closest(code, Catalogue.Codes) is { } near ? $"Did you mean \"{near}\"?" : null
                )
            );
        }
    }

    public static bool IsInNodeModules(Diagnostic finding) =>
        finding.Location?.File.Contains($"{Path.DirectorySeparatorChar}node_modules{Path.DirectorySeparatorChar}", StringComparison.Ordinal)
        == true;

    public static bool IsSilenced(Diagnostic finding, ModuleGraph graph) =>
        finding.Location is { } location
        && graph.SourceAt(location.File) is { } source
        && Suppressions.Covers(source, source.LineStarts[location.Line - 1], finding.Code);

    private Severity? ChosenFor(string code) =>
        options.Deny.Contains(code) ? Severity.Error
        : options.Warn.Contains(code) ? Severity.Warning
        : null;
}
