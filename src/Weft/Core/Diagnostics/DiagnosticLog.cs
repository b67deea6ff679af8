namespace Weft.Diagnostics;

/// <summary>Collects diagnostics from any thread, and gives them back in an order that does not depend on timing.</summary>
internal sealed class DiagnosticLog
{
    private readonly List<Diagnostic> _items = [];

    public bool HasErrors { get; private set; }

    public void Add(Diagnostic diagnostic)
    {
        lock (_items)
        {
            _items.Add(diagnostic);
            HasErrors |= diagnostic.Severity == Severity.Error;
        }
    }

    public void AddRange(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (Diagnostic diagnostic in diagnostics)
            Add(diagnostic);
    }

    public IReadOnlyList<Diagnostic> ToSortedList()
    {
        lock (_items)
        {
            if (_items.Count == 0)
                return [];
            List<Diagnostic> sorted = [.. _items];
            sorted.Sort(Compare);
            return [.. sorted.Where((item, i) => i == 0 || Compare(sorted[i - 1], item) != 0)];
        }
    }

    private static int Compare(Diagnostic a, Diagnostic b)
    {
        int order = string.CompareOrdinal(a.Location?.File, b.Location?.File);
        if (order == 0)
            order = (a.Location?.Line ?? 0) - (b.Location?.Line ?? 0);
        if (order == 0)
            order = (a.Location?.Column ?? 0) - (b.Location?.Column ?? 0);
        if (order == 0)
            order = string.CompareOrdinal(a.Code, b.Code);
        return order != 0 ? order : string.CompareOrdinal(a.Message, b.Message);
    }
}
