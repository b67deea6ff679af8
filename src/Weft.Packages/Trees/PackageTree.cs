using System.Text.Json.Nodes;
using Weft.Packages.Manifests;

namespace Weft.Packages.Trees;

/// <summary>What the node_modules folders of a project should hold, on every platform.</summary>
internal sealed class PackageTree
{
    private readonly Dictionary<string, PackageNode> _folders = [];

    public PackageTree(NpmProject project, bool ignoresPeers)
    {
        (Project, IgnoresPeers) = (project, ignoresPeers);
        foreach (string folder in Manifests.Workspaces.Of(project.Root, project.RootManifest.Root))
        {
            JsonFile manifest = project.ManifestIn(folder)!;
            string name = manifest.Root.Text("name") ?? Names.OfFolder(folder);
            if (!Names.IsValid(name))
                throw manifest.Fault(InstallCodes.InvalidManifest, "name", $"\"{name}\" cannot be the name of a package.");
            if (!Workspaces.TryAdd(name, project.LocationOf(folder)))
                throw manifest.Fault(
                    InstallCodes.InvalidManifest,
                    "name",
                    $"The workspace in {Workspaces[name]} is also named \"{name}\"."
                );
            FolderAt(Workspaces[name]);
        }
        Root = FolderAt("");
        Root.Overrides = Overrides.Of(project.RootManifest);
    }

    public NpmProject Project { get; }

    public bool IgnoresPeers { get; }

    public PackageNode Root { get; }

    /// <summary>Their locations, by their names.</summary>
    public Dictionary<string, string> Workspaces { get; } = [];

    public IEnumerable<PackageNode> Folders => _folders.Values;

    public IEnumerable<PackageNode> Nodes => Folders.SelectMany(folder => folder.WithDescendants());

    /// <summary>A folder is always described by its package.json as it is now. The lock's record only stands in for a missing one.</summary>
    public PackageNode FolderAt(string location, JsonObject? recorded = null)
    {
        if (_folders.TryGetValue(location, out PackageNode? known))
            return known;
        string path = Project.PathOf(location);
        JsonObject entry = Project.ManifestIn(path) is { } manifest ? Manifest.EntryOf(manifest.Root, isFolder: true) : recorded ?? [];
        return _folders[location] = new PackageNode(this, Names.OfFolder(path), entry) { FolderLocation = location };
    }

    public PackageNode? FolderAround(PackageNode folder)
    {
        for (string location = folder.IsForeign ? "" : folder.Location; location.Length > 0; )
        {
            location = location[..Math.Max(0, location.LastIndexOf('/'))];
            if (_folders.TryGetValue(location, out PackageNode? around))
                return around;
        }
        return null;
    }

    public static void Put(PackageNode node, PackageNode parent) => (node.Parent, parent.Children[node.Name]) = (parent, node);

    public void Remove(PackageNode node)
    {
        if (node.IsFolder)
            _folders.Remove(node.Location);
        else if (node.IsInTree)
            node.Parent!.Children.Remove(node.Name);
    }

    /// <summary>All that the root leads to by the dependencies that <paramref name="follows"/> allows, nearest first.</summary>
    public List<PackageNode> Reach(Func<Dependency, bool> follows)
    {
        List<PackageNode> reached = [Root];
        HashSet<PackageNode> seen = [Root];
        for (int i = 0; i < reached.Count; i++)
        {
            PackageNode node = reached[i];
            IEnumerable<PackageNode?> next = node.Dependencies.Values.Where(follows).Select(dependency => dependency.To);
            reached.AddRange(
                next.Concat(node.Children.Values.Where(child => child.IsBundled)).Append(node.Target).OfType<PackageNode>().Where(seen.Add)
            );
        }
        return reached;
    }

    /// <summary>These packages, and all that cannot do without one of them.</summary>
    public HashSet<PackageNode> WithDependents(IEnumerable<PackageNode> nodes)
    {
        HashSet<PackageNode> found = [.. nodes];
        if (found.Count == 0)
            return found;
        ILookup<PackageNode?, PackageNode> users = Nodes
            .Where(node => !node.IsFolder)
            .SelectMany(node => node.Dependencies.Values.Where(dependency => !dependency.IsOptional))
            .ToLookup(dependency => dependency.To, dependency => dependency.From);
        for (Queue<PackageNode> pending = new(found); pending.TryDequeue(out PackageNode? node); )
        {
            foreach (PackageNode user in users[node].Where(found.Add))
                pending.Enqueue(user);
        }
        return found;
    }

    /// <summary>Gives each package the overrides of those that depend on it. Where they differ, the more particular win.</summary>
    public void SpreadOverrides()
    {
        for (Queue<PackageNode> pending = new(Root.Overrides is null ? [] : [Root]); pending.TryDequeue(out PackageNode? node); )
        {
            foreach (Dependency dependency in node.Dependencies.Values)
            {
                if ((dependency.To?.Target ?? dependency.To) is not { } to || to == Root)
                    continue;
                if (to.Overrides is null || (!to.Overrides.HasInnerRules && dependency.Overrides!.HasInnerRules))
                {
                    to.Overrides = dependency.Overrides;
                    pending.Enqueue(to);
                }
            }
        }
    }
}
