namespace Weft.Resolution;

/// <summary>
/// Matches paths written with <c>/</c> against <c>*</c>, <c>**</c>, <c>?</c>, <c>[a-z]</c> and <c>{a,b}</c>.
/// FileSystemGlobbing knows only the first two, and a <c>sideEffects</c> pattern that is misread drops code.
/// </summary>
internal sealed class Glob
{
    private const int MostAlternatives = 1024;

    private readonly List<string[]> _alternatives = [];
    private readonly bool _hasGroups,
        _ignoresCase;

    /// <param name="pattern">The pattern.</param>
    /// <param name="hasGroups">Whether brackets and braces are special, which in a tsconfig they are not.</param>
    /// <param name="ignoresCase">Whether the disk does.</param>
    public Glob(string pattern, bool hasGroups, bool ignoresCase = false)
    {
        (_hasGroups, _ignoresCase) = (hasGroups, ignoresCase);
        Stack<string> pending = new();
        pending.Push(pattern);
        for (int made = 0; pending.TryPop(out string? next); )
        {
            int close = hasGroups ? next.IndexOf('}') : -1;
            int open = close < 0 ? -1 : next.LastIndexOf('{', close);
            if (open < 0)
            {
                _alternatives.Add(next.Split('/'));
                continue;
            }
            foreach (string choice in next[(open + 1)..close].Split(','))
            {
                if (++made > MostAlternatives)
                {
                    // Matching too much only keeps code that could have gone.
                    _alternatives =
                    [
                        ["**"],
                    ];
                    return;
                }
                pending.Push(string.Concat(next.AsSpan(0, open), choice, next.AsSpan(close + 1)));
            }
        }
    }

    public bool Matches(ReadOnlySpan<char> path)
    {
        foreach (string[] segments in _alternatives)
        {
            if (MatchesPath(segments, path))
                return true;
        }
        return false;
    }

    // Here and within a name, only the latest star ever takes more, which keeps the time quadratic at worst.
    private bool MatchesPath(string[] segments, ReadOnlySpan<char> path)
    {
        int next = 0,
            afterStar = -1,
            starEnd = 0;
        for (int at = 0; at <= path.Length; )
        {
            ReadOnlySpan<char> name = SegmentAt(path, at);
            if (next < segments.Length && segments[next] == "**")
                (afterStar, starEnd) = (++next, at);
            else if (next < segments.Length && MatchesName(segments[next], name))
                (next, at) = (next + 1, at + name.Length + 1);
            else if (afterStar < 0)
                return false;
            else
                (next, at) = (afterStar, starEnd += SegmentAt(path, starEnd).Length + 1);
        }
        while (next < segments.Length && segments[next] == "**")
            next++;
        return next == segments.Length;
    }

    private static ReadOnlySpan<char> SegmentAt(ReadOnlySpan<char> path, int at) =>
        path[at..].IndexOf('/') is >= 0 and int length ? path.Slice(at, length) : path[at..];

    private bool MatchesName(ReadOnlySpan<char> pattern, ReadOnlySpan<char> name)
    {
        int next = 0,
            afterStar = -1,
            starEnd = 0;
        for (int at = 0; at < name.Length; )
        {
            if (pattern[next..].StartsWith('*'))
                (afterStar, starEnd) = (++next, at);
            else if (MatchCharacter(pattern[next..], name[at]) is > 0 and int used)
                (next, at) = (next + used, at + 1);
            else if (afterStar < 0)
                return false;
            else
                (next, at) = (afterStar, ++starEnd);
        }
        return !pattern[next..].ContainsAnyExcept('*');
    }

    /// <summary>How much of the pattern matches the character: 0 if it does not.</summary>
    private int MatchCharacter(ReadOnlySpan<char> pattern, char c)
    {
        if (pattern.IsEmpty)
            return 0;
        char twin =
            !_ignoresCase ? c
            : char.IsUpper(c) ? char.ToLowerInvariant(c)
            : char.ToUpperInvariant(c);
        int close = _hasGroups && pattern[0] == '[' ? pattern.IndexOf(']') : -1;
        if (close < 2)
            return pattern[0] == '?' || pattern[0] == c || pattern[0] == twin ? 1 : 0;

        bool isNegated = pattern[1] is '!' or '^',
            isListed = false;
        for (int i = isNegated ? 2 : 1; i < close; i++)
        {
            char low = pattern[i],
                high = i + 2 < close && pattern[i + 1] == '-' ? pattern[i += 2] : low;
            isListed |= (low <= c && c <= high) || (low <= twin && twin <= high);
        }
        return isListed != isNegated ? close + 1 : 0;
    }
}
