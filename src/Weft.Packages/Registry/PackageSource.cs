using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Weft.Packages.Manifests;
using Weft.Packages.Trees;

namespace Weft.Packages.Registry;

/// <summary>
/// Manifests and archives, from the cache that all projects share or else from their registry. A file enters the cache whole, by a rename,
/// and an archive is checked each time that it is taken out.
/// </summary>
internal sealed class PackageSource(NpmConfig config, Downloader downloader, string cache, CancellationToken cancellation)
{
    private readonly ConcurrentDictionary<string, Lazy<Task<Packument>>> _packuments = [];
    private readonly ConcurrentDictionary<string, SemaphoreSlim> _archiveTurns = [];

    public static string DefaultCache(NpmConfig config) =>
        config.Variable("WEFT_CACHE")
        ?? Path.Join(
            config.Variable(OperatingSystem.IsWindows() ? "LOCALAPPDATA" : "XDG_CACHE_HOME")
                ?? Path.Join(config.Home, OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache"),
            "weft"
        );

    public Task<Packument> PackumentOf(string package) =>
        _packuments.GetOrAdd(package, _ => new(() => Task.Run(() => FetchPackument(package)))).Value;

    /// <summary>The hash that a registry's manifest gives for its archive. Old ones have only a SHA-1, in hexadecimal.</summary>
    public static string? IntegrityIn(JsonObject? manifest) =>
        manifest.Member("dist").Text("integrity")
        ?? (
            manifest.Member("dist").Text("shasum") is { Length: 40 } hex && hex.All(char.IsAsciiHexDigit)
                ? "sha1-" + Convert.ToBase64String(Convert.FromHexString(hex))
                : null
        );

    /// <summary>The archive of a package, whose hash has been checked if one is known.</summary>
    public async Task<Stream> Open(PackageNode node)
    {
        Specifier? origin = node.Resolved is { } resolved ? Specifier.Parse(node.Name, resolved) : null;
        if (origin is { Kind: not (SpecifierKind.Url or SpecifierKind.Archive) })
            throw Unsupported(node.Name, origin);
        if (!Names.IsValid(node.PackageName) || (origin is null && Versions.Parse(node.Version) is null))
            throw new InstallException(
                InstallCodes.InvalidLock,
                $"The lock file does not say which package and version \"{node.Name}\" is."
            );
        bool isFromRegistry = origin is null || origin.Value.EndsWith(ArchivePath(node), StringComparison.Ordinal);
        string? hash = node.Integrity
            ?? (isFromRegistry ? IntegrityIn((await PackumentOf(node.PackageName)).ManifestOf(node.Version)) : null);
        Integrity? integrity = hash is null
            ? null
            : Integrity.Parse(hash)
                ?? throw new InstallException(InstallCodes.WrongHash, $"The hash of {node} is of no kind that Weft can check.");
        if (origin?.Kind == SpecifierKind.Archive)
            return OpenLocal(node, node.Tree.Project.PathOf(origin.Value), integrity);

        // The same archive is often in several places of a tree.
        SemaphoreSlim turn = _archiveTurns.GetOrAdd(hash ?? "", _ => new(1));
        await turn.WaitAsync(cancellation);
        try
        {
            return (integrity is null ? null : TryOpen(ArchiveFile(integrity), integrity))
                ?? await FetchArchive(node, origin?.Value, integrity);
        }
        finally
        {
            turn.Release();
        }
    }

    public static InstallException Unsupported(string name, Specifier specifier) =>
        new(
            InstallCodes.Unsupported,
            specifier.Kind == SpecifierKind.Git
                ? $"\"{name}\" comes from Git ({Specifier.WithoutCredentials(specifier.Value)}), and Weft does not install from Git, since that means running the package's build. Use a published version or the URL of a .tgz file, or install with npm."
                : $"\"{name}\" asks for \"{Specifier.WithoutCredentials(specifier.Value)}\", which is not a version, a range, a tag, an alias, a path or a URL that Weft can install."
        );

    private static string ArchivePath(PackageNode node) =>
        $"{node.PackageName}/-/{Names.WithoutScope(node.PackageName)}-{node.Version}.tgz";

    private static FileStream OpenLocal(PackageNode node, string path, Integrity? integrity) =>
        TryOpen(path, integrity)
        ?? throw (
            File.Exists(path)
                ? new InstallException(
                    InstallCodes.WrongHash,
                    $"{path} has changed since it was locked. If that is meant, run \"weft install\" with its path."
                )
                : new InstallException(InstallCodes.NotFound, $"\"{node.Name}\" is the archive {path}, and there is no such file.")
        );

    private static FileStream? TryOpen(string path, Integrity? integrity)
    {
        if (!File.Exists(path))
            return null;
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);
        if (integrity?.Matches(file) != false)
            return file;
        file.Dispose();
        return null;
    }

