using System.Collections.Concurrent;

namespace Weft.Files;

/// <summary>One build's view of the folders: each is listed at most once, and has one <see cref="Folder"/> under its real path.</summary>
internal sealed class DirectoryCache
{
    private readonly ConcurrentDictionary<string, Folder> _folders = new(StringComparer.Ordinal);
    private readonly ConcurrentDictionary<string, Folder>.AlternateLookup<ReadOnlySpan<char>> _foldersBySpan;

    public DirectoryCache(FileSystem files, string workingDirectory)
    {
        Files = files;
        ProjectPath = Path.TrimEndingDirectorySeparator(Path.GetFullPath(workingDirectory));
        _foldersBySpan = _folders.GetAlternateLookup<ReadOnlySpan<char>>();
        Folder asWritten = At(ProjectPath);
        WorkingFolder = asWritten.Walk(ProjectPath) ?? asWritten;
    }

    public FileSystem Files { get; }

    /// <summary>The working directory as it was given.</summary>
    public string ProjectPath { get; }

    /// <summary>The working directory, with links followed.</summary>
    public Folder WorkingFolder { get; }

    /// <summary>The folder at an absolute path that is known to be real. The disk is not asked.</summary>
    public Folder At(ReadOnlySpan<char> realPath)
    {
        if (_foldersBySpan.TryGetValue(realPath, out Folder? known))
            return known;
        string path = realPath.ToString();
        return _folders.GetOrAdd(path, new Folder(this, Path.GetDirectoryName(path) is { } parent ? At(parent) : null, path));
    }

    /// <summary>The folder that holds a file with a real path. A name such as <c>&lt;stdin&gt;</c> lies in the working directory.</summary>
    public Folder Holding(string realPath) =>
        Path.GetDirectoryName(realPath.AsSpan()) is { IsEmpty: false } folder ? At(folder) : WorkingFolder;

    public List<string> ListedFolders()
    {
        List<string> paths = [];
        foreach ((string path, Folder folder) in _folders)
        {
            if (folder.IsListed)
                paths.Add(path);
        }
        paths.Sort(StringComparer.Ordinal);
        return paths;
    }

    /// <summary>Paths that were asked about one by one, in folders that were never listed.</summary>
    public List<string> ProbedPaths()
    {
        List<string> paths = [];
        foreach ((_, Folder folder) in _folders)
        {
            if (!folder.IsListed)
                folder.AddProbedPaths(paths);
        }
        paths.Sort(StringComparer.Ordinal);
        return paths;
    }
}
