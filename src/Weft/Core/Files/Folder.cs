using System.Text;
using static System.IO.Path;

namespace Weft.Files;

/// <summary>A folder under its real path, and what is known of its entries.</summary>
internal sealed class Folder
{
    private static readonly Dictionary<string, FolderEntry> Unlistable = new(StringComparer.OrdinalIgnoreCase);

    private readonly Lock _lock = new();
    private readonly bool _isInProject;
    private volatile Dictionary<string, FolderEntry>? _listing;
    private Dictionary<string, FolderEntry?>? _probes;

    public Folder(DirectoryCache cache, Folder? parent, string path)
    {
        (Cache, Parent, Path) = (cache, parent, path);
        IsNodeModules = GetFileName(path.AsSpan()) is "node_modules";
        IsInNodeModules = IsNodeModules || parent is { IsInNodeModules: true };
        _isInProject = parent is { _isInProject: true } || path == cache.ProjectPath;
    }

    public DirectoryCache Cache { get; }

    public Folder? Parent { get; }

    public string Path { get; }

    public bool IsNodeModules { get; }

    public bool IsInNodeModules { get; }

    public bool IsListed => _listing is { } listing && listing != Unlistable;

    /// <summary>Finds a name by listing the folder. Where the disk ignores case, the entry has the disk's spelling.</summary>
    public FolderEntry? Find(ReadOnlySpan<char> name)
    {
        Dictionary<string, FolderEntry> listing = _listing ?? List();
        if (listing.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out FolderEntry? similar))
        {
            return similar.Spelled(name) ?? (Probe(name) is null ? null : similar);
        }
        return listing == Unlistable || MayBeRespelled(name) ? Probe(name) : null;
    }

    /// <summary>Finds a name without listing the folder, which may be a huge one far above the project.</summary>
    public FolderEntry? Peek(ReadOnlySpan<char> name)
    {
        if (_listing is not { } listing || listing == Unlistable)
            return Probe(name);
        if (listing.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out FolderEntry? similar))
            return similar.Spelled(name) ?? Probe(name);
        return MayBeRespelled(name) ? Probe(name) : null;
    }

    /// <summary>Every entry, in ordinal order.</summary>
    public List<FolderEntry> Entries()
    {
        List<FolderEntry> entries = [];
        foreach (FolderEntry first in (_listing ?? List()).Values)
        {
            for (FolderEntry? entry = first; entry is not null; entry = entry.OtherSpelling)
                entries.Add(entry);
        }
        entries.Sort(static (a, b) => string.CompareOrdinal(a.Name, b.Name));
        return entries;
    }

    /// <summary>The folder at a relative or absolute path. As in a URL, <c>..</c> cancels the segment before it, link or not.</summary>
    public Folder? Walk(ReadOnlySpan<char> path)
    {
        Folder? folder = this;
        ReadOnlySpan<char> rest = path;
        if (IsPathRooted(path))
        {
            if (path.Contains('\0'))
                return null;
            if (IsInNodeModules && WindowsPaths.IsOnOtherShare(path.ToString(), Path))
                return null;
            string full = GetFullPath(path.ToString(), Path);
            ReadOnlySpan<char> root = GetPathRoot(full.AsSpan());
            folder = Cache.At(root);
            rest = full.AsSpan(root.Length);
        }
        while (folder is not null && !rest.IsEmpty)
        {
            int end = rest.IndexOfAny('/', DirectorySeparatorChar);
            ReadOnlySpan<char> name = end < 0 ? rest : rest[..end];
            rest = end < 0 ? [] : rest[(end + 1)..];
            if (name is "" or ".")
                continue;
            if (name is "..")
            {
                folder = folder.Parent ?? folder;
                continue;
            }
            if (rest.Contains("..", StringComparison.Ordinal) && !IsPathRooted(path))
                return Walk(Join(Path, path));
            folder = (folder._isInProject ? folder.Find(name) : folder.Peek(name))?.AsFolder;
        }
        return folder;
    }

    /// <summary>Splits a path into the folder that it leads to and its last name, which is empty if it can only mean a folder.</summary>
    public Folder? WalkToName(ReadOnlySpan<char> path, out ReadOnlySpan<char> name)
    {
        name = path[(path.LastIndexOfAny('/', DirectorySeparatorChar) + 1)..];
        if (name is "." or "..")
            name = [];
        return Walk(path[..^name.Length]);
    }

    /// <summary>The file at exactly this relative or absolute path.</summary>
    public FolderEntry? FileAt(ReadOnlySpan<char> path) => WalkToName(path, out ReadOnlySpan<char> name)?.Peek(name)?.AsFile;

    public void AddProbedPaths(List<string> paths)
    {
        lock (_lock)
        {
            if (_probes is null)
                return;
            foreach (string name in _probes.Keys)
                paths.Add(Join(Path, name));
        }
    }

    // macOS takes accents composed or not, and Windows has short names such as PROGRA~1.
    private static bool MayBeRespelled(ReadOnlySpan<char> name) => !Ascii.IsValid(name) || name.Contains('~');

    private Dictionary<string, FolderEntry> List()
    {
        lock (_lock)
        {
            if (_listing is { } listed)
                return listed;
            if (Cache.Files.ListDirectory(Path) is not { } entries)
                return _listing = Unlistable;
            var listing = new Dictionary<string, FolderEntry>(entries.Count, StringComparer.OrdinalIgnoreCase);
            for (int i = 0; i < entries.Count; i++)
            {
                (string name, FileKind kind) = entries[i];
                if (!listing.TryAdd(name, new FolderEntry(this, name, kind)))
                    listing[name] = new FolderEntry(this, name, kind, listing[name]);
            }
            return _listing = listing;
        }
    }

    private FolderEntry? Probe(ReadOnlySpan<char> name)
    {
        if (name.IsEmpty || name.Contains('\0'))
            return null;
        lock (_lock)
        {
            _probes ??= new(StringComparer.Ordinal);
            if (_probes.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out FolderEntry? known))
                return known;
            string key = name.ToString();
            return _probes[key] = Cache.Files.KindOf(Join(Path, key)) is { } kind ? new FolderEntry(this, key, kind) : null;
        }
    }
}
