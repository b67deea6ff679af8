namespace Weft.Packages.Trees;

/// <summary>What each package is there for. It is "dev" if every way to it leads through a devDependency, and so on.</summary>
internal sealed class Uses(PackageTree tree)
{
    private readonly HashSet<PackageNode> _withoutDev = [.. tree.Reach(dependency => !dependency.IsDev)];
    private readonly HashSet<PackageNode> _withoutOptional = [.. tree.Reach(dependency => !dependency.IsOptional)];
    private readonly HashSet<PackageNode> _withoutEither = [.. tree.Reach(dependency => !dependency.IsDev && !dependency.IsOptional)];
    private readonly HashSet<PackageNode> _withoutPeers = [.. tree.Reach(dependency => !dependency.IsPeer)];

    public IEnumerable<string> FlagsOf(PackageNode node)
    {
        if (!_withoutDev.Contains(node))
            yield return "dev";
        if (!_withoutOptional.Contains(node))
            yield return "optional";
        if (_withoutDev.Contains(node) && _withoutOptional.Contains(node) && !_withoutEither.Contains(node))
            yield return "devOptional";
        if (!_withoutPeers.Contains(node))
            yield return "peer";
    }
}
