using Weft.Analysis;
using Weft.Carrying;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Graph;
using Weft.Linking;
using Weft.Pages;
using Weft.Resolution;
using Weft.Styles;
using Weft.Threading;
using Weft.Watching;

namespace Weft;

/// <summary>One build, from options to outputs.</summary>
internal sealed class BuildRun(BuildOptions options, BuildState state, Workers workers, DiagnosticLog log, PhaseClock clock)
{
    private readonly List<EmittedChunk> _chunks = [];
    private bool _cannotLoadChunks;
    private IReadOnlyList<string> _targetFiles = [];
    private readonly List<IEnumerable<EntryOutputs>> _entries = [];
    private ModuleGraph? _graph;
    private Resolver? _resolver;
    private ResourceEmitter? _resources;
    private StyleEmitter? _styles;
    private SiteEmitter? _site;
    private WorkerBundles? _workerBundles;
    private Carrier? _carrier;
    private PluginOutputs? _pluginOutputs;

    /// <summary>Set in the build of a worker: the workers of the program that starts it.</summary>
    private WorkerBundles? Outer { get; init; }

    private bool Splits =>
        Outer is null
        && !_cannotLoadChunks
        && options.Format is OutputFormat.Esm or OutputFormat.Cjs or OutputFormat.Amd or OutputFormat.System
        && (options.OutDirectory is not null || _graph!.Entries[^1].IsStartedScript);

    private IEnumerable<BuildRun> AllRuns => [this, .. _workerBundles?.Runs ?? []];

    public static BuildResult Start(BuildOptions options, BuildState state, CancellationToken cancellation) =>
        Workers.Run(
            options.Threads,
            workers =>
            {
                if (options.Format == OutputFormat.Script)
                    return ScriptRun.Build(options, state.Files, workers);
                var log = new DiagnosticLog();
                var clock = new PhaseClock();
                var run = new BuildRun(PageOptions.Settle(options, SharedSettings.WorkingDirectoryOf(options)), state, workers, log, clock);
                List<OutputFile> outputs = run.Run();
                if (!log.HasErrors)
                    SharedSettings.CheckOutputs(
                        outputs,
                        run.AllRuns.SelectMany(each => each.FilesRead(onlySources: true)),
                        state.Settings!,
                        log
                    );
                return new BuildResult(outputs, log, clock.Phases)
                {
                    EnvPrefixes = Content.PublicVariables.PrefixesOf(options),
                    Ledger = run._site?.Ledger,
                    Entries = run._entries.SelectMany(each => each),
                    FindInputs = () => run.AllRuns.SelectMany(each => each.FilesRead().Concat(each._resolver?.ProbedPaths ?? [])),
                    FindInputDirectories = () =>
                        run
                            .AllRuns.SelectMany(each => each._resolver?.ConsultedDirectories ?? [])
                            .Concat(run._site?.InputFolders ?? [])
                            .Concat(state.Plugins?.InputFolders ?? [])
                            .Concat(run._carrier?.Cargo?.InputFolders ?? []),
                    AfterWriting = run._pluginOutputs is { } plugins ? plugins.AfterWriting : null,
                    Carried =
                    [
                        .. from load in run._carrier?.Cargo?.Loads ?? []
                        where load.Count > 0
                        select new CarriedFiles(load.Name, load.Reason, load.Count, load.Length),
                    ],
                };
            },
            cancellation
        );

    public List<OutputFile> Run()
    {
        // Any other link of its files takes over their rows, so it is only good for the very next build.
        (LastLink? last, state.Linked) = (state.Linked, null);
        BuildOptionRules.Check(options, log);
        if (log.HasErrors || Load() is not { } graph)
            return [];
        _cannotLoadChunks = Splits && CheckTarget.CannotLoadChunks(graph, log);
        var paths = new ChunkPaths(options, graph.Settings.WorkingDirectory, graph.Entries);
        ChunkEmitter emitter = StartEmitters(graph, paths);
        var runtime = new RuntimeLibrary(graph.Settings);
        List<IReadOnlyList<Module>> programs = [.. Programs(graph)];
        foreach (IReadOnlyList<Module> entries in programs)
        {
            LastLink? made = Resume(last, graph, emitter) ?? LinkAndEmit(graph, entries, runtime, emitter);
            if (log.HasErrors)
                return [];
            state.Linked = state.IsReused && programs.Count == 1 ? made : null;
        }
        List<OutputFile> outputs = ThroughPlugins(GatherOutputs(paths), paths);
        _site?.Finish(outputs, paths);
        AddMetafile(graph, outputs);
        return outputs;
    }

