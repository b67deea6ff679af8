using Weft.Binding;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Graph;
using Weft.Linking;
using Weft.Resolution;
using Weft.Threading;

namespace Weft.Carrying;

/// <summary>
/// Decides what <c>--standalone</c> carries, from a trial link of the graph with everything bundled. Where the files that code reaches for
/// are known, only those are carried, and the code is told that it lies among them. Otherwise its whole package is, with all that the
/// package needs, and stand-ins have Node load those modules in their turn.
/// </summary>
/// <param name="cargo">Gets the files. With none, the output runs where its sources are, and all stays in place.</param>
/// <param name="files">Where the sources are.</param>
/// <param name="workers">The build's threads.</param>
/// <param name="log">The build's log.</param>
internal sealed class CarryPlan(Cargo? cargo, FileSystem files, Workers workers, DiagnosticLog log)
{
    /// <summary>The packages that are carried whole for their own sake, with the reason.</summary>
    private readonly OrderedDictionary<InstalledPackage, string> _whole = [];

    /// <summary>Those that a search from the output's own folder must find.</summary>
    private readonly HashSet<InstalledPackage> _foundByName = [];
    private bool _isDone;

    /// <summary>Whether the output can be split, so that a script which the program starts can use the program's own chunks.</summary>
    public bool SharesChunks { get; init; }

    public List<Module>? Revise(ModuleGraph graph, Resolver resolver, EdgeResolver edges)
    {
        if (_isDone || graph.Entries.Count == 0)
            return null;
        var link = new Link(graph, graph.Entries, new RuntimeLibrary(graph.Settings), new DiagnosticLog(), splits: false, workers);
        Linker.Analyse(link);
        bool isShaken = graph.IsWhole && !link.Log.HasErrors;
        if (isShaken)
            Linker.Shake(link);
        List<LiveRequest> requests = LiveRequest.In(link, isShaken);
        var packages = new InstalledPackages(resolver, files);
        string project = Path.GetDirectoryName(graph.Entries[0].Traits.PackageJsonPath ?? graph.Entries[0].Path)!;
        var names = new WrittenNames(graph, packages, project);
        if (BundleGuesses(requests, names, edges) is { Count: > 0 } guessed)
            return guessed;
        if (SharesChunks && AddScripts(requests, graph, resolver, edges) is { Count: > 0 } scripts)
            return scripts;

        _isDone = true;
        foreach (Module module in graph.Modules.Where(module => !module.IsExternal))
            JudgeModule(module, packages, graph);
        foreach (LiveRequest request in requests)
            JudgeRequest(request, resolver, packages, names, graph);
        var onDisk = new CodeOnDisk(graph, resolver, packages, files);
        onDisk.Find(requests, names);
        foreach ((InstalledPackage needed, string importer) in onDisk.Packages)
        {
            CarryWhole(needed, $"{graph.Settings.Display(importer)} runs from disk, and imports it");
            _foundByName.Add(needed);
        }
        string root = ReachedFiles.RootOf(project, requests, onDisk, graph.Settings.WorkingDirectory);
        var carried = new WholePackages(_whole, _foundByName, packages, graph, cargo) { OwnModules = onDisk.SharedModules, OwnRoot = root };
        if (cargo is not null)
            new ReachedFiles(cargo, graph, project, log).Carry(
                requests.FindAll(live => !carried.Replaces(live.Module) || onDisk.SharedModules.Contains(live.Module.Path)),
                onDisk,
                root
            );
        else
            requests.ForEach(request =>
                request.Edge.CarriedPath = request.Request.Place?.IsResolved == true ? request.Edge.Resource : null
            );
        // A package that is loaded from disk starts its own scripts from there.
        foreach (Module script in graph.Entries.Where(entry => entry.IsStartedScript))
            script.IsStartedScript = requests.Exists(live => live.Edge.Script == script && !carried.Replaces(live.Module));
        return carried.Replace(link);
    }

    /// <summary>What a <c>require()</c> of an unknown name may be given is bundled, so that it exists once and nothing need be carried.</summary>
    private static List<Module> BundleGuesses(List<LiveRequest> requests, WrittenNames names, EdgeResolver edges)
    {
        List<Module> added = [];
        foreach (LiveRequest live in requests.Where(request => request.IsUnknown && request.Request.IsOpaque))
        {
            foreach (string specifier in names.PathsIn(live.Module).Concat(names.PackagesFor(live.Module).Select(named => named.Specifier)))
            {
                if (
                    live.Edge.Matches?.Exists(match => match.Specifier == specifier) == true
                    || edges.Guess(live.Module, live.Request, specifier) is not { } target
                )
                    continue;
                (live.Edge.Matches ??= []).Add((specifier, target));
                live.Edge.IsNeeded = true;
                added.Add(target);
            }
        }
        return added;
    }

