using Weft.Text;

namespace Weft.Hosting.Compiling;

/// <summary>
/// A file system in which nothing exists but the roots and the way to them. Resolution, configuration and source maps all read through it,
/// so a script can neither load a file outside nor learn whether there is one.
/// </summary>
internal sealed class RootedFileSystem : FileSystem
{
    private const int MostLinks = 40;

    private readonly FileSystem _files;
    private readonly string[] _roots;

    /// <summary>The folders and links that lead to the roots and the working directory. They can be passed, and not listed.</summary>
    private readonly HashSet<string> _way = [];

    public RootedFileSystem(FileSystem files, IEnumerable<string> roots, string workingDirectory)
    {
        _files = files;
        _roots = [.. roots.Select(root => RealPath(Path.GetFullPath(root, workingDirectory), _way)).OfType<string>()];
        RealPath(workingDirectory, _way);
    }

    public bool Allows(string path) =>
        RealPath(path, null) is { } real
        && Array.Exists(_roots, root =>
            real.StartsWith(root, StringComparison.Ordinal)
            && (real.Length == root.Length || Path.EndsInDirectorySeparator(root) || real[root.Length] == Path.DirectorySeparatorChar)
        );

    public override byte[]? ReadFile(string path) => Allows(path) ? _files.ReadFile(path) : null;

    public override IReadOnlyList<FileEntry>? ListDirectory(string path) => Allows(path) ? _files.ListDirectory(path) : null;

    public override string? ReadLink(string path) => IsVisible(path) ? _files.ReadLink(path) : null;

    internal override FileKind? KindOf(string path) => IsVisible(path) ? _files.KindOf(path) : null;

    internal override SourceText? ReadText(string path) => Allows(path) ? _files.ReadText(path) : null;

    private bool IsVisible(string path) => _way.Contains(path) || (Path.GetDirectoryName(path) is { } folder && Allows(folder));

    /// <summary>Follows links as the system does, where <c>..</c> leaves the folder that a link led to. Gives null for a loop.</summary>
    private string? RealPath(string path, HashSet<string>? passed)
    {
        if (path.Contains('\0', StringComparison.Ordinal) || !Path.IsPathRooted(path))
            return null;
        string real = "";
        Stack<string> pending = [];
        Follow(path);
        for (int links = 0; pending.TryPop(out string? segment); )
        {
            string next = segment == ".." ? Path.GetDirectoryName(real) ?? real : Path.Join(real, segment);
            passed?.Add(next);
            if (_files.ReadLink(next) is not { } target)
                real = next;
            else if (++links > MostLinks)
                return null;
            else
                Follow(target);
        }
        return real;

        void Follow(string target)
        {
            string root = Path.GetPathRoot(target) ?? "";
            if (root.Length > 0)
                real = Path.GetFullPath(root);
            foreach (string segment in Enumerable.Reverse(target[root.Length..].Split(['/', Path.DirectorySeparatorChar])))
            {
                if (segment is not ("" or "."))
                    pending.Push(segment);
            }
        }
    }
}
