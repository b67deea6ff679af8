using static System.IO.Path;

namespace Weft.Files;

/// <summary>A name in a <see cref="Files.Folder"/>. Its caches need no lock, because every thread would compute the same value.</summary>
internal sealed class FolderEntry(Folder folder, string name, FileKind kind, FolderEntry? otherSpelling = null)
{
    /// <summary>As many links as Linux follows in one path.</summary>
    public const int MostLinks = 40;

    private static readonly object Dangling = new(),
        Looping = new();

    private string? _path;
    private object? _target;

    public Folder Folder => folder;

    public string Name => name;

    public FileKind Kind => kind;

    /// <summary>Another entry whose name differs only in case.</summary>
    public FolderEntry? OtherSpelling => otherSpelling;

    public string Path => _path ??= Join(folder.Path, name);

    /// <summary>The real file that this is or links to.</summary>
    public FolderEntry? AsFile =>
        kind == FileKind.File ? this
        : kind == FileKind.Link ? Target as FolderEntry
        : null;

    /// <summary>The real folder that this is or links to.</summary>
    public Folder? AsFolder => kind == FileKind.File ? null : Target as Folder;

    public bool IsDanglingLink => kind == FileKind.Link && Target == Dangling;

    public bool IsLoopingLink => kind == FileKind.Link && Target == Looping;

    private object Target => _target ??= kind == FileKind.Directory ? folder.Cache.At(Path) : FollowLink();

    /// <summary>This entry or the other spelling that has exactly this name.</summary>
    public FolderEntry? Spelled(ReadOnlySpan<char> exactly) => exactly.SequenceEqual(name) ? this : otherSpelling?.Spelled(exactly);

    // Links met on the way are followed afresh, so that the count does not depend on what other threads have cached.
    private object FollowLink()
    {
        Folder at = folder;
        Stack<string> pending = new();
        pending.Push(name);
        for (int links = 0; pending.TryPop(out string? segment); )
        {
            if (segment is "" or "." or "..")
            {
                if (segment == "..")
                    at = at.Parent ?? at;
                continue;
            }
            FolderEntry? entry = at.Peek(segment);
            if (entry is null)
                return Dangling;
            if (entry.Kind == FileKind.File)
                return pending.Count == 0 ? entry : Dangling;
            if (entry.Kind == FileKind.Directory)
            {
                at = entry.AsFolder!;
                continue;
            }

            if (++links > MostLinks)
                return Looping;
            if (at.Cache.Files.ReadLink(entry.Path) is not { } target)
                return Dangling;
            string root = GetPathRoot(target) ?? "";
            if (root != "")
                at = at.Cache.At(GetFullPath(root, at.Path));
            string[] segments = target[root.Length..].Split(['/', DirectorySeparatorChar]);
            for (int i = segments.Length - 1; i >= 0; i--)
                pending.Push(segments[i]);
        }
        return at;
    }
}
