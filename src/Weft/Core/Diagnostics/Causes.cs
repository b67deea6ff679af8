namespace Weft.Diagnostics;

/// <summary>Folds the diagnostics that one change would mend into one, so that 79 imports of a missing package are one error.</summary>
internal static class Causes
{
    private const int MostPlaces = 3;

    public static List<Diagnostic> Fold(IEnumerable<Diagnostic> diagnostics) =>
        [.. diagnostics.GroupBy(KeyOf).Select(same => Join([.. same]))];

    /// <summary>Two syntax errors are two mistakes even if they read alike. Where there is a fix, the same words mean the same one.</summary>
    private static object KeyOf(Diagnostic diagnostic) =>
        diagnostic.Cause is not null ? (diagnostic.Code, diagnostic.Severity, diagnostic.Cause)
        : diagnostic is { Location: not null, Fix: not null } ? (diagnostic.Code, diagnostic.Severity, diagnostic.Message, diagnostic.Fix)
        : diagnostic;

    private static Diagnostic Join(List<Diagnostic> same)
    {
        Diagnostic first = same[0];
        int others = same.Count - 1;
        if (others == 0)
            return first;
        List<DiagnosticNote> notes =
        [
            .. first.Notes,
            .. same.Skip(1).Take(MostPlaces).Select(other => new DiagnosticNote("The same cause is here", other.Location)),
        ];
        if (others > MostPlaces)
            notes.Add(new DiagnosticNote($"And in {others - MostPlaces} more"));
        return new Diagnostic(first.Code, first.Severity, $"{first.Message} ({same.Count} places)", first.Location, first.Fix, notes);
    }
}
