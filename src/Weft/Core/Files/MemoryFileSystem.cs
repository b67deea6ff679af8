using System.Text;
using Weft.Text;

namespace Weft;

/// <summary>Sources held in memory, alone or laid over another file system. Safe to use from several threads.</summary>
/// <param name="fallback">Where paths that are not in memory are looked for, such as <see cref="FileSystem.Physical"/>.</param>
public sealed class MemoryFileSystem(FileSystem? fallback = null) : FileSystem
{
    private readonly Lock _lock = new();
    private readonly Dictionary<string, byte[]> _files = [];
    private readonly Dictionary<string, Dictionary<string, FileKind>> _folders = [];

    /// <summary>Adds or replaces a text file. A relative path starts from the current folder.</summary>
    /// <exception cref="ArgumentException">The path is a folder, or lies below a file.</exception>
    public void Set(string path, string text) => Store(path, Encoding.UTF8.GetBytes(text));

    /// <summary>Adds or replaces a file with a copy of the bytes. A relative path starts from the current folder.</summary>
    /// <exception cref="ArgumentException">The path is a folder, or lies below a file.</exception>
    public void Set(string path, ReadOnlySpan<byte> content) => Store(path, content.ToArray());

    /// <summary>Takes a file out of memory, and tells whether it was there. The fallback's file of that path shows again.</summary>
    public bool Remove(string path)
    {
        path = Normalize(path);
        lock (_lock)
        {
            if (!_files.Remove(path))
                return false;
            for (; Path.GetDirectoryName(path) is { } parent; path = parent)
            {
                _folders[parent].Remove(Path.GetFileName(path));
                if (_folders[parent].Count > 0)
                    break;
                _folders.Remove(parent);
            }
            return true;
        }
    }

    /// <inheritdoc/>
    public override byte[]? ReadFile(string path) => Stored(path) is { } bytes ? [.. bytes] : fallback?.ReadFile(path);

    /// <inheritdoc/>
    public override IReadOnlyList<FileEntry>? ListDirectory(string path)
    {
        IReadOnlyList<FileEntry>? below = fallback?.ListDirectory(path);
        lock (_lock)
        {
            if (!_folders.TryGetValue(Normalize(path), out Dictionary<string, FileKind>? own))
                return below;
            List<FileEntry> entries = [];
            foreach ((string name, FileKind kind) in own)
                entries.Add(new(name, kind));
            foreach (FileEntry entry in below ?? [])
            {
                if (!own.ContainsKey(entry.Name))
                    entries.Add(entry);
            }
            return entries;
        }
    }

    /// <inheritdoc/>
    public override string? ReadLink(string path) => OwnKindOf(path) is null ? fallback?.ReadLink(path) : null;

    internal override FileKind? KindOf(string path) => OwnKindOf(path) ?? fallback?.KindOf(path);

    internal override SourceText? ReadText(string path) =>
        Stored(path) is { } bytes ? SourceText.Decode(path, bytes) : fallback?.ReadText(path);

    private static string Normalize(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    private byte[]? Stored(string path)
    {
        lock (_lock)
            return _files.GetValueOrDefault(Normalize(path));
    }

    private FileKind? OwnKindOf(string path)
    {
        path = Normalize(path);
        lock (_lock)
            return _files.ContainsKey(path) ? FileKind.File
                : _folders.ContainsKey(path) ? FileKind.Directory
                : null;
    }

    private void Store(string path, byte[] content)
    {
        path = Normalize(path);
        lock (_lock)
        {
            if (_folders.ContainsKey(path) || Path.GetDirectoryName(path) is null)
                throw new ArgumentException($"\"{path}\" is a folder.", nameof(path));
            for (string? above = path; (above = Path.GetDirectoryName(above)) is not null; )
            {
                if (_files.ContainsKey(above))
                    throw new ArgumentException($"\"{above}\" is a file, so it cannot hold \"{path}\".", nameof(path));
            }

            _files[path] = content;
            for (FileKind kind = FileKind.File; Path.GetDirectoryName(path) is { } parent; path = parent, kind = FileKind.Directory)
            {
                if (!_folders.TryGetValue(parent, out Dictionary<string, FileKind>? names))
                    _folders[parent] = names = [];
                if (!names.TryAdd(Path.GetFileName(path), kind))
                    break;
            }
        }
    }
}