    /// <summary>
    /// A package's worker often needs most of the package, which a bundle of its own would hold a second time. A module that the program
    /// also imports stays out of this, since it could no longer tell which of the two it is running as.
    /// </summary>
    private List<Module> AddScripts(List<LiveRequest> requests, ModuleGraph graph, Resolver resolver, EdgeResolver edges)
    {
        List<Module> added = [];
        foreach (
            LiveRequest live in requests.Where(live =>
                live.Edge is { Reach: Reach.Script, Script: null } && live.Module.Traits.IsInNodeModules
            )
        )
        {
            string path = live.Edge.Resource!;
            if (
                NamedScript.Of(path, resolver, graph.Settings, files) is not { RunsAsCopy: false }
                || edges.Guess(live.Module, live.Request, path) is not { } script
            )
                continue;
            if (!script.IsStartedScript && graph.Modules.Contains(script))
                continue;
            (live.Edge.Script, script.IsStartedScript) = (script, true);
            added.Add(script);
        }
        return added;
    }

    private void CarryWhole(InstalledPackage? package, string reason)
    {
        if (package is not null)
            _whole.TryAdd(package, reason);
    }

    private void JudgeModule(Module module, InstalledPackages packages, ModuleGraph graph)
    {
        if (InstalledPackages.Around(module.Path) is not { } package || _whole.ContainsKey(package))
            return;
        if (module.Content == StandIns.Required || packages.HasAddon(package))
            CarryWhole(package, "it has a native addon");
        else if (module.Failure is not null || Array.Exists(module.Edges, IsUnbundleable))
            CarryWhole(package, $"{graph.Settings.Display(module.Path)} cannot be bundled");
    }

    private static bool IsUnbundleable(Edge edge) => edge.IsNeeded && edge.Problem?.Code == Catalogue.UnknownFileType.Code;

    private void JudgeRequest(LiveRequest live, Resolver resolver, InstalledPackages packages, WrittenNames names, ModuleGraph graph)
    {
        InstalledPackage? package = InstalledPackages.Around(live.Module.Path);
        OwnPlace? place = live.Request.Place;
        if (place is null && !live.IsUnknown)
            return;
        string where = $"{graph.Settings.Display(live.Module.Path)}:{live.Location.Line}";
        if (live.Edge.Reach == Reach.Package)
            CarryWhole(InstalledPackages.Around(live.Edge.Resource!), $"{where} uses its place on disk");
        else if (place?.Use == PlaceUse.LendsRequire)
            CarryWhole(package, $"{where} hands its require on");
        else if (package is not null && live.Edge.Reach == Reach.Folder && MayLoadCodeFrom(live, package, resolver))
            CarryWhole(package, $"{where} uses its place on disk");
        if (!live.IsUnknown)
            return;

        // Platforms' builds come as optional dependencies: require(`@scope/build-${process.platform}`)
        bool hasBuilds =
            package is not null
            && packages.ManifestIn(package.Folder)?.Optional.Exists(name => IsUnread(name, package, packages, graph)) == true;
        bool namesFolder = names
            .PathsIn(live.Module)
            .Any(path =>
                resolver.FolderAt(Path.GetFullPath(path, Path.GetDirectoryName(live.Module.Path)!)) is not null && path.EndsWith('/')
            );
        if (hasBuilds || namesFolder)
            CarryWhole(package, $"{where} loads what cannot be known");
        if (place?.Use != PlaceUse.ResolvesUnknown)
            return;
        foreach ((string specifier, InstalledPackage named) in names.PackagesFor(live.Module).Where(each => each.Package != package))
        {
            CarryWhole(named, $"{where} may look for \"{specifier}\"");
            _foundByName.Add(named);
        }
    }

    private static bool IsUnread(string name, InstalledPackage from, InstalledPackages packages, ModuleGraph graph) =>
        packages.Find(name, from.Folder) is { } package && !graph.Modules.Any(module => package.Holds(module.Path));

    /// <summary>Code that is loaded from a copy of the folder would exist twice, and would not find its dependencies.</summary>
    private static bool MayLoadCodeFrom(LiveRequest live, InstalledPackage package, Resolver resolver)
    {
        OwnPlace place = live.Request.Place!;
        return place.Use != PlaceUse.Read
            && !live.NamesData
            && package.Holds(live.Edge.Resource!)
            && Cargo.HoldsCode(resolver.FolderAt(live.Edge.Resource!)!);
    }
}
