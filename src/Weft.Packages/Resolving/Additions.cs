using System.Text.Json.Nodes;
using Weft.Packages.Manifests;
using Weft.Packages.Registry;
using Weft.Packages.Trees;

namespace Weft.Packages.Resolving;

/// <summary>Turns the words after <c>weft install</c> into lines of package.json, as npm would write them.</summary>
internal sealed class Additions(NpmProject project, PackageSource source, NpmConfig config, InstallOptions options)
{
    /// <summary>Changes the manifest in memory, and gives the names that were added.</summary>
    public async Task<string[]> Apply()
    {
        JsonObject manifest = project.ManifestIn(project.Member)!.Root;
        var tree = new PackageTree(project, ignoresPeers: true);
        (string Name, string Text)[] added = await Task.WhenAll(options.Add.Select(word => Describe(word, tree, manifest)));
        foreach ((string name, string text) in added)
        {
            // Without --dev, a package stays in the section that it is in.
            string section = options.AddsAsDev
                ? "devDependencies"
                : Manifest.Sections.LastOrDefault(section => manifest[section].Member(name) is not null) ?? "dependencies";
            foreach (string other in Manifest.Sections.Where(other => other != section && other != "peerDependencies"))
            {
                if (manifest[other] is JsonObject others && others.Remove(name) && others.Count == 0)
                    manifest.Remove(other);
            }
            manifest[section] = Json.ObjectOf(
                manifest
                    .Members(section)
                    .Where(member => member.Key != name)
                    .Append(new(name, text))
                    .OrderBy(member => member.Key, Names.Order)
            );
        }
        return [.. added.Select(addition => addition.Name)];
    }

    private async Task<(string Name, string Text)> Describe(string word, PackageTree tree, JsonObject manifest)
    {
        (string name, string text) = Specifier.Split(word);
        if (!Names.IsValid(name) || (text is "" && Specifier.IsArchive(name)) || Specifier.Parse("", word).Kind == SpecifierKind.Git)
            (name, text) = ("", word);
        else if (text is "" && tree.Workspaces.TryGetValue(name, out string? location))
            return (name, tree.FolderAt(location).Version is { } own ? "^" + own : "*");
        else if (text is "")
            text = Manifest.Sections.Select(section => manifest[section].Text(name)).LastOrDefault(known => known is not null) ?? "";
        var specifier = Specifier.Parse(name, text);
        if (specifier.IsFromRegistry && specifier.Package is not "")
            return (name is "" ? specifier.Package : name, await RangeFor(specifier, isAlias: name is not "" && specifier.Package != name));
        if (specifier.Kind is not (SpecifierKind.Url or SpecifierKind.Archive or SpecifierKind.Folder))
            throw PackageSource.Unsupported(Specifier.WithoutCredentials(word), specifier);

        string path = specifier.Kind == SpecifierKind.Url ? "" : Path.GetFullPath(specifier.Value, Path.GetFullPath(options.Folder));
        if (name is "")
        {
            name =
                specifier.Kind == SpecifierKind.Folder
                    ? tree.FolderAt(project.LocationOf(path)).PackageName
                    : (await new Candidates(tree, source, config).FromArchive("archive", path is "" ? text : "file:" + path)).PackageName;
        }
        return (name, path is "" ? text : "file:" + Path.GetRelativePath(project.Member, path).Replace('\\', '/').TrimEnd('/'));
    }

    /// <summary>A version or a tag is saved with a caret. A range is saved as it is, unless the caret says no more than it.</summary>
    private async Task<string> RangeFor(Specifier specifier, bool isAlias)
    {
        Packument packument = await source.PackumentOf(specifier.Package);
        string version = packument.Pick(specifier, []) ?? throw packument.Lacks(specifier);
        bool isOpen = specifier.Kind == SpecifierKind.Tag || specifier.Value == "*" || Versions.Parse(specifier.Value) is not null;
        string range =
            config.IsOn("save-exact") ? version
            : isOpen || Versions.Covers(specifier.Value, version) ? (config.All("save-prefix") is [.., var prefix] ? prefix : "^") + version
            : specifier.Value;
        return isAlias ? $"npm:{specifier.Package}@{range}" : range;
    }
}