    private string ArchiveFile(Integrity integrity) => Path.Join(cache, "archives", integrity.FileName);

    private async Task<Stream> FetchArchive(PackageNode node, string? resolved, Integrity? integrity)
    {
        if (resolved is not null)
            return await FetchArchive(node, AtConfiguredRegistry(resolved, node), integrity);
        try
        {
            // Nearly every registry keeps an archive at this path, which saves asking.
            return await FetchArchive(node, new Uri(config.RegistryOf(node.PackageName), ArchivePath(node)), integrity);
        }
        catch (InstallException error) when (error.Code == InstallCodes.NotFound)
        {
            if ((await PackumentOf(node.PackageName)).ManifestOf(node.Version).Member("dist").Text("tarball") is not { } listed)
                throw;
            return await FetchArchive(node, AtConfiguredRegistry(listed, node), integrity);
        }
    }

    /// <summary>In a lock file, the public registry stands for whichever is configured.</summary>
    private Uri AtConfiguredRegistry(string address, PackageNode node)
    {
        if (!Uri.TryCreate(address, UriKind.Absolute, out Uri? url) || url.Scheme is not ("http" or "https"))
            throw new InstallException(InstallCodes.DownloadFailed, $"The address of {node} is not an http or https URL.");
        Uri registry = config.RegistryOf(node.PackageName);
        string replaced = config["replace-registry-host"] ?? "npmjs";
        if (
            url.Host != registry.Host
            && (replaced == "always" || url.Host == (replaced == "npmjs" ? new Uri(NpmConfig.PublicRegistry).Host : replaced))
        )
            return new Uri(registry, "./" + url.PathAndQuery.TrimStart('/'));
        // The lock file never has the user and password that package.json's URL may have.
        return
            node
                .Tree.Folders.Select(folder => folder.Dependencies.GetValueOrDefault(node.Name)?.Text)
                .FirstOrDefault(text => text is not null && Specifier.WithoutCredentials(text) == address)
                is { } written
            ? new Uri(written)
            : url;
    }

    private async Task<Stream> FetchArchive(PackageNode node, Uri url, Integrity? integrity)
    {
        string temporary = Disk.TemporaryBeside(Path.Join(Directory.CreateDirectory(Path.Join(cache, "archives")).FullName, "archive"));
        try
        {
            await using (var file = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read, 1 << 16))
            {
                InstallException? Check() =>
                    integrity?.Matches(file) == false
                        ? new(
                            InstallCodes.WrongHash,
                            $"The archive of {node} from {Downloader.Show(url)} does not have the hash {integrity}, so it was not installed. It was damaged or replaced."
                        )
                        : null;
                await downloader.Fetch(new Download(url, config.RegistryOf(node.PackageName), node.ToString()), file, Check, cancellation);
                integrity ??= Integrity.Of(file);
            }
            string path = ArchiveFile(integrity);
            if (TryOpen(path, integrity) is { } fetchedMeanwhile)
                return fetchedMeanwhile;
            Disk.Patiently(() => File.Move(temporary, path, overwrite: true));
            return TryOpen(path, null)!;
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    /// <summary>The cache holds the entity tag on one line, and then the JSON.</summary>
    private async Task<Packument> FetchPackument(string package)
    {
        Uri registry = config.RegistryOf(package),
            url = new(registry, package.Replace("/", "%2f"));
        string path = Path.Join(
            cache,
            "manifests",
            Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Downloader.Show(url))))
        );
        byte[] stored = File.Exists(path) ? File.ReadAllBytes(path) : [];
        int tagLength = Array.IndexOf(stored, (byte)'\n');
        Packument? known = tagLength < 0 ? null : Packument.TryParse(stored.AsMemory(tagLength + 1)),
            fetched = null;
        if (known is not null && downloader.IsOffline)
            return known;

        var body = new MemoryStream();
        InstallException? Check() =>
            (fetched = Packument.TryParse(body.GetBuffer().AsMemory(0, (int)body.Length))) is null
                ? new(InstallCodes.DownloadFailed, $"{Downloader.Show(url)} does not answer with JSON. Is that an npm registry?")
                : null;
        var download = new Download(url, registry, $"The package \"{package}\"")
        {
            IsJson = true,
            KnownTag = known is not null && tagLength > 0 ? Encoding.UTF8.GetString(stored, 0, tagLength) : null,
        };
        (string? tag, bool isUnchanged) = await downloader.Fetch(download, body, Check, cancellation);
        if (isUnchanged)
            return known!;
        Disk.Replace(path, [.. Encoding.UTF8.GetBytes(tag + "\n"), .. body.GetBuffer().AsSpan(0, (int)body.Length)]);
        return fetched!;
    }
}
