using Weft.Packages.Manifests;
using Weft.Packages.Trees;

namespace Weft.Packages.Resolving;

/// <summary>
/// Meets each unmet dependency of a tree and leaves the rest as it is. Like npm, it goes from the root outwards in the order of names, and
/// puts each package as high as it can go. Downloads run ahead, and never change the order.
/// </summary>
internal sealed class Resolver(PackageTree tree, Candidates candidates, List<string> warnings, Action<int> onProgress)
{
    /// <summary>Real trees settle after two or three. Only peers that exclude each other keep taking each other's place.</summary>
    private const int MostReplacements = 40;

    private readonly Placement _placement = new(tree);
    private readonly HashSet<PackageNode> _known = [],
        _queued = [];
    private readonly PriorityQueue<PackageNode, (int Depth, string Location)> _queue = new(
        Comparer<(int Depth, string Location)>.Create(
            (left, right) => left.Depth != right.Depth ? left.Depth - right.Depth : Names.Order.Compare(left.Location, right.Location)
        )
    );
    private readonly Dictionary<string, int> _replacements = [];
    private readonly Dictionary<Dependency, InstallException> _absent = [];
    private int _placed;

    public static bool IsOpen(Dependency dependency) => !dependency.IsGivenUp && !dependency.From.IsBundled && !dependency.IsMet;

    public async Task Run()
    {
        tree.Reach(dependency => dependency.IsMet).ForEach(Enqueue);
        while (_queue.TryDequeue(out PackageNode? node, out _))
        {
            _queued.Remove(node);
            foreach (Dependency dependency in node.Dependencies.Values.OrderBy(dependency => dependency.Name, Names.Order))
            {
                if (node.IsInTree && IsOpen(dependency))
                    await TryMeet(dependency);
                if (node.IsInTree && dependency.To is { } to && !_known.Contains(to))
                    Enqueue(to);
            }
        }
        DropIncomplete();
        Prune();
    }

    private void Enqueue(PackageNode node)
    {
        if (_known.Add(node))
            _placement.Register(node);
        if (node.Target is { } target && !_known.Contains(target))
        {
            target.Overrides ??= node.Overrides;
            Enqueue(target);
        }
        if (_queued.Add(node))
            _queue.Enqueue(node, (node.Depth, node.Location));
        foreach (Dependency dependency in node.Dependencies.Values.Where(IsOpen))
            candidates.Expect(dependency);
    }

    private async Task TryMeet(Dependency dependency)
    {
        try
        {
            await Meet(dependency);
        }
        catch (InstallException error) when (error.IsAbsence)
        {
            // Whether it matters is known only at the end: all that needs it may be optional, or gone.
            (dependency.IsGivenUp, _absent[dependency]) = (true, error);
        }
    }

    private async Task Meet(Dependency dependency)
    {
        PackageNode nearest = Placement.Nearest(dependency.From, dependency.Name);
        if (dependency.To is { } own && own.Parent == dependency.From && nearest != dependency.From)
        {
            tree.Remove(own);
            if (dependency.IsMet)
                return;
        }
        List<Dependency> binding = _placement.Binding(dependency.Name, nearest);
        // A range of the holder's own says which package is meant; a peer only says which versions will do.
        Dependency asked = binding.Find(other => other.From == nearest) ?? dependency;
        PackageNode candidate = await candidates.For(asked, binding.Append(dependency).Where(other => other != asked));
        if (!dependency.Accepts(candidate) && asked != dependency)
        {
            Conflict(dependency, asked);
            return;
        }
        PackageNode? holder = _placement.Highest(dependency, await PeerSetOf(candidate, dependency.From));
        // With no free place it takes the nearest, and those that it displaces look again.
        if (holder is null && dependency.IsPeer && binding.Find(other => !other.Accepts(candidate)) is { } rival)
            Conflict(dependency, rival);
        else if (holder is null && dependency.IsPeer && !binding.Contains(dependency) && nearest.Children.ContainsKey(dependency.Name))
            Evict(dependency.From);
        else
            await Place(candidate, holder ?? nearest, dependency);
    }

    /// <summary>A package with the peers that would come with it, and theirs. They are only tried, to find a place where all fit.</summary>
    private async Task<Dictionary<string, PackageNode>> PeerSetOf(PackageNode candidate, PackageNode user)
    {
        Dictionary<string, PackageNode> set = new() { [candidate.Name] = candidate };
        for (Queue<PackageNode> pending = new([candidate]); pending.TryDequeue(out PackageNode? node); )
        {
            foreach (Dependency peer in node.Dependencies.Values.Where(peer => peer.IsPeer && !set.ContainsKey(peer.Name)))
            {
                Dependency? own = user.Dependencies.GetValueOrDefault(peer.Name);
                PackageNode? visible = user.Find(peer.Name);
                if (visible is not null && (own ?? peer).Accepts(visible))
                    pending.Enqueue(set[peer.Name] = visible);
                else if (
                    (!peer.IsOptional || visible is not null || own is { IsOptional: false })
                    && await TryFind(own ?? peer, peer) is { } found
                )
                    pending.Enqueue(set[peer.Name] = found);
            }
        }
        return set;
    }

