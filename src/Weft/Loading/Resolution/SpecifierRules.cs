namespace Weft.Resolution;

/// <summary>The user's aliases and external patterns, both of which look at the specifier's text alone.</summary>
internal sealed class SpecifierRules
{
    private readonly List<string[]> _externals = [];

    public SpecifierRules(GraphOptions options)
    {
        foreach ((string name, string target) in options.Alias)
            Aliases.Add((name, target));
        if (Aliases.Count > 1)
            Aliases.Sort(static (a, b) => b.Name.Length - a.Name.Length);
        foreach (string pattern in options.External)
        {
            _externals.Add(pattern.Split('*'));
            if (!pattern.Contains('*') && !Specifiers.IsPath(pattern))
                _externals.Add([pattern.TrimEnd('/') + "/", ""]);
        }
    }

    /// <summary>Longest name first.</summary>
    public List<(string Name, string Target)> Aliases { get; } = [];

    public string? ApplyAlias(string specifier)
    {
        foreach ((string name, string target) in Aliases)
        {
            if (!specifier.StartsWith(name, StringComparison.Ordinal))
                continue;
            if (specifier.Length == name.Length)
                return target;
            if (name.EndsWith('/') || specifier[name.Length] == '/')
                return string.Concat(target.AsSpan().TrimEnd('/'), specifier.AsSpan(name.AsSpan().TrimEnd('/').Length));
        }
        return null;
    }

    public bool IsExternal(string specifier)
    {
        foreach (string[] parts in _externals)
        {
            if (Wildcards.Match(parts, specifier))
                return true;
        }
        return false;
    }
}
