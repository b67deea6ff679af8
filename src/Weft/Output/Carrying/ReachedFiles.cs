using Weft.Binding;
using Weft.Diagnostics;
using Weft.Graph;

namespace Weft.Carrying;

/// <summary>
/// Carries the files and folders that bundled code reaches for. They keep their places relative to their module, which is given a place
/// among them: after <c>join(__dirname, "../data")</c> in <c>lib/a.js</c>, the output has <c>data</c>, and <c>__dirname</c> is its <c>lib</c>.
/// </summary>
internal sealed class ReachedFiles(Cargo cargo, ModuleGraph graph, string project, DiagnosticLog log)
{
    private bool _hasWarned;

    public void Carry(List<LiveRequest> requests, CodeOnDisk onDisk, string root)
    {
        foreach (IGrouping<LiveRequest, string> needed in onDisk.Paths.GroupBy(path => path.Value, path => path.Key))
            CarryNeeded(needed, needed.Key, root);
        List<LiveRequest> places = requests.FindAll(live => live.Request is { Kind: RequestKind.Place, Place.Use: not PlaceUse.Compared });
        foreach (IGrouping<InstalledPackage?, LiveRequest> group in places.GroupBy(live => InstalledPackages.Around(OriginOf(live))))
        {
            List<LiveRequest> reaching = [.. group.Where(live => live.Edge.Reach >= Reach.File && IsWithinBounds(live, group.Key))];
            if (reaching.Count == 0)
                continue;
            string from = group.Key?.Folder ?? root;
            string to = group.Key is null ? cargo.OwnFolder : cargo.Places.Of(group.Key);
            foreach (LiveRequest live in reaching)
                Carry(live, from, to, isOwn: group.Key is null);
            // All of them move, so that one still finds a file which another writes.
            foreach (
                Module module in group
                    .Where(live => live.Request.Place!.Pieces.Length > 0 && Paths.IsInside(live.Module.Path, from))
                    .Select(live => live.Module)
            )
                cargo.KeepFolderOf(module.CarriedPath = Paths.Moved(module.Path, from, to));
        }
    }

    /// <summary>What <c>require.resolve</c> finds may be in another package, and goes where the rest of that does.</summary>
    private static string OriginOf(LiveRequest live) =>
        live.Request.Place!.IsResolved ? live.Edge.Resource ?? live.Module.Path : live.Module.Path;

    /// <summary>The folder whose files keep their places below the output's <c>files</c>.</summary>
    public static string RootOf(string project, List<LiveRequest> requests, CodeOnDisk onDisk, string workingDirectory)
    {
        IEnumerable<string> reached =
            from live in requests
            where
                live.Edge.Reach >= Reach.File
                && InstalledPackages.Around(OriginOf(live)) is null
                && !IsAbove(live, project, workingDirectory)
            from path in (string[])[live.Edge.Resource!, OriginOf(live)]
            select path;
        string root = project;
        foreach (string path in reached.Concat(onDisk.Paths.Keys))
        {
            while (!Paths.IsInside(path, root) && Path.GetDirectoryName(root) is { } above)
                root = above;
        }
        return root;
    }

    private static bool IsAbove(LiveRequest live, string project, string workingDirectory) =>
        live.Edge is { Reach: Reach.Folder, Resource: { } path }
        && path != project
        && Paths.IsInside(project, path)
        && !Paths.IsInside(path, workingDirectory);

    private void CarryNeeded(IEnumerable<string> paths, LiveRequest cause, string root)
    {
        string folder = cause.Edge.Resource!;
        Load load = cargo.Begin($"what {graph.Settings.Display(folder)} needs", "its code may run from disk");
        foreach (string path in paths.Where(path => !Paths.IsInside(path, folder)))
            cargo.AddFileOrFolder(path, Paths.Moved(path, root, cargo.OwnFolder), load);
    }

    /// <summary>A folder above the package or the project may be the whole disk.</summary>
    private bool IsWithinBounds(LiveRequest live, InstalledPackage? package)
    {
        string path = live.Edge.Resource!;
        if (package is not null)
            return live.Edge.Reach == Reach.Folder
                ? Paths.IsInside(path, package.Folder)
                : path.Contains(InstalledPackages.Marker, StringComparison.Ordinal);
        bool holdsProject = IsAbove(live, project, graph.Settings.WorkingDirectory);
        if (holdsProject)
        {
            log.Add(
                Catalogue.NotCarried.At(
                    live.Location,
                    $"This reaches for {path}, which is above the project, so it is not carried",
                    "Name the file or the folder that is needed in one expression, as in join(__dirname, \"../data\")."
                )
            );
        }
        return !holdsProject;
    }

    private void Carry(LiveRequest live, string from, string to, bool isOwn)
    {
        string path = live.Edge.Resource!;
        if (live.Request.Place!.IsResolved)
            live.Edge.CarriedPath = Paths.Moved(path, from, to);
        // Another package that leads further has been carried whole.
        string source = live.Edge.Reach == Reach.Package && isOwn ? Path.GetDirectoryName(path)! : path;
        string place = Paths.Moved(source, from, to);
        if (!Paths.IsInside(place, cargo.Folder))
            return;
        Load load = cargo.Begin(
            graph.Settings.Display(source),
            $"{graph.Settings.Display(live.Module.Path)}:{live.Location.Line} reaches for it"
        );
        if (
            isOwn
            && source == project
            && !_hasWarned
            && !Suppressions.Covers(live.Module.File!.Source, live.Request.Specifier.Start, Catalogue.ProjectCarried.Code)
        )
        {
            _hasWarned = true;
            log.Add(
                Catalogue.ProjectCarried.At(
                    live.Location,
                    "This may reach for any file of the project, so all but the hidden ones are copied into the output",
                    "Name the file or the folder that is needed in one expression, as in join(__dirname, \"data\", name)."
                )
            );
        }
        if (live.Edge.Reach == Reach.Folder || source != path)
            cargo.AddFolder(source, place, load, skipsHidden: isOwn);
        else
            cargo.AddFile(source, place, load);
    }
}