    private ChunkEmitter StartEmitters(ModuleGraph graph, ChunkPaths paths)
    {
        WorkerBundles bundles = Outer ?? (_workerBundles = new WorkerBundles(options, state, StartWorker));
        _resources = new ResourceEmitter(options, graph, state.Files, log, (script, folder) =>
            bundles.Bundle(script, folder, _resolver!, log)
        )
        {
            Root = bundles.AssetRoot ??= ChunkPaths.CommonFolderOf(graph.Entries),
        };
        _styles = new StyleEmitter(options, graph.Settings, _resources, log);
        _site = Outer is null ? SiteEmitter.For(options, graph, state.Files, log) : null;
        return new ChunkEmitter(options, paths, _resources, _styles, state.Printed);
    }

    private BuildRun StartWorker(BuildOptions own, BuildState ownState, DiagnosticLog ownLog) =>
        new(own, ownState, workers, ownLog, clock) { Outer = _workerBundles, _carrier = _carrier };

    /// <summary>The entries that are linked together. A format that cannot load chunks gets a whole bundle for each.</summary>
    private IEnumerable<IReadOnlyList<Module>> Programs(ModuleGraph graph)
    {
        IReadOnlyList<Module> entries = PageEmitter.EntriesOf(graph);
        return Splits && entries.Count > 0 ? [entries] : entries.Select(entry => (IReadOnlyList<Module>)[entry]);
    }

    private LastLink? LinkAndEmit(ModuleGraph graph, IReadOnlyList<Module> entries, RuntimeLibrary runtime, ChunkEmitter emitter)
    {
        var findings = new DiagnosticLog();
        var link = new Link(graph, entries, runtime, findings, Splits, workers);
        if (log.HasErrors)
            Linker.Analyse(link);
        else
            Linker.Run(link);
        log.AddRange(findings.ToSortedList());
        clock.End("link");
        if (!PlaceFiles(link))
            return null;
        // The simulation is one long job, and needs nothing that printing changes.
        List<EmittedChunk> chunks = Emit(link, emitter, meanwhile: () => findings.AddRange(StartUpFindings.OfOrder(link)));
        var made = new LastLink(link, findings.ToSortedList(), chunks);
        log.AddRange(made.Findings);
        return made;
    }

    /// <summary>Gives null if the program has to be linked again.</summary>
    private LastLink? Resume(LastLink? last, ModuleGraph graph, ChunkEmitter emitter)
    {
        if (log.HasErrors || last?.TryUpdate(graph) is not { } edited)
            return null;
        Link link = last.Link;
        link.Resume(workers);
        state.ResumedCount++;
        log.AddRange(last.Findings);
        clock.End("link");
        // A worker's bundle has a hash in its name, and the edit may be in that too.
        List<string?> named = link.Resources.ConvertAll(static resource => resource.OutputPath);
        if (!PlaceFiles(link))
            return last;
        emitter.Kept = named.SequenceEqual(link.Resources.Select(static resource => resource.OutputPath)) ? last.Untouched(edited) : [];
        return new LastLink(link, last.Findings, Emit(link, emitter, meanwhile: static () => { }));
    }

    /// <summary>Makes the files that the code names, whose paths must be known before it is printed. Gives false after any error.</summary>
    private bool PlaceFiles(Link link)
    {
        if (!log.HasErrors)
            _styles!.PlaceLazy(link);
        if (!log.HasErrors)
            _resources!.Place(link);
        return !log.HasErrors;
    }

    private List<EmittedChunk> Emit(Link link, ChunkEmitter emitter, Action meanwhile)
    {
        log.AddRange(StartUpFindings.OfGlobals(link));
        _carrier!.WarnOfMissingFiles(link, _resolver!);
        OutputWarnings.Add(link, options, log);
        List<ChunkPrinter> printers = emitter.Print(link, workers, meanwhile);
        clock.End("print");
        List<EmittedChunk> chunks = emitter.Join(link, printers, workers);
        _chunks.AddRange(chunks);
        _entries.Add(emitter.Entries);
        _site?.Links.Add(link);
        clock.End("join");
        return chunks;
    }

