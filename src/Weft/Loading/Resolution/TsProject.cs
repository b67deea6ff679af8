namespace Weft.Resolution;

/// <summary>A tsconfig.json's options, the files that it claims, and the tsconfig files that it refers to.</summary>
internal sealed record TsProject(TsConfig Config, List<Glob> Included, List<Glob> Excluded, HashSet<string> Files, List<string> References)
{
    public bool Covers(string file) => Files.Contains(file) || (AnyMatches(Included, file) && !AnyMatches(Excluded, file));

    private static bool AnyMatches(List<Glob> globs, string file)
    {
        foreach (Glob glob in globs)
        {
            if (glob.Matches(Specifiers.WithSlashes(file)))
                return true;
        }
        return false;
    }
}
