namespace Weft.Resolution;

/// <summary>
/// A specifier that is computed at run time, such as <c>`./locales/${lang}.json`</c>, as literal parts with wildcards between.
/// </summary>
internal sealed class SpecifierPattern
{
    public const int MostMatches = 10_000;

    private readonly List<string> _parts = [];
    private readonly string _query = "";
    private readonly bool _hasExtension;

    public SpecifierPattern(IReadOnlyList<string> parts)
    {
        for (int i = 0; i < parts.Count; i++)
        {
            // Two wildcards side by side are one.
            if (parts[i] != "" || i == 0 || i == parts.Count - 1)
                _parts.Add(parts[i]);
        }
        if (_parts.Count == 0)
            _parts.Add("");
        Sample = string.Join('*', _parts);
        if (_parts[^1].IndexOf('?') is >= 0 and int query)
            (_parts[^1], _query) = (_parts[^1][..query], _parts[^1][query..]);
        _hasExtension = Path.HasExtension(_parts[^1]);

        for (int i = 1; i < _parts.Count && Depth != int.MaxValue; i++)
        {
            Depth = _parts[i - 1].EndsWith('/') ? int.MaxValue : Depth + _parts[i].AsSpan().Count('/');
        }
    }

    /// <summary>The fixed start.</summary>
    public string Prefix => _parts[0];

    /// <summary>The pattern with a star for each wildcard.</summary>
    public string Sample { get; }

    /// <summary>How many folders a match can lie below the prefix.</summary>
    public int Depth { get; }

    /// <summary>Keeps the candidates that fit and that resolve; see <see cref="Resolver.ResolvePattern"/>.</summary>
    public List<PatternMatch>? Expand(
        PatternCandidates search,
        IEnumerable<string> candidates,
        Func<string, Resolution> resolve,
        out string? problem
    )
    {
        problem = null;
        if (Prefix is "" or "/" or "." or "..")
        {
            problem = "The specifier does not start with a fixed folder or package name, so it could be anything.";
            return null;
        }
        if (_parts.Count == 1)
            return resolve(Sample) is { IsResolved: true } only ? [new(Sample, only)] : [];

        // With every package external, a prefix may still belong to the project's own "paths".
        bool seemsExternal = resolve(Sample).Kind == ResolutionKind.External;
        List<PatternMatch> matches = [];
        List<PatternMatch> others = [];
        HashSet<string> seen = [];
        foreach (string candidate in candidates)
        {
            if (!Wildcards.MatchByFolder(_parts, candidate) || !seen.Add(candidate))
                continue;
            Resolution target = resolve(candidate + _query);
            if (IsWanted(target) && !(seemsExternal && target.Kind == ResolutionKind.External))
                (IsLikely(target) ? matches : others).Add(new(candidate + _query, target));
            if (matches.Count <= MostMatches)
                continue;
            problem = $"\"{Sample}\" matches more than the limit of 10,000 specifiers.";
            return null;
        }

        // With no fixed extension, `./pages/${name}` means the code there. A folder with none is meant whole: `./img/${name}`.
        if (matches.Count == 0 && others.Count <= MostMatches)
            matches = others;
        if (matches.Count == 0 && seemsExternal)
            return null;
        if (search.HasGivenUp)
            problem = $"\"{Sample}\" would need a search through more than the limit of 500,000 files.";
        else if (matches.Count == 0 && !search.HasFoundStart)
            problem = $"\"{Prefix}\" is not the start of a folder or an installed package that can be searched.";
        matches.Sort(static (a, b) => string.CompareOrdinal(a.Specifier, b.Specifier));
        return problem is null ? matches : null;
    }

    private static bool IsWanted(Resolution target) =>
        target.Kind != ResolutionKind.File
            ? target.IsResolved
            : !FileExtensions.IsDeclaration(target.Path) && Path.GetExtension(target.Path.AsSpan()) is not ".map";

    private bool IsLikely(Resolution target) =>
        target.Kind != ResolutionKind.File || _hasExtension || FileExtensions.IsCodeOrJson(target.Path);
}