    private List<OutputFile> GatherOutputs(ChunkPaths paths)
    {
        List<OutputFile> pages = _site?.EmitPages(paths, _resources!, _styles!) ?? [];
        if (pages.Count > 0)
            _entries.Add(EntryOutputs.OfPages(pages, _graph!.Settings.Site, paths));
        List<OutputFile> own = [.. pages, .. _chunks.SelectMany(chunk => chunk.Files), .. _resources!.Outputs, .. _styles!.Outputs];
        return _workerBundles is null ? own : [.. _workerBundles.Beside(own), .. _carrier!.Cargo?.Outputs ?? []];
    }

    private void AddMetafile(ModuleGraph graph, List<OutputFile> outputs)
    {
        if (options.Metafile is null)
            return;
        IEnumerable<Module> ofWorkers = AllRuns.Where(run => run != this).SelectMany(run => run._graph?.Modules ?? []);
        var metafile = new Metafile(graph, ofWorkers, [.. AllRuns.SelectMany(run => run._chunks)], outputs);
        outputs.Add(metafile.Make(Path.GetFullPath(options.Metafile, graph.Settings.WorkingDirectory)));
    }

    private List<OutputFile> ThroughPlugins(List<OutputFile> outputs, ChunkPaths paths)
    {
        if (Outer is not null || state.Plugins is not { } plugins || log.HasErrors)
            return outputs;
        List<Plugins.EmittedFile> emitted = [.. AllRuns.SelectMany(run => run.Emitted)];
        _pluginOutputs = PluginOutputs.AreWanted(plugins, emitted) ? new PluginOutputs(plugins, options, log) : null;
        return _pluginOutputs?.Run(outputs, _chunks, paths, emitted) ?? outputs;
    }

    private List<Plugins.EmittedFile> Emitted => state.Plugins?.Effects.Emitted ?? [];

    private IEnumerable<string> Keep(IEnumerable<string> paths, bool onlySources) =>
        onlySources && state.Plugins is { IsSource: { IsEmpty: false } isSource }
            ? paths.Where(path => isSource.GetValueOrDefault(path, true))
            : paths;

    private List<string> FilesOfModules(bool onlySources)
    {
        List<string> paths = new(_graph?.Modules.Count ?? 0);
        foreach (Module module in _graph?.Modules ?? [])
        {
            if (!module.IsExternal)
                paths.Add(module.Path);
            if (!onlySources && module.InputMap is { } map)
                paths.AddRange(map.FilesRead);
            if (module.OtherFiles.Count > 0)
                paths.AddRange(Keep(module.OtherFiles.Select(static other => other.Path), onlySources));
        }
        return paths;
    }

    private IEnumerable<string> FilesRead(bool onlySources = false) =>
        FilesOfModules(onlySources)
            .Concat(_graph?.Declarations ?? [])
            .Concat(Keep(state.Plugins?.Inputs ?? [], onlySources))
            .Concat(_resolver?.ConsultedFiles ?? [])
            .Concat(_targetFiles)
            .Concat(_resources?.Inputs ?? [])
            .Concat(_site?.Inputs ?? [])
            .Concat(_workerBundles?.Copied ?? [])
            .Concat(Outer is null ? _carrier?.Cargo?.Inputs ?? [] : []);

    /// <summary>Gives null if some file cannot be used.</summary>
    private ModuleGraph? Load()
    {
        string? folder = ChunkPaths.FolderOf(options, SharedSettings.WorkingDirectoryOf(options));
        _carrier ??= new Carrier(options, folder, state.Files, log);
        state.ForgetOtherTarget(options);
        CompileSettings shared = state.Settings ?? SharedSettings.For(options, options.Minify, options.KeepNames, log);
        _targetFiles = shared.Target.ConsultedFiles;
        state.Settings ??= shared with
        {
            Standalone = options.Standalone,
            HasOutputFolder = folder is not null,
            ReservedNames = BannerNames.Of(options.Banner, options.Footer, shared.Names),
            Format = options.Format,
            Platform = options.Platform,
            Bundles = true,
            PacksBodies = true,
            SourceUrlOf = options.SourceUrlOf,
        };
        if (log.HasErrors)
        {
            state.Settings = null;
            return null;
        }
        (_graph, _resolver, _) = LoadedProgram.Load(
            options,
            state,
            workers,
            log,
            readsSourceMaps: options.SourceMap != SourceMapMode.None,
            Skipping.Everywhere,
            () => _carrier.StartPlan(workers, isWorker: Outer is not null)
        );
        clock.End("read and parse");
        if (_graph.IsWhole)
            return _graph;
        // The files that are sound may have faults of their own.
        Linker.Analyse(new Link(_graph, _graph.Entries, new RuntimeLibrary(_graph.Settings), log, splits: false, workers));
        return null;
    }
}
