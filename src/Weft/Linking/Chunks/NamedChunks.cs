using Weft.Resolution;

namespace Weft.Linking;

/// <summary>
/// The chunks that <c>--chunk NAME=PATTERN</c> asks for. Each takes the modules that match and all that those need, so it imports nothing
/// of the program, and keeps its hash while that changes.
/// </summary>
internal static class NamedChunks
{
    /// <summary>The modules of each, those that others need first. No two can then import each other.</summary>
    public static List<(string Name, List<Unit> Units)> Gather(Link link, List<Unit> units, Func<Unit, List<Unit>> needsOf)
    {
        List<Unit> WithNeeds(IEnumerable<Unit> start, HashSet<Unit> seen)
        {
            List<Unit> all = [.. start.Where(seen.Add)];
            for (int i = 0; i < all.Count; i++)
                all.AddRange(needsOf(all[i]).Where(seen.Add));
            return all;
        }
        HashSet<Unit> taken = [];
        return
        [
            .. link
                .Settings.NamedChunks.Select(chunk =>
                    (Name: chunk.Key, Matches: units.FindAll(unit => !unit.IsEntry && Matches(chunk.Value, link.Display(unit))))
                )
                .OrderBy(chunk => WithNeeds(chunk.Matches, []).Count)
                .ThenBy(chunk => chunk.Name, StringComparer.Ordinal)
                .Select(chunk => (chunk.Name, Units: WithNeeds(chunk.Matches, taken)))
                .Where(chunk => chunk.Units.Count > 0),
        ];
    }

    /// <summary>A pattern names a package, or a path from the working folder and all below it.</summary>
    private static bool Matches(string patterns, string path)
    {
        string inPackage = path[
            (path.LastIndexOf("node_modules/", StringComparison.Ordinal) is >= 0 and var start ? start + "node_modules/".Length : 0)..
        ];
        return patterns
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(pattern => (pattern.StartsWith("./", StringComparison.Ordinal) ? pattern[2..] : pattern).TrimEnd('/'))
            .SelectMany(pattern => (string[])[pattern, pattern + "/*"])
            .Any(pattern => Wildcards.Match(pattern.Split('*'), path) || Wildcards.Match(pattern.Split('*'), inPackage));
    }
}
