using System.Text.Json.Nodes;

namespace Weft.Packages.Manifests;

/// <summary>The fields of a package.json that a lock file keeps.</summary>
internal static class Manifest
{
    public const string FileName = "package.json";

    /// <summary>Where a name is in two of these, the later counts.</summary>
    public static readonly string[] Sections = ["peerDependencies", "dependencies", "optionalDependencies", "devDependencies"];

    private static readonly string[] Copied =
    [
        "name",
        "version",
        "dependencies",
        "peerDependencies",
        "peerDependenciesMeta",
        "optionalDependencies",
        "acceptDependencies",
        "engines",
        "os",
        "cpu",
        "libc",
        "deprecated",
        "workspaces",
    ];

    /// <summary>Only a folder of the user's has its devDependencies installed.</summary>
    public static JsonObject EntryOf(JsonObject manifest, bool isFolder)
    {
        JsonObject entry = [];
        void Keep(string key, JsonNode? value)
        {
            if (value is not (null or JsonObject { Count: 0 } or JsonArray { Count: 0 }) && value.ToString() is not ("" or "false"))
                entry[key] = value.DeepClone();
        }
        foreach (string key in Copied)
            Keep(key, manifest[key]);
        if (entry["dependencies"] is JsonObject required)
        {
            // The registry lists optional dependencies under both keys.
            entry.Remove("dependencies");
            Keep("dependencies", Json.ObjectOf(required.Where(member => manifest["optionalDependencies"].Member(member.Key) is null)));
        }
        Keep("devDependencies", isFolder ? manifest["devDependencies"] : null);
        Keep("license", manifest["license"].Member("type") ?? manifest["license"]);
        Keep("funding", manifest.Text("funding") is { } url ? new JsonObject { ["url"] = url } : manifest["funding"]);
        Keep("bin", new JsonObject(ProgramsOf(manifest).Select(program => KeyValuePair.Create(program.Key, (JsonNode?)program.Value))));
        Keep("bundleDependencies", new JsonArray([.. BundledBy(manifest).Select(name => (JsonNode)name)]));
        if (HasInstallScript(manifest))
            entry["hasInstallScript"] = true;
        return entry;
    }

    /// <summary>The commands of a package, and their files. Neither can lead out of its folder.</summary>
    public static Dictionary<string, string> ProgramsOf(JsonObject manifest)
    {
        IEnumerable<(string Name, string? File)> listed = manifest.Text("bin") is { } only
            ? [(manifest.Text("name") ?? "", only)]
            : manifest.Members("bin").Select(member => (member.Key, member.Value.AsText()));
        Dictionary<string, string> programs = [];
        foreach ((string name, string? file) in listed)
        {
            string command = name.Split('/', '\\', ':')[^1];
            string path = string.Join('/', (file ?? "").Split('/', '\\', ':').Where(part => part is not ("" or "." or "..")));
            if (command is not ("" or "." or "..") && path.Length > 0 && !(command + path).Any(char.IsControl))
                programs[command] = path;
        }
        return programs;
    }

    private static bool HasInstallScript(JsonObject manifest) =>
        manifest.IsTrue("hasInstallScript")
        || manifest
            .Members("scripts")
            .Any(script => script.Key is "preinstall" or "install" or "postinstall" && script.Value.AsText() is [_, ..]);

    private static IEnumerable<string> BundledBy(JsonObject manifest)
    {
        string key = manifest.ContainsKey("bundleDependencies") ? "bundleDependencies" : "bundledDependencies";
        return manifest.IsTrue(key) ? manifest.Members("dependencies").Select(member => member.Key) : manifest.Texts(key);
    }
}
