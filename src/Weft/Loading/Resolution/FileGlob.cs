using Weft.Files;

namespace Weft.Resolution;

/// <summary>A pattern of <c>import.meta.glob</c>, below the folder that its fixed start names. It has the groups of ksh, such as <c>!(a|b)</c>.</summary>
internal sealed class FileGlob
{
    private const int MostEntries = 500_000;

    private readonly string _pattern;
    private readonly bool _ignoresCase;
    private readonly Glob _start;
    private readonly (char Operator, FileGlob[] Choices, FileGlob After)? _group;

    public FileGlob(string pattern, bool ignoresCase)
    {
        (_pattern, _ignoresCase) = (pattern = ignoresCase ? pattern.ToLowerInvariant() : pattern, ignoresCase);
        int start = pattern.Length;
        if (FindGroup(pattern) is var (open, close))
        {
            start = open > 0 && pattern[open - 1] is '@' or '?' or '*' or '+' or '!' ? open - 1 : open;
            FileGlob[] choices = [.. pattern[(open + 1)..close].Split('|').Select(choice => new FileGlob(choice, ignoresCase))];
            _group = (pattern[start], choices, new FileGlob(pattern[(close + 1)..], ignoresCase));
        }
        _start = new Glob(pattern[..start], hasGroups: true);
    }

    /// <summary>The length of the leading folders that hold no wildcard, with their last slash.</summary>
    public static int FixedLength(string pattern)
    {
        int wildcard = pattern.AsSpan().IndexOfAny("*?[{") is >= 0 and var found ? found : pattern.Length;
        return pattern.AsSpan(0, Math.Min(wildcard, FindGroup(pattern)?.Open ?? wildcard)).LastIndexOf('/') + 1;
    }

    public bool Matches(string path) => MatchesFrom(_ignoresCase ? path.ToLowerInvariant() : path);

    /// <summary>The paths from a folder of the files that match. Hidden ones, and those of packages, must be asked for.</summary>
    /// <exception cref="IOException">There are too many to look at.</exception>
    public List<string> FindUnder(Folder top, bool isExhaustive)
    {
        List<string> found = [];
        HashSet<Folder> open = [];
        int seen = 0;
        bool IsPassedOver(string name) =>
            !isExhaustive && (name == "node_modules" || (name[0] == '.' && !$"/{_pattern}".Contains("/.", StringComparison.Ordinal)));
        void Walk(Folder folder, string prefix, int depth)
        {
            if (depth < 0 || !open.Add(folder))
                return;
            foreach (FolderEntry entry in folder.Entries().Where(entry => !IsPassedOver(entry.Name)))
            {
                if (++seen > MostEntries)
                    throw new IOException($"a pattern in it leads to more than {MostEntries} files");
                if (entry.AsFolder is { } inner)
                    Walk(inner, $"{prefix}{entry.Name}/", depth - 1);
                else if (entry.AsFile is not null && Matches(prefix + entry.Name))
                    found.Add(prefix + entry.Name);
            }
            open.Remove(folder);
        }
        Walk(top, "", _pattern.Contains("**", StringComparison.Ordinal) ? int.MaxValue : _pattern.Count('/'));
        return found;
    }

    /// <summary>Brackets with no operator and no choice, as in <c>routes/(shop)/*</c>, are part of a name.</summary>
    private static (int Open, int Close)? FindGroup(string pattern)
    {
        for (int open = -1; (open = pattern.IndexOf('(', open + 1)) >= 0 && pattern.IndexOf(')', open) is >= 0 and var close; )
        {
            if (pattern.AsSpan(open..close).Contains('|') || (open > 0 && pattern[open - 1] is '@' or '?' or '*' or '+' or '!'))
                return (open, close);
        }
        return null;
    }

    private bool MatchesFrom(ReadOnlySpan<char> path)
    {
        if (_group is not var (op, choices, after))
            return _start.Matches(path);
        for (int start = 0; start <= path.Length; start++)
        {
            if (!_start.Matches(path[..start]))
                continue;
            for (int end = start; end <= path.Length && (end == start || path[end - 1] != '/'); end++)
            {
                if (after.MatchesFrom(path[end..]) && MatchesGroup(op, choices, path[start..end].ToString()))
                    return true;
            }
        }
        return false;
    }

    private static bool MatchesGroup(char op, FileGlob[] choices, string text)
    {
        bool IsChoice(string part) => Array.Exists(choices, choice => choice.MatchesFrom(part));
        if (op is not ('*' or '+'))
            return op == '!' ? !IsChoice(text) : IsChoice(text) || (op == '?' && text == "");
        List<int> ends = [0];
        for (int end = 1; end <= text.Length; end++)
        {
            if (ends.Exists(start => IsChoice(text[start..end])))
                ends.Add(end);
        }
        return ends[^1] == text.Length && (op == '*' || text != "");
    }
}
