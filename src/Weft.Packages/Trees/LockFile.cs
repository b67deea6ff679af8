using System.Text.Json.Nodes;
using Weft.Packages.Manifests;

namespace Weft.Packages.Trees;

/// <summary>package-lock.json, read into a tree and written from one.</summary>
internal static class LockFile
{
    private const string Modules = "node_modules/";

    private static readonly string[] Flags = ["dev", "optional", "devOptional", "peer", "extraneous"];
    private static readonly string[] FirstKeys =
    [
        "name",
        "version",
        "lockfileVersion",
        "resolved",
        "integrity",
        "requires",
        "packages",
        "dependencies",
    ];

    /// <summary>The first format, of npm 5 and 6, lacks what only a package's manifest can tell: its platforms, commands and peers.</summary>
    public static bool IsOfFirstFormat(JsonFile file) => file.Root["packages"] is not JsonObject;

    public static void Load(JsonFile file, PackageTree tree)
    {
        if (file.Root["lockfileVersion"]?.ToJsonString() is not (null or "1" or "2" or "3"))
            throw file.Fault(InstallCodes.InvalidLock, "lockfileVersion", "Weft reads versions 1 to 3 of this file.");
        JsonObject records = file.Root["packages"] as JsonObject ?? new JsonObject(Flatten(file.Root, ""));
        Dictionary<string, PackageNode> nodes = new() { [""] = tree.Root };
        foreach ((string location, JsonNode? record) in records.OrderBy(record => record.Key.Length))
        {
            if (record is not JsonObject || location.Any(char.IsControl) || location.Contains('\\'))
                throw file.Fault(InstallCodes.InvalidLock, location, $"The record of \"{location}\" is not one that npm writes.");
            var entry = (JsonObject)record.DeepClone();
            if (Split(location) is not var (around, name))
            {
                nodes[location] = tree.FolderAt(tree.Project.LocationOf(tree.Project.PathOf(location)), entry);
            }
            else if (nodes.TryGetValue(around, out PackageNode? parent) && !parent.IsForeign && !parent.Entry.IsTrue("link"))
            {
                PackageTree.Put(nodes[location] = new PackageNode(tree, name, entry), parent);
            }
        }
        foreach (PackageNode link in nodes.Values.Where(node => !node.IsFolder && node.Entry.IsTrue("link")))
        {
            string target =
                link.Resolved is { } path && !path.Any(char.IsControl)
                    ? path
                    : throw file.Fault(InstallCodes.InvalidLock, link.Location, $"The link \"{link.Location}\" has no \"resolved\".");
            link.Target = tree.FolderAt(tree.Project.LocationOf(tree.Project.PathOf(target)));
        }
    }

    /// <summary>Whether the file lists a folder's dependencies as its package.json does.</summary>
    public static bool Describes(JsonFile file, PackageNode folder) =>
        file.Root["packages"].Member(folder.Location) is { } record
        && Manifest.Sections.All(section =>
            JsonNode.DeepEquals(record.Member(section) ?? new JsonObject(), folder.Entry[section] ?? new JsonObject())
        );

    /// <summary>The lock file of these nodes, laid out as npm does it, so that npm has nothing to change.</summary>
    public static JsonObject Of(PackageTree tree, IEnumerable<PackageNode> nodes)
    {
        var uses = new Uses(tree);
        JsonObject packages = [];
        foreach (PackageNode node in nodes)
            packages[node.Location] = RecordOf(node, uses);
        JsonObject document = new()
        {
            ["name"] = tree.Root.PackageName,
            ["lockfileVersion"] = 3,
            ["requires"] = true,
            ["packages"] = packages,
        };
        if (tree.Root.Version is { } version)
            document["version"] = version;
        return (JsonObject)Sorted(document)!;
    }

    private static JsonObject RecordOf(PackageNode node, Uses uses)
    {
        if (node.Target is { } target)
            return new JsonObject { ["resolved"] = target.Location, ["link"] = true };
        JsonObject record = Json.ObjectOf(node.Entry.Where(member => !Flags.Contains(member.Key)));
        if (node.Location != "" && node.PackageName == node.Name)
            record.Remove("name");
        foreach (string flag in uses.FlagsOf(node))
            record[flag] = true;
        return record;
    }

    private static JsonNode? Sorted(JsonNode? node) =>
        node switch
        {
            JsonObject members => new JsonObject(
                members
                    .OrderBy(member => member.Value is JsonObject)
                    .ThenBy(member => (uint)Array.IndexOf(FirstKeys, member.Key))
                    .ThenBy(member => member.Key, Names.Order)
                    .Select(member => KeyValuePair.Create(member.Key, Sorted(member.Value)))
            ),
            JsonArray items => new JsonArray([.. items.Select(Sorted)]),
            _ => node?.DeepClone(),
        };

    /// <summary>Gives null for a location that is not directly in a node_modules.</summary>
    public static (string Around, string Name)? Split(string location) =>
        ("/" + location).LastIndexOf("/" + Modules, StringComparison.Ordinal) is >= 0 and var at
        && location[(at + Modules.Length)..] is var name
        && Names.IsValid(name)
            ? (location[..Math.Max(0, at - 1)], name)
            : null;

    private static IEnumerable<KeyValuePair<string, JsonNode?>> Flatten(JsonNode? holder, string prefix)
    {
        foreach ((string name, JsonNode? old) in holder.Members("dependencies"))
        {
            string version = old.Text("version") ?? "";
            var specifier = Specifier.Parse(name, version);
            JsonObject record = specifier.Kind switch
            {
                SpecifierKind.Folder => new() { ["link"] = true, ["resolved"] = specifier.Value },
                SpecifierKind.Range => new() { ["name"] = specifier.Package, ["version"] = specifier.Value },
                _ => new() { ["resolved"] = version },
            };
            foreach (
                (string from, string to) in ((string, string)[])
                    [("resolved", "resolved"), ("integrity", "integrity"), ("bundled", "inBundle"), ("requires", "dependencies")]
            )
            {
                if (old.Member(from) is { } value)
                    record[to] = value.DeepClone();
            }
            if (old.Members("dependencies").Any(child => child.Value.IsTrue("bundled")))
                record["bundleDependencies"] = new JsonArray();
            yield return new(prefix + Modules + name, record);
            foreach (KeyValuePair<string, JsonNode?> inner in Flatten(old, $"{prefix}{Modules}{name}/"))
                yield return inner;
        }
    }
}
