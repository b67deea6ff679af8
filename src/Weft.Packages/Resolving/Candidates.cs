using System.Text.Json.Nodes;
using Weft.Packages.Manifests;
using Weft.Packages.Registry;
using Weft.Packages.Trees;

namespace Weft.Packages.Resolving;

/// <summary>Finds the package that a dependency asks for. It has no place in the tree yet.</summary>
internal sealed class Candidates(PackageTree tree, PackageSource source, NpmConfig config)
{
    /// <summary>Starts the download that <see cref="For"/> will wait for.</summary>
    public void Expect(Dependency dependency)
    {
        if (dependency.Specifier.IsFromRegistry && Names.IsValid(dependency.Name))
            _ = source.PackumentOf(dependency.Specifier.Package);
    }

    /// <summary>If there is a version that also suits <paramref name="others"/>, that is the one.</summary>
    public async Task<PackageNode> For(Dependency dependency, IEnumerable<Dependency> others)
    {
        try
        {
            if (!Names.IsValid(dependency.Name))
                throw new InstallException(InstallCodes.InvalidManifest, $"\"{dependency.Name}\" cannot be the name of a package.");
            Specifier specifier = dependency.Specifier;
            PackageNode node = specifier.Kind switch
            {
                SpecifierKind.Range or SpecifierKind.Tag => await FromRegistry(dependency, others),
                SpecifierKind.Url => await FromArchive(dependency.Name, specifier.Value),
                SpecifierKind.Archive when IsLocal(dependency) => await FromArchive(
                    dependency.Name,
                    "file:" + tree.Project.LocationOf(dependency.LocalPath)
                ),
                SpecifierKind.Folder when IsLocal(dependency) => LinkTo(dependency),
                _ => throw PackageSource.Unsupported(dependency.Name, specifier),
            };
            node.Overrides = dependency.Overrides;
            return node;
        }
        catch (InstallException error) when (error.File is null && error.Code != InstallCodes.InvalidConfig)
        {
            throw dependency.From.IsFolder && tree.Project.ManifestIn(dependency.From.Path) is { } manifest
                ? manifest.Fault(error.Code, dependency.Name, error.Message)
                : new InstallException(error.Code, $"{error.Message} It is needed by {dependency.From}.");
        }
    }

    public async Task<PackageNode> FromArchive(string name, string address)
    {
        var origin = new PackageNode(tree, name, new JsonObject { ["resolved"] = address });
        await using Stream archive = await source.Open(origin);
        JsonObject manifest = Archive.ManifestsIn(archive, origin.ToString()).GetValueOrDefault("")
            ?? throw new InstallException(InstallCodes.InvalidArchive, $"The archive of {origin} has no valid package.json.");
        JsonObject entry = Manifest.EntryOf(manifest, isFolder: false);
        entry["resolved"] = Specifier.WithoutCredentials(address);
        entry["integrity"] = Integrity.Of(archive).ToString();
        return new PackageNode(tree, name, entry);
    }

    /// <summary>Only the archive can tell which versions come inside it.</summary>
    public async Task AddBundled(PackageNode node)
    {
        if (!node.Entry.ContainsKey("bundleDependencies") || node.IsBundled)
            return;
        await using Stream archive = await source.Open(node);
        Dictionary<string, PackageNode> holders = new() { [""] = node };
        foreach ((string folder, JsonObject manifest) in Archive.ManifestsIn(archive, node.ToString()).OrderBy(pair => pair.Key.Length))
        {
            if (LockFile.Split(folder) is not var (around, name) || !holders.TryGetValue(around, out PackageNode? holder))
                continue;
            JsonObject entry = Manifest.EntryOf(manifest, isFolder: false);
            entry["inBundle"] = true;
            PackageTree.Put(holders[folder] = new PackageNode(tree, name, entry), holder);
        }
    }

    /// <summary>Fills in what a lock file of the first format does not record.</summary>
    public async Task Complete(PackageNode node)
    {
        if (node is not { IsFolder: false, IsBundled: false, Target: null, Version: not null } || !Names.IsValid(node.PackageName))
            return;
        if ((await source.PackumentOf(node.PackageName)).ManifestOf(node.Version) is not { } manifest)
            return;
        node.Entry.Remove("dependencies");
        foreach ((string key, JsonNode? value) in Manifest.EntryOf(manifest, isFolder: false))
            node.Entry[key] = value?.DeepClone();
    }

    /// <summary>A package from a registry has no say in which of the user's files are read.</summary>
    private static bool IsLocal(Dependency dependency) =>
        dependency.From.IsFolder || dependency.From.Source is not null || dependency.IsOverridden;

    private PackageNode LinkTo(Dependency dependency) =>
        Directory.Exists(dependency.LocalPath)
            ? new PackageNode(tree, dependency.Name, []) { Target = tree.FolderAt(tree.Project.LocationOf(dependency.LocalPath)) }
            : throw new InstallException(
                InstallCodes.NotFound,
                $"\"{dependency.Name}\" is the folder {dependency.LocalPath}, and there is none."
            );

    private async Task<PackageNode> FromRegistry(Dependency dependency, IEnumerable<Dependency> others)
    {
        Specifier specifier = dependency.Specifier;
        Packument packument = await source.PackumentOf(specifier.Package);
        List<string> ranges =
        [
            .. others.Select(other => other.Specifier).Where(other => other.Kind == SpecifierKind.Range).Select(other => other.Value),
        ];
        string? version = packument.Pick(specifier, ranges) ?? packument.Pick(specifier, []);
        JsonObject manifest = packument.ManifestOf(version) ?? throw packument.Lacks(specifier);
        JsonObject entry = Manifest.EntryOf(manifest, isFolder: false);
        (entry["name"], entry["version"]) = (specifier.Package, version);
        if (
            !config.IsOn("omit-lockfile-registry-resolved")
            && Uri.TryCreate(manifest["dist"].Text("tarball"), UriKind.Absolute, out Uri? url)
        )
        {
            // An address with a query may be signed, and then it is both a credential and soon out of date.
            if (url is { Scheme: "http" or "https", Query: "" })
                entry["resolved"] = Specifier.WithoutCredentials(url.OriginalString);
        }
        var node = new PackageNode(tree, dependency.Name, entry);
        entry["integrity"] = PackageSource.IntegrityIn(manifest) ?? await HashOf(node);
        return node;
    }

    private async Task<string> HashOf(PackageNode node)
    {
        await using Stream archive = await source.Open(node);
        return Integrity.Of(archive).ToString();
    }
}
