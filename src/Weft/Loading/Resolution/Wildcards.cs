namespace Weft.Resolution;

/// <summary>Matches specifiers against literal parts that have a wildcard between each two.</summary>
internal static class Wildcards
{
    /// <summary>Matches with wildcards that take any text.</summary>
    public static bool Match(string[] parts, ReadOnlySpan<char> text)
    {
        if (parts.Length == 1)
            return text.SequenceEqual(parts[0]);
        if (!TryCapture(parts[0], parts[^1], text, out text))
            return false;
        foreach (string part in parts.AsSpan(1, parts.Length - 2))
        {
            int found = text.IndexOf(part);
            if (found < 0)
                return false;
            text = text[(found + part.Length)..];
        }
        return true;
    }

    /// <summary>Matches with wildcards that take a <c>/</c> only if they directly follow one.</summary>
    public static bool MatchByFolder(IReadOnlyList<string> parts, string text)
    {
        if (!text.StartsWith(parts[0], StringComparison.Ordinal))
            return false;
        var reached = new bool[text.Length + 1];
        reached[parts[0].Length] = true;
        for (int i = 1; i < parts.Count; i++)
        {
            bool crossesFolders = parts[i - 1].EndsWith('/'),
                isOpen = false;
            var next = new bool[text.Length + 1];
            for (int at = 0; at <= text.Length; at++)
            {
                isOpen |= reached[at];
                if (isOpen && text.AsSpan(at).StartsWith(parts[i]))
                    next[at + parts[i].Length] = true;
                if (!crossesFolders && at < text.Length && text[at] == '/')
                    isOpen = false;
            }
            reached = next;
        }
        return reached[text.Length];
    }

    /// <summary>Gives what stands between a prefix and a suffix.</summary>
    public static bool TryCapture(
        ReadOnlySpan<char> prefix,
        ReadOnlySpan<char> suffix,
        ReadOnlySpan<char> text,
        out ReadOnlySpan<char> captured
    )
    {
        bool matches = text.Length >= prefix.Length + suffix.Length && text.StartsWith(prefix) && text.EndsWith(suffix);
        captured = matches ? text[prefix.Length..^suffix.Length] : [];
        return matches;
    }

    /// <summary>Matches a key that has exactly one <c>*</c>.</summary>
    public static bool TryCapture(string key, ReadOnlySpan<char> text, out ReadOnlySpan<char> captured)
    {
        int star = key.IndexOf('*');
        return TryCapture(key.AsSpan(0, star), key.AsSpan(star + 1), text, out captured);
    }
}
