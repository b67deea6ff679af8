using System.Text.Json;
using Weft.Files;
using Weft.Resolution;

namespace Weft.Carrying;

/// <summary>A package on disk: the name that it is installed under, and its real folder.</summary>
internal sealed record InstalledPackage(string Name, string Folder)
{
    /// <summary>Whether a file is its own, and not one of a package that is installed inside it.</summary>
    public bool Holds(string path) =>
        Paths.IsInside(path, Folder) && !path.AsSpan(Folder.Length).Contains(InstalledPackages.Marker, StringComparison.Ordinal);
}

/// <summary>What a package.json says that its package may load.</summary>
internal sealed record Manifest(List<string> Needed, List<string> Optional, List<string> Peers, List<string> ForDevelopment)
{
    public IEnumerable<string> AtRunTime => Needed.Concat(Optional).Concat(Peers).Distinct();
}

/// <summary>Finds the package that a file belongs to, and the packages that that one can load.</summary>
internal sealed class InstalledPackages(Resolver resolver, FileSystem files)
{
    public static readonly string Marker = $"{Path.DirectorySeparatorChar}node_modules{Path.DirectorySeparatorChar}";

    private readonly Dictionary<string, Manifest?> _manifests = [];

    /// <summary>Null for a file of the project itself.</summary>
    public static InstalledPackage? Around(string path)
    {
        int start = path.LastIndexOf(Marker, StringComparison.Ordinal);
        if (start < 0)
            return null;
        start += Marker.Length;
        string[] segments = path[start..].Split(Path.DirectorySeparatorChar);
        string[] name = segments[..Math.Min(segments.Length, segments[0].StartsWith('@') ? 2 : 1)];
        return new InstalledPackage(string.Join('/', name), path[..start] + string.Join(Path.DirectorySeparatorChar, name));
    }

    /// <summary>The package that a name stands for in a folder, or null if it is not installed.</summary>
    public InstalledPackage? Find(string name, string fromFolder)
    {
        if (
            name is ['.', ..]
            || Specifiers.PackageNameLength(name) != name.Length
            || name.Length == 0
            || resolver.FolderAt(fromFolder) is not { } from
        )
            return null;
        Folder? found = Packages.SearchPath(from).Select(modules => modules.Walk(name)).FirstOrDefault(folder => folder is not null);
        return found is null ? null : new InstalledPackage(name, found.Path);
    }

    public List<InstalledPackage> DependenciesOf(InstalledPackage package) =>
        [.. ManifestIn(package.Folder)?.AtRunTime.Select(name => Find(name, package.Folder)).OfType<InstalledPackage>() ?? []];

    /// <summary>Whether it builds or ships an addon, which its code then finds by a search that no tool can follow.</summary>
    public bool HasAddon(InstalledPackage package) =>
        resolver.HasFile(Path.Join(package.Folder, "binding.gyp")) || resolver.FolderAt(Path.Join(package.Folder, "prebuilds")) is not null;

    /// <summary>Null if the folder has no package.json that can be read.</summary>
    public Manifest? ManifestIn(string folder) =>
        _manifests.TryGetValue(folder, out Manifest? known) ? known : _manifests[folder] = Read(Path.Join(folder, "package.json"));

    private Manifest? Read(string path)
    {
        try
        {
            if (files.ReadText(path) is not { } text)
                return null;
            using JsonDocument json = JsonDocument.Parse(text.Bytes.AsMemory(0, text.Length));
            List<string> Keys(string field) =>
                json.RootElement.TryGetProperty(field, out JsonElement value) && value.ValueKind == JsonValueKind.Object
                    ? [.. value.EnumerateObject().Select(property => property.Name)]
                    : [];
            return new Manifest(
                Keys("dependencies"),
                Keys("optionalDependencies"),
                [.. Keys("peerDependencies").Union(Keys("peerDependenciesMeta"))],
                Keys("devDependencies")
            );
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
