using Weft.Binding;
using Weft.Compiling;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Files;
using Weft.Graph;
using Weft.Resolution;

namespace Weft.Carrying;

/// <summary>
/// The project's own scripts that lie in a carried folder, where Node may run them as they are, and all that they need there:
/// <c>new Worker(join(__dirname, "jobs", name))</c>.
/// </summary>
internal sealed class CodeOnDisk(ModuleGraph graph, Resolver resolver, InstalledPackages packages, FileSystem files)
{
    private readonly EdgeResolver _edges = new(resolver, graph.Settings);
    private readonly ModuleReader _reader = new(graph.Settings, files, readsSourceMaps: false) { Resolver = resolver };

    /// <summary>The files and folders of the project, each with the request that it is needed for.</summary>
    public OrderedDictionary<string, LiveRequest> Paths { get; } = [];

    /// <summary>The modules that may be loaded in the program's own thread, where a bundled copy would be a second instance.</summary>
    public HashSet<string> SharedModules { get; } = [];

    /// <summary>Each with the file that imports it.</summary>
    public OrderedDictionary<InstalledPackage, string> Packages { get; } = [];

    public void Find(List<LiveRequest> requests, WrittenNames names)
    {
        List<LiveRequest> own = requests.FindAll(live => InstalledPackages.Around(live.Module.Path) is null);
        bool loadsUnknown = own.Exists(live => live.IsUnknown);
        foreach (LiveRequest live in own.Where(live => live.Edge.Reach == Reach.Folder))
        {
            OwnPlace place = live.Request.Place!;
            if (live.NamesData || (place.Use == PlaceUse.Read && !loadsUnknown) || resolver.FolderAt(live.Edge.Resource!) is not { } folder)
                continue;
            // Beside the entry or the module lie the bundle's own sources, and tests and tools, so a file there must be named somewhere.
            bool holdsEntry = Carrying.Paths.IsInside(graph.Entries[0].Path, folder.Path);
            if (holdsEntry && !Carrying.Paths.IsInside(folder.Path, graph.Settings.WorkingDirectory))
                continue;
            Start(
                folder,
                live,
                holdsEntry || Carrying.Paths.IsInside(live.Module.Path, folder.Path) ? NamedSegments(names, place) : null,
                depth: 0
            );
            NoteManifest(live.Module, live);
        }
    }

    private HashSet<string> NamedSegments(WrittenNames names, OwnPlace place) =>
        [
            .. graph
                .Modules.Where(module => module.IsCode && !module.Traits.IsInNodeModules)
                .SelectMany(names.StringsIn)
                .Concat(place.Pieces)
                .SelectMany(text => text.Split('/', ' ', '"')),
        ];

    private void Start(Folder folder, LiveRequest cause, HashSet<string>? named, int depth)
    {
        foreach (FolderEntry entry in folder.Entries().OrderBy(entry => entry.Name, StringComparer.Ordinal))
        {
            if (entry.Name is "node_modules" or ['.', ..] || depth > Cargo.DeepestFolder)
                continue;
            if (entry.AsFolder is { } inner)
            {
                bool isWanted =
                    named?.Contains(entry.Name) == true
                    && !Carrying.Paths.IsInside(graph.Entries[0].Path, inner.Path)
                    && !IsForBrowser(entry.Name);
                Start(inner, cause, isWanted ? null : named, depth + 1);
            }
            else if (named?.Contains(entry.Name) != false && entry.Path != graph.Entries[0].Path)
            {
                Follow(entry.Path, cause);
            }
        }
    }

    private static bool IsForBrowser(string folder) => folder is "public" or "static" or "assets" or "dist" or "build";

    private void Follow(string start, LiveRequest cause)
    {
        for (Stack<string> pending = new(FileFacts.IsCode(Path.GetExtension(start)) ? [start] : []); pending.TryPop(out string? path); )
        {
            bool isShared = cause.Request.Place!.Use != PlaceUse.Started && SharedModules.Add(path);
            if ((!Paths.TryAdd(path, cause) && !isShared) || !FileFacts.IsCode(Path.GetExtension(path)))
                continue;
            if (_edges.ResolveEntry(path, new DiagnosticLog()) is not { } module || module.Content != ContentKind.Code)
                continue;
            _reader.Read(module);
            NoteManifest(module, cause);
            if (module.File is not { HasErrors: false } file)
                continue;
            foreach ((ModuleRequest request, Edge edge) in file.Requests.Zip(_edges.EdgesOf(module, file)))
            {
                foreach (string needed in NeededBy(edge))
                {
                    string specifier = request.Specifier.Text;
                    InstalledPackage? package = packages.Find(
                        specifier[..Specifiers.PackageNameLength(specifier)],
                        Path.GetDirectoryName(path)!
                    ) ?? InstalledPackages.Around(needed);
                    if (package is not null)
                        Packages.TryAdd(package, path);
                    else if (!Carrying.Paths.IsInside(graph.Entries[0].Path, needed) || needed == graph.Entries[0].Path)
                        pending.Push(needed);
                }
            }
        }
    }

    private static IEnumerable<string> NeededBy(Edge edge)
    {
        IEnumerable<Module> modules = edge.Target is { } target ? [target] : edge.Matches?.Select(match => match.Target) ?? [];
        IEnumerable<string> others =
            edge.Resource is { } path && edge.Reach != Reach.Nothing ? [path] : edge.Resources?.Select(match => match.Path) ?? [];
        return modules.Where(module => !module.IsExternal).Select(module => module.Path).Concat(others).Where(Path.IsPathRooted);
    }

    /// <summary>It tells Node what kind of module a file is, and code that is given a folder often looks for it.</summary>
    private void NoteManifest(Module module, LiveRequest cause)
    {
        if (module.Traits.PackageJsonPath is { } manifest && (module != cause.Module || cause.Request.Place!.IsMeta))
            Paths.TryAdd(manifest, cause);
    }
}
