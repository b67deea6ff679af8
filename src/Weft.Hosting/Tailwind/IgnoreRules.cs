using Weft.Resolution;

namespace Weft.Hosting.Tailwind;

/// <summary>The rules of a <c>.gitignore</c> and of those above it: https://git-scm.com/docs/gitignore</summary>
internal sealed class IgnoreRules
{
    private readonly List<(Glob Pattern, bool IsNegated, bool IsForFolders)> _rules = [];
    private readonly IgnoreRules? _above;
    private readonly int _folderLength;

    public IgnoreRules(string folder, string text, IgnoreRules? above)
    {
        (_folderLength, _above) = (Path.TrimEndingDirectorySeparator(Path.Join(folder, "_")).Length - 1, above);
        foreach (string line in text.Split('\n').Select(line => line.TrimEnd()).Where(line => line is not ("" or ['#', ..])))
        {
            string pattern = (line[0] == '!' ? line[1..] : line).TrimEnd('/').Replace("\\", "", StringComparison.Ordinal);
            // A slash anywhere but at the end ties it to this folder. "a/**" is all that is inside, and not the folder itself.
            pattern = pattern.Contains('/', StringComparison.Ordinal) ? pattern.TrimStart('/') : "**/" + pattern;
            _rules.Add(
                (
                    new Glob(pattern.EndsWith("/**", StringComparison.Ordinal) ? pattern + "/*" : pattern, hasGroups: true),
                    line[0] == '!',
                    line[^1] == '/'
                )
            );
        }
    }

    public bool Ignores(string path, bool isFolder)
    {
        string relative = Specifiers.WithSlashes(path[_folderLength..]);
        int last = _rules.FindLastIndex(rule => (isFolder || !rule.IsForFolders) && rule.Pattern.Matches(relative));
        return last >= 0 ? !_rules[last].IsNegated : _above?.Ignores(path, isFolder) == true;
    }
}
