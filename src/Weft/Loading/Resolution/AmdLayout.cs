using Weft.Binding;
using Weft.Files;
using Weft.Text;

namespace Weft.Resolution;

/// <summary>Where the modules of a program for RequireJS are: https://requirejs.org/docs/api.html#config</summary>
internal sealed class AmdLayout
{
    private readonly AmdConfig _config;
    private readonly string _base;

    /// <summary>Real paths with no extension, longest first, and the ids that they stand for.</summary>
    private readonly List<(string Path, string Id)> _places = [];
    private readonly SortedDictionary<string, AmdShim> _shims = new(StringComparer.Ordinal);

    /// <param name="config">All that the program configures.</param>
    /// <param name="baseFolder">The folder that <c>baseUrl</c> names.</param>
    /// <param name="resolver">Finds files.</param>
    public AmdLayout(AmdConfig config, string baseFolder, Resolver resolver)
    {
        (_config, _base) = (config, baseFolder);
        foreach (string id in config.Paths.Keys)
        {
            foreach (string place in PlacesOf(id, resolver))
            {
                if (FileAt(place + ".js", resolver) is { } file)
                    _places.Add((Path.ChangeExtension(file, null), id));
                if (resolver.FolderAt(place) is { } folder)
                    _places.Add((folder.Path, id));
            }
        }
        _places = [.. _places.OrderByDescending(place => place.Path.Length)];
        foreach (AmdShim shim in config.Shims.Values)
        {
            string? path = Find(shim.Id, ".js", resolver)
                ?? (
                    resolver.Resolve(shim.Id, Path.Join(_base, "_"), ImportKind.Require) is { Kind: ResolutionKind.File } found
                        ? found.Path
                        : null
                );
            if (path is not null)
                _shims[path] = shim;
        }
    }

    /// <summary>The modules that are defined by name in a file of another name.</summary>
    public SortedSet<string> Names { get; } = new(StringComparer.Ordinal);

    /// <summary>Text that is the same for layouts that are.</summary>
    public string Fingerprint =>
        string.Join('\0', [_base, _config.Fingerprint, .. _places.Select(place => place.Path), .. _shims.Keys, .. Names]);

    /// <summary>A relative id starts from the id of the module that names it, and not from its file.</summary>
    public static string Join(string id, string? referrer)
    {
        List<string> parts = id is ['.', ..] && referrer is not null ? [.. referrer.Split('/')[..^1]] : [];
        foreach (string part in id.Split('/'))
        {
            if (part == ".." && parts is [.., not ".."])
                parts.RemoveAt(parts.Count - 1);
            else if (part != ".")
                parts.Add(part);
        }
        return string.Join('/', parts);
    }

    /// <summary>The longest part of the id that has an entry wins, and then the longest part of the referrer. <c>*</c> comes last.</summary>
    public string Normalize(string id, string? referrer)
    {
        id = Join(id, referrer);
        IEnumerable<(string, string Id)> keys = PrefixesOf(id)
            .SelectMany(prefix => PrefixesOf(referrer ?? "").Select(owner => (owner, prefix)))
            .Concat(PrefixesOf(id).Select(prefix => ("*", prefix)));
        if (_config.Map.Count > 0 && keys.FirstOrDefault(_config.Map.ContainsKey) is { Id: not null } key)
            id = _config.Map[key] + id[key.Id.Length..];
        return _config.Mains.GetValueOrDefault(id, id);
    }

    public string IdOf(string path)
    {
        if (_shims.TryGetValue(path, out AmdShim? shim))
            return shim.Id;
        string stem = Path.ChangeExtension(path, null);
        foreach ((string place, string id) in _places)
        {
            if (stem == place || stem.StartsWith(place + Path.DirectorySeparatorChar, StringComparison.Ordinal))
                return id + Specifiers.WithSlashes(stem[place.Length..]);
        }
        return Specifiers.WithSlashes(Path.GetRelativePath(_base, stem));
    }

    public AmdShim? ShimOf(string path) => _shims.GetValueOrDefault(path);

    public string? BundleOf(string id) => _config.Bundles.GetValueOrDefault(id);

    /// <summary>The places that <c>paths</c> gives for an id, as they are written. Null if it has no entry.</summary>
    public string[]? WrittenPlacesOf(string id) =>
        PrefixesOf(id).FirstOrDefault(_config.Paths.ContainsKey) is { } prefix
            ? Array.ConvertAll(_config.Paths[prefix], place => place + id[prefix.Length..])
            : null;

    /// <summary>The real path of the file for a normalised id, or null.</summary>
    public string? Find(string id, string extension, Resolver resolver) =>
        PlacesOf(id, resolver).Select(place => FileAt(place + extension, resolver)).FirstOrDefault(file => file is not null);

    /// <summary>The paths that an id may have on disk, with no extension. A URL from the site's root may start in any folder above.</summary>
    public IEnumerable<string> PlacesOf(string id, Resolver resolver)
    {
        foreach (string place in (WrittenPlacesOf(id) ?? [id]).Select(Urls.WithoutSuffix))
        {
            if (place is ['/', not '/', ..] || id.EndsWith(".js", StringComparison.Ordinal))
            {
                for (Folder? root = resolver.FolderAt(_base); root is not null; root = root.Parent)
                    yield return Specifiers.Absolute("./" + place, root.Path);
            }
            else if (!Urls.IsAbsolute(place))
            {
                yield return Specifiers.Absolute("./" + place, _base);
            }
        }
    }

    private static string? FileAt(string path, Resolver resolver) =>
        Path.GetDirectoryName(path) is { } folder ? resolver.FolderAt(folder)?.Peek(Path.GetFileName(path))?.AsFile?.Path : null;

    private static IEnumerable<string> PrefixesOf(string id)
    {
        for (int end = id.Length; end > 0; end = id.LastIndexOf('/', end - 1))
            yield return id[..end];
    }
}
