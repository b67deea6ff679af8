using System.Text.Json.Nodes;
using Weft.Packages.Manifests;

namespace Weft.Packages.Trees;

/// <summary>A package in a node_modules, a link there, or a folder of the user's: the root, a workspace, or what a link leads to.</summary>
internal sealed class PackageNode(PackageTree tree, string name, JsonObject entry)
{
    public PackageTree Tree => tree;

    /// <summary>The name that it is imported by.</summary>
    public string Name => name;

    /// <summary>Its record in the lock file.</summary>
    public JsonObject Entry => entry;

    /// <summary>The package whose node_modules it is in.</summary>
    public PackageNode? Parent { get; set; }

    public Dictionary<string, PackageNode> Children { get; } = [];

    /// <summary>Set for a folder alone.</summary>
    public string? FolderLocation { get; init; }

    /// <summary>Set for a link alone.</summary>
    public PackageNode? Target { get; set; }

    /// <summary>For a local archive, the folder that its own <c>file:</c> dependencies start from.</summary>
    public string? Source =>
        Resolved is ['f', 'i', 'l', 'e', ':', .. var file] ? System.IO.Path.GetDirectoryName(tree.Project.PathOf(file)) : null;

    public Overrides? Overrides { get; set; }

    public Dictionary<string, Dependency> Dependencies => field ??= ReadDependencies();

    public bool IsFolder => FolderLocation is not null;

    /// <summary>It comes inside the archive of a package above it.</summary>
    public bool IsBundled =>
        entry.IsTrue("inBundle")
        && Parent is { IsFolder: false } parent
        && (parent.IsBundled || parent.Entry.ContainsKey("bundleDependencies"));

    /// <summary>A folder outside the project, or inside a package, looks after its own dependencies.</summary>
    public bool IsForeign =>
        FolderLocation is { } location
        && (location.Split('/').Any(part => part is ".." or "node_modules") || System.IO.Path.IsPathRooted(location));

    public string PackageName => entry.Text("name") ?? name;

    public string? Version => (Target?.Entry ?? entry).Text("version");

    public string? Resolved => Target is null ? entry.Text("resolved") : null;

    public string? Integrity => entry.Text("integrity");

    public string Location => FolderLocation ?? $"{(Parent!.Location is [_, ..] above ? above + "/" : "")}node_modules/{name}";

    public string Path => tree.Project.PathOf(Location);

    public int Depth => Parent is null ? 0 : Parent.Depth + 1;

    /// <summary>Where Node looks next for a package that is not in this one's node_modules.</summary>
    public PackageNode? Above => IsFolder ? tree.FolderAround(this) : Parent;

    /// <summary>False once it, or a package around it, has been removed or replaced.</summary>
    public bool IsInTree => IsFolder || (Parent?.Children.GetValueOrDefault(name) == this && Parent.IsInTree);

    public PackageNode? Find(string wanted) => Children.GetValueOrDefault(wanted) ?? Above?.Find(wanted);

    public bool IsWithin(PackageNode other) => this == other || Above?.IsWithin(other) == true;

    public IEnumerable<PackageNode> WithDescendants() => Children.Values.SelectMany(child => child.WithDescendants()).Prepend(this);

    public override string ToString() =>
        FolderLocation == "" ? "the project"
        : Version is null ? PackageName
        : $"{PackageName}@{Version}";

    private Dictionary<string, Dependency> ReadDependencies()
    {
        Dictionary<string, Dependency> dependencies = [];
        if (Target is not null || IsForeign)
            return dependencies;
        foreach (string section in Manifest.Sections)
        {
            bool isPeer = section == "peerDependencies",
                isDev = section == "devDependencies";
            if ((isPeer && tree.IgnoresPeers) || (isDev && !IsFolder))
                continue;
            foreach ((string needed, JsonNode? range) in entry.Members(section))
            {
                dependencies[needed] = new Dependency(this, needed, range.AsText() ?? "*")
                {
                    IsPeer = isPeer,
                    IsDev = isDev,
                    IsOptional = isPeer
                        ? entry["peerDependenciesMeta"].Member(needed).IsTrue("optional")
                        : section == "optionalDependencies",
                };
            }
        }
        if (FolderLocation == "")
        {
            foreach ((string workspace, string location) in tree.Workspaces)
                dependencies[workspace] = new Dependency(this, workspace, "file:" + location);
        }
        return dependencies;
    }
}
