using System.Collections.Concurrent;
using Weft.Diagnostics;
using Weft.Files;

namespace Weft.Resolution;

/// <summary>Finds package.json files and node_modules folders, and reads each package.json once.</summary>
internal sealed class Packages(ConfigFiles configs)
{
    private readonly ConcurrentDictionary<Folder, Lazy<PackageJson>> _own = new();
    private readonly ConcurrentDictionary<Folder, PackageJson?> _nearest = new();

    /// <summary>The package.json in this very folder.</summary>
    public PackageJson? In(Folder folder) =>
        folder.Peek("package.json") is { AsFile: not null } entry
            ? _own.GetOrAdd(folder, static (_, state) => state.Self.Defer(state.Entry), (Self: this, Entry: entry)).Value
            : null;

    /// <summary>Node's LOOKUP_PACKAGE_SCOPE: the nearest package.json, but none above a node_modules folder.</summary>
    public PackageJson? Around(Folder? folder)
    {
        if (folder is null || folder.IsNodeModules)
            return null;
        return _nearest.TryGetValue(folder, out PackageJson? known) ? known : _nearest[folder] = In(folder) ?? Around(folder.Parent);
    }

    /// <summary>
    /// The package.json whose <c>sideEffects</c> covers the files of a package scope. An installed package may have one
    /// inside it, such as lib/esm/package.json, only to set <c>type</c>.
    /// </summary>
    public PackageJson? DeclaringSideEffects(PackageJson? scope) =>
        scope is { OnlySetsType: true, Folder.IsInNodeModules: true } ? DeclaringSideEffects(Around(scope.Folder.Parent)) : scope;

    /// <summary>The node_modules folders that a folder sees, nearest first.</summary>
    public static IEnumerable<Folder> SearchPath(Folder from)
    {
        for (Folder? folder = from; folder is not null; folder = folder.Parent)
        {
            if (!folder.IsNodeModules && folder.Peek("node_modules")?.AsFolder is { } modules)
                yield return modules;
        }
    }

    private Lazy<PackageJson> Defer(FolderEntry file) =>
        new(() =>
            new PackageJson(
                file.Folder,
                file.Path,
                configs.Read(file.Path, Catalogue.InvalidPackageJson, wantedKeys: PackageJson.Keys)?.Root
            )
        );
}
