using System.Text.Json.Nodes;

namespace Weft.Packages.Manifests;

/// <summary>Where a project's lock file and node_modules are, and the package.json files that belong to it.</summary>
internal sealed class NpmProject(string root, string member)
{
    private static readonly (string File, string Manager)[] Marks =
    [
        ("pnpm-lock.yaml", "pnpm"),
        ("pnpm-workspace.yaml", "pnpm"),
        ("node_modules/.modules.yaml", "pnpm"),
        ("yarn.lock", "Yarn"),
        (".pnp.cjs", "Yarn"),
        ("bun.lock", "Bun"),
        ("bun.lockb", "Bun"),
    ];

    private readonly Dictionary<string, JsonFile?> _manifests = [];

    public string Root => root;

    /// <summary>The folder that was asked for: the root, or one of its workspaces.</summary>
    public string Member => member;

    public string LockPath =>
        Path.Join(root, "npm-shrinkwrap.json") is var published && File.Exists(published)
            ? published
            : Path.Join(root, "package-lock.json");

    public JsonFile RootManifest => ManifestIn(root)!;

    public IEnumerable<string> ManifestPaths => _manifests.Keys.Select(folder => Path.Join(folder, Manifest.FileName));

    public static NpmProject Find(string start, bool mayBeNew)
    {
        start = Path.TrimEndingDirectorySeparator(Path.GetFullPath(start));
        string? member = Upwards(start).FirstOrDefault(folder => File.Exists(Path.Join(folder, Manifest.FileName)));
        if (member is null && !mayBeNew)
            throw new InstallException(
                InstallCodes.InvalidManifest,
                $"There is no package.json in {start} or above it. \"weft install PACKAGE\" makes one."
            );
        member ??= start;
        bool HasMember(string folder) =>
            Json.TryRead(Path.Join(folder, Manifest.FileName)) is { } manifest && Workspaces.Of(folder, manifest).Contains(member);
        return new NpmProject(Upwards(member).Skip(1).FirstOrDefault(HasMember) ?? member, member);
    }

    /// <summary>Each is read once, so that a change to it is seen by all.</summary>
    public JsonFile? ManifestIn(string folder)
    {
        if (_manifests.TryGetValue(folder, out JsonFile? known))
            return known;
        string path = Path.Join(folder, Manifest.FileName);
        JsonFile? file = JsonFile.Read(path, InstallCodes.InvalidManifest) ?? (folder == root ? new JsonFile(path, []) : null);
        if (file is not null)
            Validate(file);
        return _manifests[folder] = file;
    }

    /// <summary>The path from the root, as a lock file has it.</summary>
    public string LocationOf(string path) =>
        Path.GetRelativePath(root, path).Replace('\\', '/').TrimEnd('/') is not "." and var location ? location : "";

    public string PathOf(string location) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(location, root));

    public void RefuseOtherManagers()
    {
        string? declared = (
            RootManifest.Root.Text("packageManager") ?? RootManifest.Root["devEngines"].Member("packageManager").Text("name")
        )?.Split('@')[0];
        if (declared is "pnpm" or "yarn" or "bun")
            throw Refusal(declared, RootManifest.Path);
        if (declared == "npm")
            return;
        foreach ((string file, string manager) in Marks)
        {
            if (File.Exists(Path.Join(root, file)))
                throw Refusal(manager, Path.Join(root, file));
        }
        // pnpm lists its workspaces in a file of its own.
        if (
            !File.Exists(LockPath)
            && Upwards(root).Select(folder => Path.Join(folder, "pnpm-workspace.yaml")).FirstOrDefault(File.Exists) is { } above
        )
            throw Refusal("pnpm", above);
    }

    private static InstallException Refusal(string manager, string evidence) =>
        new(
            InstallCodes.OtherManager,
            $"This project belongs to {manager}, as {Path.GetFileName(evidence)} shows, so nothing was changed. Run \"{manager.ToLowerInvariant()} install\"; Weft bundles what that installs."
        )
        {
            File = evidence,
        };

    private static void Validate(JsonFile file)
    {
        foreach (string section in Manifest.Sections)
        {
            if (file.Root[section] is not (null or JsonObject or JsonArray { Count: 0 }))
                throw file.Fault(InstallCodes.InvalidManifest, section, $"\"{section}\" must be an object of names and ranges.");
            foreach ((string name, JsonNode? range) in file.Root.Members(section))
            {
                if (!Names.IsValid(name))
                    throw file.Fault(InstallCodes.InvalidManifest, name, $"\"{name}\" cannot be the name of a package.");
                if (range.AsText() is null)
                    throw file.Fault(InstallCodes.InvalidManifest, name, $"The range of \"{name}\" must be a string.");
            }
        }
    }

    private static IEnumerable<string> Upwards(string start)
    {
        for (string? folder = start; folder is not null; folder = Path.GetDirectoryName(folder))
            yield return folder;
    }
}
