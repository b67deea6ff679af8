using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Files;

namespace Weft.Carrying;

/// <summary>One reason for carrying files, and how much it has brought.</summary>
internal sealed record Load(string Name, string Reason)
{
    public int Count { get; set; }

    public long Length { get; set; }
}

/// <summary>The files that a build and its workers carry into the output, each once.</summary>
/// <param name="output">The output's folder.</param>
/// <param name="files">Where they are read from.</param>
/// <param name="log">Gets what cannot be read.</param>
internal sealed class Cargo(string output, FileSystem files, DiagnosticLog log)
{
    /// <summary>Links may lead in a circle.</summary>
    public const int DeepestFolder = 40;

    private readonly HashSet<string> _taken = [];
    private readonly HashSet<string> _wholePlaces = [];

    public string Folder => output;

    /// <summary>Where the project's own files go. A folder of their own keeps them from replacing an output, or changing its type.</summary>
    public string OwnFolder { get; } = Path.Join(output, "files");

    public PackagePlaces Places { get; } = new(output);

    public List<Load> Loads { get; } = [];

    public List<OutputFile> Outputs { get; } = [];

    public List<string> Inputs { get; } = [];

    public List<string> InputFolders { get; } = [];

    public static bool HoldsCode(Folder folder, int depth = 0) =>
        folder
            .Entries()
            .Exists(entry =>
                entry.AsFolder is { } inner
                    ? depth < DeepestFolder && HoldsCode(inner, depth + 1)
                    : FileFacts.IsCode(Path.GetExtension(entry.Name)) || entry.Name.EndsWith(".node", StringComparison.Ordinal)
            );

    public Load Begin(string name, string reason)
    {
        Loads.Add(new Load(name, reason));
        return Loads[^1];
    }

    /// <summary>Adds a package at a place, and all that it needs where it will find them.</summary>
    public void AddWhole(InstalledPackage root, string place, InstalledPackages packages, Load load)
    {
        // Breadth first, so that a package's dependencies have their places before anything below it looks for the same names.
        for (
            Queue<(InstalledPackage, string)> pending = new([(root, place)]);
            pending.TryDequeue(out (InstalledPackage Package, string Place) next);

        )
        {
            if (next.Place.Split("node_modules").Length > DeepestFolder || !_wholePlaces.Add(next.Place))
                continue;
            AddFolder(next.Package.Folder, next.Place, load, skipsHidden: false);
            foreach (InstalledPackage dependency in packages.DependenciesOf(next.Package))
                pending.Enqueue((dependency, Places.SeenFrom(next.Place, dependency)));
        }
    }

    /// <summary>With <paramref name="skipsHidden"/>, what the project hides stays at home: <c>.env</c>, <c>.git</c>.</summary>
    public void AddFolder(string source, string place, Load load, bool skipsHidden, int depth = 0)
    {
        bool isOutput = source == OwnFolder || (source == output && depth > 0);
        if (isOutput || depth > DeepestFolder || Try(() => files.ListDirectory(source), source) is not { } entries)
            return;
        InputFolders.Add(source);
        foreach (FileEntry entry in entries.OrderBy(entry => entry.Name, StringComparer.Ordinal))
        {
            if (entry.Name is "node_modules" or ".git" || (skipsHidden && entry.Name[0] == '.'))
                continue;
            (string from, string to) = (Path.Join(source, entry.Name), Path.Join(place, entry.Name));
            if (entry.Kind == FileKind.Directory || (entry.Kind == FileKind.Link && Try(() => files.ListDirectory(from), from) is not null))
                AddFolder(from, to, load, skipsHidden, depth + 1);
            else
                AddFile(from, to, load);
        }
    }

    public void AddFileOrFolder(string source, string place, Load load)
    {
        if (Try(() => files.ListDirectory(source), source) is null)
            AddFile(source, place, load);
        else
            AddFolder(source, place, load, skipsHidden: true);
    }

    public void AddFile(string source, string place, Load load)
    {
        if (!_taken.Add(place) || Try(() => files.ReadFile(source), source) is not { } content)
            return;
        Inputs.Add(source);
        Outputs.Add(new OutputFile(place, OutputKind.Carried, [content]) { IsExecutable = IsExecutable(source) });
        (load.Count, load.Length) = (load.Count + 1, load.Length + content.Length);
    }

    /// <summary>A path such as <c>__dirname + "/../data"</c> only works if the module's folder is there, so an empty file keeps it.</summary>
    public void KeepFolderOf(string place)
    {
        string folder = Path.GetDirectoryName(place)!;
        if (!_taken.Any(taken => Paths.IsInside(taken, folder)) && _taken.Add(place))
            Outputs.Add(new OutputFile(place, OutputKind.Carried, []));
    }

    private static bool IsExecutable(string path) =>
        !OperatingSystem.IsWindows() && File.Exists(path) && File.GetUnixFileMode(path).HasFlag(UnixFileMode.UserExecute);

    private T? Try<T>(Func<T?> read, string path)
        where T : class
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.Add(Catalogue.UnreadableFile.Anywhere($"{path} must be carried into the output, and cannot be read: {error.Message}"));
            return null;
        }
    }
}
