namespace Weft.Text;

/// <summary>Finds the word that somebody probably meant.</summary>
internal static class Suggestions
{
    public static string? Closest(string typed, IEnumerable<string> candidates)
    {
        string? best = null;
        int bestDistance = Math.Min(typed.Length / 3, 3) + 1;
        foreach (string candidate in candidates.Order(StringComparer.Ordinal))
        {
            if (candidate == typed || Math.Abs(candidate.Length - typed.Length) >= bestDistance)
                continue;
            int distance = Distance(typed.ToUpperInvariant(), candidate.ToUpperInvariant());
            if (distance < bestDistance)
                (best, bestDistance) = (candidate, distance);
        }
        return best;
    }

    /// <summary>Edit distance in which swapping two neighbours is one edit.</summary>
    private static int Distance(string a, string b)
    {
        int[] older = new int[b.Length + 1],
            previous = [.. Enumerable.Range(0, b.Length + 1)],
            row = new int[b.Length + 1];
        for (int i = 1; i <= a.Length; i++)
        {
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(Math.Min(previous[j], row[j - 1]) + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
            }
            (older, previous, row) = (previous, row, older);
        }
        return previous[b.Length];
    }
}
