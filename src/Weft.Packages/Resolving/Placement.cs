using Weft.Packages.Manifests;
using Weft.Packages.Trees;

namespace Weft.Packages.Resolving;

/// <summary>Judges where in the tree a package can go without taking another's dependency from it.</summary>
internal sealed class Placement(PackageTree tree)
{
    private readonly Dictionary<string, List<Dependency>> _byName = [];

    public void Register(PackageNode node)
    {
        foreach (Dependency dependency in node.Dependencies.Values)
        {
            if (!_byName.TryGetValue(dependency.Name, out List<Dependency>? known))
                _byName[dependency.Name] = known = [];
            known.Add(dependency);
        }
    }

    /// <summary>The dependencies that would be met by a package of this name in the node_modules of <paramref name="holder"/>.</summary>
    public IEnumerable<Dependency> Affected(string name, PackageNode holder)
    {
        PackageNode? seen = holder.Find(name);
        return (_byName.GetValueOrDefault(name) ?? []).Where(dependency =>
            dependency.From.IsInTree && dependency.From.IsWithin(holder) && dependency.To == seen
        );
    }

    /// <summary>The nearest package from <paramref name="start"/> that may have a child of this name: one that has it as a peer may not.</summary>
    public static PackageNode Nearest(PackageNode start, string name) =>
        !start.IsFolder && start.Dependencies.GetValueOrDefault(name) is { IsPeer: true } ? Nearest(start.Parent!, name) : start;

    /// <summary>
    /// The dependencies on a name that no copy further down can meet: the holder's own, and the peers of the children that must stay with it.
    /// </summary>
    public List<Dependency> Binding(string name, PackageNode holder) =>
        [
            .. Affected(name, holder)
                .Where(dependency =>
                    !dependency.IsGivenUp && Nearest(dependency.From, name) == holder && IsHeld(dependency.From, holder, [])
                ),
        ];

    /// <summary>The highest holder for the package that meets a dependency, where its peers can go too; null if even the nearest will not do.</summary>
    public PackageNode? Highest(Dependency dependency, Dictionary<string, PackageNode> peerSet)
    {
        PackageNode candidate = peerSet[dependency.Name];
        PackageNode? best = null;
        for (PackageNode? holder = Nearest(dependency.From, dependency.Name); holder is not null; holder = holder.Above)
        {
            if (Nearest(holder, dependency.Name) != holder)
                continue;
            // As in npm, a package that others use is not taken back a version only to save a copy.
            bool isDowngrade =
                best is not null
                && !dependency.IsPeer
                && Versions.IsNewer(holder.Children.GetValueOrDefault(candidate.Name)?.Version, candidate.Version);
            if (isDowngrade || !Fits(candidate, holder) || !PeersFit(candidate, holder, dependency.From, peerSet, [candidate.Name]))
                break;
            best = holder;
            // The package that is there now would hide one further up.
            if (holder.Children.ContainsKey(dependency.Name))
                break;
        }
        return best;
    }

    public bool Fits(PackageNode candidate, PackageNode holder)
    {
        if (
            holder.Children.GetValueOrDefault(candidate.Name) is { } present
            && (present.IsBundled || (present.Target is not null && holder == tree.Root && tree.Workspaces.ContainsKey(present.Name)))
        )
            return false;
        return Affected(candidate.Name, holder)
            .All(other => other.Accepts(candidate) || !(other.IsMet || Nearest(other.From, other.Name) == holder));
    }

    /// <summary>Whether a child must be in this holder: the holder needs it, or it is the peer of one that must.</summary>
    private bool IsHeld(PackageNode node, PackageNode holder, HashSet<PackageNode> seen) =>
        node == holder
        || node.Parent != holder
        || (
            seen.Add(node)
            && Affected(node.Name, holder)
                .Any(user => user.IsMet && Nearest(user.From, node.Name) == holder && IsHeld(user.From, holder, seen))
        );

    private bool PeersFit(
        PackageNode node,
        PackageNode holder,
        PackageNode user,
        Dictionary<string, PackageNode> peerSet,
        HashSet<string> seen
    )
    {
        foreach (Dependency peer in node.Dependencies.Values.Where(dependency => dependency.IsPeer))
        {
            PackageNode? visible = holder.Find(peer.Name),
                chosen = peerSet.GetValueOrDefault(peer.Name);
            if (!seen.Add(peer.Name))
                continue;
            // A plugin and its user must get the same host, even where another would be in range:
            //   user needs host@1 and plugin; plugin's peer is host@*; the root has host@2.
            bool isShared = chosen is null || !user.Dependencies.ContainsKey(peer.Name) || IsSame(visible, chosen);
            if (visible is null ? peer.IsOptional && isShared : peer.Accepts(visible) && isShared)
                continue;
            if (chosen is null || !peer.Accepts(chosen))
                return false;
            PackageNode place = Nearest(holder, peer.Name);
            if (!Fits(chosen, place) || !PeersFit(chosen, place, user, peerSet, seen))
                return false;
        }
        return true;
    }

    public static bool IsSame(PackageNode? left, PackageNode right) =>
        left is not null && (left.PackageName, left.Version, left.Target) == (right.PackageName, right.Version, right.Target);
}
