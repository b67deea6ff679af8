using System.Text.Json.Nodes;
using Weft.Packages.Manifests;
using Weft.Packages.Registry;
using Weft.Packages.Trees;

namespace Weft.Packages.Resolving;

/// <summary>A package that is asked for by name.</summary>
/// <param name="Name">The name that it is imported by.</param>
/// <param name="Saved">Its range in package.json.</param>
/// <param name="Asked">What to take from the registry now: <c>a@1.0.0</c> is saved as <c>^1.0.0</c>, and must not install 1.1.0.</param>
internal sealed record Addition(string Name, string Saved, string? Asked = null);

/// <summary>Turns the words after <c>weft install</c> into lines of package.json, as npm would write them.</summary>
internal sealed class Additions(NpmProject project, PackageSource source, NpmConfig config, InstallOptions options)
{
    /// <summary>Changes the manifest in memory.</summary>
    public async Task<Addition[]> Apply()
    {
        JsonObject manifest = project.ManifestIn(project.Member)!.Root;
        var tree = new PackageTree(project, ignoresPeers: true);
        Addition[] added = await Task.WhenAll(options.Add.Select(word => Describe(word, tree, manifest)));
        foreach ((string name, string text, _) in added)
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
        return added;
    }

    private async Task<Addition> Describe(string word, PackageTree tree, JsonObject manifest)
    {
        (string name, string text) = Specifier.Split(word);
        if (!Names.IsValid(name) || (text is "" && Specifier.IsArchive(name)) || Specifier.Parse("", word).Kind == SpecifierKind.Git)
            (name, text) = ("", word);
        else if (text is "" && tree.Workspaces.TryGetValue(name, out string? location))
            return new(name, tree.FolderAt(location).Version is { } own ? "^" + own : "*");
        else if (text is "")
            text = Manifest.Sections.Select(section => manifest[section].Text(name)).LastOrDefault(known => known is not null) ?? "";
        var specifier = Specifier.Parse(name, text);
        if (specifier.IsFromRegistry && specifier.Package is not "")
            return await FromRegistry(name is "" ? specifier.Package : name, specifier);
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
        return new(name, path is "" ? text : "file:" + Path.GetRelativePath(project.Member, path).Replace('\\', '/').TrimEnd('/'));
    }

    /// <summary>A version or a tag is saved with a caret. A range is saved as it is, unless the caret says no more than it.</summary>
    private async Task<Addition> FromRegistry(string name, Specifier specifier)
    {
        Packument packument = await source.PackumentOf(specifier.Package);
        string version = packument.Pick(specifier, []) ?? throw packument.Lacks(specifier);
        bool isOpen = specifier.Kind == SpecifierKind.Tag || specifier.Value == "*" || Versions.Parse(specifier.Value) is not null;
        string range =
            config.IsOn("save-exact") ? version
            : isOpen || Versions.Covers(specifier.Value, version) ? (config.All("save-prefix") is [.., var prefix] ? prefix : "^") + version
            : specifier.Value;
        string alias = specifier.Package == name ? "" : $"npm:{specifier.Package}@";
        return new(name, alias + range, alias + (isOpen ? version : range));
    }
}
