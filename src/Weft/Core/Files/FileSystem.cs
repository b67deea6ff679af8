using Weft.Files;
using Weft.Text;

namespace Weft;

/// <summary>What a name in a folder stands for.</summary>
public enum FileKind
{
    /// <summary>A file.</summary>
    File,

    /// <summary>A folder.</summary>
    Directory,

    /// <summary>A symbolic link, which <see cref="FileSystem.ReadLink"/> follows.</summary>
    Link,
}

/// <summary>A name in a folder.</summary>
/// <param name="Name">The name, without the folder's path.</param>
/// <param name="Kind">What it stands for.</param>
public readonly record struct FileEntry(string Name, FileKind Kind);

/// <summary>Where Weft reads sources from. Paths are absolute, and calls come from several threads at once.</summary>
public abstract class FileSystem
{
    /// <summary>The disk.</summary>
    public static FileSystem Physical => PhysicalFileSystem.Instance;

    /// <summary>Gives a file's bytes, or null if there is no such file.</summary>
    /// <exception cref="IOException">The file is there but cannot be read.</exception>
    public abstract byte[]? ReadFile(string path);

    /// <summary>Gives a folder's entries in any order, or null if there is no such folder.</summary>
    public abstract IReadOnlyList<FileEntry>? ListDirectory(string path);

    /// <summary>Gives a symbolic link's target as it is stored, which may be relative, or null if the path is no link.</summary>
    public virtual string? ReadLink(string path) => null;

    /// <summary>What one path stands for, with a link at its end not followed, or null if nothing is there.</summary>
    internal virtual FileKind? KindOf(string path)
    {
        try
        {
            if (ReadLink(path) is not null)
                return FileKind.Link;
            if (ListDirectory(path) is not null)
                return FileKind.Directory;
            return ReadFile(path) is null ? null : FileKind.File;
        }
        catch (IOException)
        {
            // Whoever reads it will report why that fails.
            return FileKind.File;
        }
    }

    /// <summary>Whether the disk that holds an existing file or folder also finds it by a name in other case.</summary>
    internal bool IgnoresCaseAt(string path)
    {
        (string name, string? folder) = (Path.GetFileName(path), Path.GetDirectoryName(path));
        if (folder is null)
            return OperatingSystem.IsWindows();
        string other = string.Concat(name.Select(c => char.IsAsciiLetter(c) ? (char)(c ^ ' ') : c));
        return other == name
            ? IgnoresCaseAt(folder)
            : KindOf(Path.Join(folder, other)) is not null
                && ListDirectory(folder)?.Count(entry => entry.Name == name || entry.Name == other) != 2;
    }

    internal virtual SourceText? ReadText(string path) => ReadFile(path) is { } bytes ? SourceText.Decode(path, bytes) : null;
}
