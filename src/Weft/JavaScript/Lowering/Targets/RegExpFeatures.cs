using System.Text;
using Weft.Targets;

namespace Weft.Lowering;

/// <summary>Finds what a valid regular expression uses that came after ES2015.</summary>
internal static class RegExpFeatures
{
    /// <summary>The first feature that a literal uses and the target lacks, with its name for a message.</summary>
    public static (Feature Feature, string Name)? FindLacked(byte[] literal, Func<Feature, bool> lacks)
    {
        foreach ((Feature Feature, string) used in UsedBy(Encoding.UTF8.GetString(literal)))
        {
            if (lacks(used.Feature))
                return used;
        }
        return null;
    }

    private static IEnumerable<(Feature, string)> UsedBy(string literal)
    {
        int end = literal.LastIndexOf('/');
        string flags = literal[(end + 1)..];
        foreach (char flag in flags)
        {
            Feature feature = flag switch
            {
                'u' => Feature.RegExpUnicode,
                's' => Feature.RegExpDotAll,
                'd' => Feature.RegExpIndices,
                'v' => Feature.RegExpSets,
                _ => Feature.Es2015,
            };
            yield return (feature, $"the flag {flag}");
        }
        HashSet<string> names = [];
        for (int i = 1, classes = 0; i < end; i++)
        {
            if (literal[i] == '\\')
            {
                if (literal[++i] is 'p' or 'P' && flags.AsSpan().ContainsAny('u', 'v'))
                    yield return (Feature.RegExpProperties, "Unicode properties");
            }
            else if (literal[i] is '[' or ']')
            {
                // Classes only nest under the flag v.
                classes =
                    literal[i] == ']' ? Math.Max(classes - 1, 0)
                    : flags.Contains('v') ? classes + 1
                    : 1;
            }
            else if (classes == 0 && literal[i] == '(' && literal[i + 1] == '?' && literal[i + 2] is not (':' or '=' or '!'))
            {
                yield return literal[i + 2] != '<' ? (Feature.RegExpModifiers, "modifiers")
                : literal[i + 3] is '=' or '!' ? (Feature.RegExpLookbehind, "lookbehind")
                : names.Add(literal[i..literal.IndexOf('>', i)]) ? (Feature.RegExpNamedGroups, "named groups")
                : (Feature.RegExpDuplicateNames, "groups that share a name");
            }
        }
    }
}