    private async Task<PackageNode?> TryFind(Dependency asked, Dependency peer)
    {
        try
        {
            return asked.Specifier.IsFromRegistry || asked != peer ? await candidates.For(asked, asked == peer ? [] : [peer]) : null;
        }
        catch (InstallException error) when (error.IsAbsence)
        {
            return null;
        }
    }

    private async Task Place(PackageNode node, PackageNode holder, Dependency dependency)
    {
        // a@1 needs a@2 needs a@1 would nest without end.
        if (Ancestors(holder).Count(above => Placement.IsSame(above, node)) > 2)
            throw new InstallException(
                InstallCodes.Unsupported,
                $"{node} depends on itself through other versions, in a way that no tree of folders can hold."
            );
        List<Dependency> affected = [.. _placement.Affected(node.Name, holder)];
        PackageNode? replaced = holder.Children.GetValueOrDefault(node.Name);
        PackageTree.Put(node, holder);
        if (replaced is not null)
        {
            CountReplacement(node, dependency);
            // What the old version had below it keeps its locked version, if the new one still needs it.
            foreach (PackageNode child in replaced.Children.Values.Where(child => !child.IsBundled).ToList())
                PackageTree.Put(child, node);
        }
        await candidates.AddBundled(node);
        onProgress(++_placed);
        Enqueue(node);
        // What was fetched for it is the best there is, so it is never asked for again.
        dependency.IsGivenUp = !dependency.IsMet;
        foreach (Dependency other in affected.Where(other => other.From.IsInTree && IsOpen(other)))
            Enqueue(other.From);
        foreach (Dependency peer in node.Dependencies.Values.Where(peer => peer.IsPeer).OrderBy(peer => peer.Name, Names.Order))
        {
            // The user's own range goes first, so that the two get the same package.
            if (dependency.From.IsInTree && dependency.From.Dependencies.GetValueOrDefault(peer.Name) is { } own && IsOpen(own))
                await TryMeet(own);
            if (node.IsInTree && IsOpen(peer))
                await TryMeet(peer);
        }
    }

    /// <summary>A package that was lifted up, and whose peer cannot be had there, goes back down to those that use it.</summary>
    private void Evict(PackageNode node)
    {
        List<Dependency> users = [.. _placement.Affected(node.Name, node.Parent!)];
        CountReplacement(node, users.FirstOrDefault());
        tree.Remove(node);
        foreach (Dependency user in users.Where(user => user.From.IsInTree))
            Enqueue(user.From);
    }

    private void CountReplacement(PackageNode node, Dependency? cause)
    {
        if ((_replacements[node.Location] = _replacements.GetValueOrDefault(node.Location) + 1) > MostReplacements)
            throw new InstallException(
                InstallCodes.PeerConflict,
                $"No version of \"{node.Name}\" suits {cause?.From} and the other packages around it. {Remedies}"
            );
    }

    private static string Remedies =>
        "Choose versions that agree, name one in package.json's \"overrides\", or put \"legacy-peer-deps=true\" in .npmrc.";

    /// <summary>As in npm, a conflict that the user can mend is an error, and one between other people's packages is a warning.</summary>
    private void Conflict(Dependency peer, Dependency rival)
    {
        PackageNode holder = Placement.Nearest(peer.From, peer.Name);
        if (!_placement.Binding(peer.Name, holder).Contains(peer) && !peer.From.IsFolder)
        {
            Evict(peer.From);
            return;
        }
        string message = $"{peer.From} needs {peer} as its peer, but {rival.From} needs {rival}.";
        if (holder.IsFolder)
            throw (tree.Project.ManifestIn(holder.Path) ?? tree.Project.RootManifest).Fault(
                InstallCodes.PeerConflict,
                peer.From.Name,
                $"{message} {Remedies}"
            );
        warnings.Add(message);
        peer.IsGivenUp = true;
    }

    /// <summary>An optional package goes if something that it needs is not to be had. For any other that is an error.</summary>
    private void DropIncomplete()
    {
        HashSet<PackageNode> required = [.. tree.Reach(dependency => !dependency.IsOptional)];
        List<PackageNode> incomplete = [];
        foreach ((Dependency dependency, InstallException error) in _absent.Where(pair => pair.Key.From.IsInTree && !pair.Key.IsOptional))
            incomplete.Add(required.Contains(dependency.From) ? throw error : dependency.From);
        foreach (PackageNode node in tree.WithDependents(incomplete))
            tree.Remove(node);
        foreach (Dependency dependency in _absent.Keys.Where(dependency => dependency.From.IsFolder && dependency.IsOptional))
            warnings.Add($"The optional {dependency} is left out. {_absent[dependency].Message}");
    }

    /// <summary>An optional peer keeps nothing in the tree, unless it would otherwise find a wrong version further up.</summary>
    private void Prune()
    {
        HashSet<PackageNode> used =
        [
            .. tree.Reach(dependency =>
                !(dependency.IsPeer && dependency.IsOptional)
                || dependency.To?.Parent?.Above?.Find(dependency.Name) is { } above && !dependency.Accepts(above)
            ),
        ];
        foreach (PackageNode node in tree.Nodes.Where(node => !used.Contains(node)).ToList())
            tree.Remove(node);
    }

    private static IEnumerable<PackageNode> Ancestors(PackageNode start)
    {
        for (PackageNode node = start; !node.IsFolder; node = node.Parent!)
            yield return node;
    }
}
