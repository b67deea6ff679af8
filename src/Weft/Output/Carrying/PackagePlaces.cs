namespace Weft.Carrying;

/// <summary>
/// Gives packages their folders in the output's node_modules, with no links, so that each finds the same dependencies as it does where it
/// is installed. npm's own layout is kept; that of pnpm, or of a workspace, is flattened.
/// </summary>
internal sealed class PackagePlaces(string output)
{
    private readonly Dictionary<string, string> _places = [];

    /// <summary>The real folder of the package that each place has.</summary>
    private readonly Dictionary<string, string> _occupants = new(StringComparer.OrdinalIgnoreCase);

    public string Of(InstalledPackage package)
    {
        if (_places.TryGetValue(package.Folder, out string? known))
            return known;
        int start = package.Folder.IndexOf(InstalledPackages.Marker, StringComparison.Ordinal);
        string? installed = start < 0 ? null : package.Folder[start..];
        bool isPlain = installed?.Contains($"{Path.DirectorySeparatorChar}.", StringComparison.Ordinal) == false;
        string[] choices =
        [
            .. isPlain ? [output + installed] : Array.Empty<string>(),
            Below(output, package.Name),
            Below(Path.Join(output, "node_modules", $".other-{_places.Count}"), package.Name),
        ];
        return _places[package.Folder] = choices.First(place => _occupants.TryAdd(place, package.Folder));
    }

    /// <summary>The place at which code in a folder of the output finds a package. If it would find another, a copy goes right below it.</summary>
    public string SeenFrom(string folder, InstalledPackage package)
    {
        Of(package);
        for (string? above = folder; above is not null && Paths.IsInside(above, output); above = Path.GetDirectoryName(above))
        {
            if (_occupants.TryGetValue(Below(above, package.Name), out string? occupant))
                return occupant == package.Folder ? Below(above, package.Name) : Occupy(Below(folder, package.Name), package);
        }
        return Occupy(Below(output, package.Name), package);
    }

    private static string Below(string folder, string name) => Path.GetFullPath(Path.Join(folder, "node_modules", name));

    private string Occupy(string place, InstalledPackage package) => _occupants.TryAdd(place, package.Folder) ? place : Of(package);
}
