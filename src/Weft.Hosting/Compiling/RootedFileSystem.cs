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
    private readonly (string Path, StringComparison Spelling)[] _roots;

    /// <summary>The folders and links that lead to the roots and the working directory. They can be passed, and not listed.</summary>
    private readonly HashSet<string> _way;

    /// <summary>The roots of those paths, such as <c>C:\</c> and <c>\\host\share</c>.</summary>
    private readonly string[] _volumes;

    public RootedFileSystem(FileSystem files, IEnumerable<string> roots, string workingDirectory)
    {
        _files = files;
        HashSet<string> way = [];
        _roots =
        [
            .. roots
                .Select(root => RealPath(Path.GetFullPath(root, workingDirectory), way))
                .OfType<string>()
                .Select(root => (root, files.IgnoresCaseAt(root) ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal)),
        ];
        RealPath(workingDirectory, way);
        _way = new(
            way,
            _roots.All(root => root.Spelling == StringComparison.OrdinalIgnoreCase)
                ? StringComparer.OrdinalIgnoreCase
                : StringComparer.Ordinal
        );
        _volumes = [.. way.Select(path => Path.GetPathRoot(path)!).Concat(_roots.Select(root => root.Path)).Distinct()];
    }

    public bool Allows(string path) =>
        !Array.TrueForAll(_volumes, volume => Files.WindowsPaths.IsOnOtherShare(path, volume))
        && RealPath(path, null) is { } real
        && Array.Exists(_roots, root =>
            real.StartsWith(root.Path, root.Spelling)
            && (
                real.Length == root.Path.Length
                || Path.EndsInDirectorySeparator(root.Path)
                || real[root.Path.Length] == Path.DirectorySeparatorChar
            )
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
