using System.Text.Json.Nodes;
using Weft.Packages.Manifests;
using Weft.Packages.Trees;

namespace Weft.Packages.Restoring;

/// <summary>
/// What is on the disk now. Its record is npm's own, node_modules/.package-lock.json, so that each keeps what the other has installed.
/// </summary>
internal sealed class InstalledTree(PackageTree tree)
{
    private readonly JsonObject _records = Json.TryRead(PathIn(tree.Project.Root)).Member("packages") as JsonObject ?? [];

    public static string PathIn(string root) => Path.Join(root, "node_modules", ".package-lock.json");

    public static string ModulesOf(PackageNode holder) => Path.Join(holder.Path, "node_modules");

    /// <summary>Whether the package is in its place, with nothing below it but what is wanted there.</summary>
    public bool Holds(PackageNode node, HashSet<PackageNode> wanted)
    {
        if (node.Target is { } target)
            return Links.LeadsTo(node.Path, target.Path);
        if (node.IsBundled)
            return Directory.Exists(node.Path);
        JsonNode? record = _records[node.Location];
        bool isRecorded =
            record is not null
            && record.Text("version") == node.Version
            && (node.Integrity is { } integrity ? record.Text("integrity") == integrity : record.Text("resolved") == node.Resolved);
        return isRecorded
            && !Disk.IsLink(node.Path)
            && Versions.Parse(Json.TryRead(Path.Join(node.Path, Manifest.FileName)).Text("version")) == Versions.Parse(node.Version)
            && node.Children.Values.Where(wanted.Contains).All(child => Holds(child, wanted))
            // An archive may have a node_modules of its own, which no record lists.
            && !Strays(node, wanted).Any(stray => _records.ContainsKey(tree.Project.LocationOf(stray)));
    }

    /// <summary>The packages in a node_modules that should not be there. Names that start with a dot belong to other tools.</summary>
    public static IEnumerable<string> Strays(PackageNode holder, HashSet<PackageNode> wanted)
    {
        string modules = ModulesOf(holder);
        return NamesIn(modules)
            .SelectMany(name => name.StartsWith('@') ? NamesIn(Path.Join(modules, name)).Select(inner => $"{name}/{inner}") : [name])
            .Where(name => !(holder.Children.TryGetValue(name, out PackageNode? child) && wanted.Contains(child)))
            .Select(name => Path.GetFullPath(name, modules));
    }

    public bool IsRecordOf(HashSet<PackageNode> wanted) =>
        File.Exists(PathIn(tree.Project.Root)) && wanted.All(node => node.IsBundled || _records.ContainsKey(node.Location));

    public void Record(IEnumerable<PackageNode> nodes) =>
        new JsonFile(PathIn(tree.Project.Root), LockFile.Of(tree, nodes.Concat(tree.Folders.Where(folder => folder != tree.Root)))).Save();

    private static IEnumerable<string> NamesIn(string folder) =>
        Directory.Exists(folder)
            ? new DirectoryInfo(folder)
                .EnumerateFileSystemInfos()
                .Where(entry => !entry.Name.StartsWith('.') && (entry is DirectoryInfo || entry.LinkTarget is not null))
                .Select(entry => entry.Name)
            : [];
}
