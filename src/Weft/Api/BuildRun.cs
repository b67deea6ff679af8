using Weft.Analysis;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Formats;
using Weft.Graph;
using Weft.Linking;
using Weft.Pages;
using Weft.Resolution;
using Weft.Styles;
using Weft.Threading;

namespace Weft;

/// <summary>One build, from options to outputs.</summary>
internal sealed class BuildRun(BuildOptions options, BuildState state, Workers workers, DiagnosticLog log, PhaseClock clock)
{
    /// <summary>Below this much text, starting another thread costs more than it saves.</summary>
    private const int SmallestSharedPrint = 1 << 16;

    private readonly List<EmittedChunk> _chunks = [];
    private ModuleGraph? _graph;
    private Resolver? _resolver;
    private ResourceEmitter? _resources;
    private StyleEmitter? _styles;
    private SiteEmitter? _site;
    private WorkerBundles? _workerBundles;

    /// <summary>Set in the build of a worker: the workers of the program that starts it.</summary>
    private WorkerBundles? Outer { get; init; }

    private bool Splits =>
        Outer is null
        && options is { OutDirectory: not null, Format: OutputFormat.Esm or OutputFormat.Cjs or OutputFormat.Amd or OutputFormat.System };

    private IEnumerable<BuildRun> AllRuns => [this, .. _workerBundles?.Runs ?? []];

    public static BuildResult Start(BuildOptions options, BuildState state, CancellationToken cancellation) =>
        Workers.Run(
            options.Threads,
            workers =>
            {
                var log = new DiagnosticLog();
                var clock = new PhaseClock();
                var run = new BuildRun(PageOptions.Settle(options, SharedSettings.WorkingDirectoryOf(options)), state, workers, log, clock);
                List<OutputFile> outputs = run.Run();
                if (!log.HasErrors)
                    SharedSettings.CheckOutputs(outputs, run.AllRuns.SelectMany(each => each.FilesRead()), state.Settings!, log);
                return new BuildResult(outputs, log, clock.Phases)
                {
                    FindInputs = () => run.AllRuns.SelectMany(each => each.FilesRead().Concat(each._resolver?.ProbedPaths ?? [])),
                    FindInputDirectories = () =>
                        run.AllRuns.SelectMany(each => each._resolver?.ConsultedDirectories ?? []).Concat(run._site?.InputFolders ?? []),
                };
            },
            cancellation
        );

    public List<OutputFile> Run()
    {
        BuildOptionRules.Check(options, log);
        if (log.HasErrors || Load() is not { } graph)
            return [];
        CompileSettings settings = graph.Settings;
        WorkerBundles bundles = Outer
            ?? (
                _workerBundles = new WorkerBundles(options, state, (own, ownState) =>
                    new BuildRun(own, ownState, workers, log, clock) { Outer = _workerBundles }
                )
            );
        _resources = new ResourceEmitter(options, graph, state.Files, log, bundles.Bundle)
        {
            Root = bundles.AssetRoot ??= ChunkPaths.CommonFolderOf(graph.Entries),
        };
        _styles = new StyleEmitter(options, settings, _resources, log);
        var runtime = new RuntimeLibrary(settings);
        var paths = new ChunkPaths(options, settings.WorkingDirectory, graph.Entries);
        var assembler = new OutputAssembler(options.SourceMap, settings.WorkingDirectory);
        _site = Outer is null ? SiteEmitter.For(options, graph, state.Files, log) : null;
        IReadOnlyList<Module> linked = PageEmitter.EntriesOf(graph);
        // A format that cannot load chunks gets a whole bundle for each entry.
        foreach (
            IReadOnlyList<Module> entries in Splits && linked.Count > 0 ? [linked] : linked.Select(entry => (IReadOnlyList<Module>)[entry])
        )
        {
            var link = new Link(graph, entries, runtime, log, Splits, workers);
            Linker.Run(link, shaken => log.AddRange(StartUpFindings.Warnings(shaken)));
            clock.End("link");
            if (!log.HasErrors)
                _styles.PlaceLazy(link);
            if (!log.HasErrors)
                _resources.Place(link);
            if (log.HasErrors)
                return [];
            WarnOfGlobals(link);
            WarnOfPublicPath(link);
            _chunks.AddRange(Emit(link, paths, assembler));
            _site?.Links.Add(link);
        }
        List<OutputFile> pages = _site?.EmitPages(paths, _resources, _styles) ?? [];
        List<OutputFile> outputs =
        [
            .. pages,
            .. _chunks.SelectMany(chunk => chunk.Files),
            .. _resources.Outputs,
            .. _styles.Outputs,
            .. _workerBundles?.Outputs ?? [],
        ];
        // A worker and the page may both use one file.
        if (_workerBundles?.Outputs.Count > 0)
        {
            outputs =
            [
                .. outputs.DistinctBy(output =>
                    output.Kind == OutputKind.Asset ? (output.Path, ContentHash.Of(output.ToArray())) : (object)output
                ),
            ];
        }

        _site?.Finish(outputs, paths);
        if (options.Metafile is null)
            return outputs;
        IEnumerable<Module> ofWorkers = AllRuns.Where(run => run != this).SelectMany(run => run._graph?.Modules ?? []);
        var metafile = new Metafile(graph, ofWorkers, [.. AllRuns.SelectMany(run => run._chunks)], outputs);
        return [.. outputs, metafile.Make(Path.GetFullPath(options.Metafile, settings.WorkingDirectory))];
    }

    private IEnumerable<string> FilesRead() =>
        (
            _graph
                ?.Modules.Where(module => !module.IsExternal)
                .SelectMany(module => module.OtherFiles.Select(other => other.Path).Prepend(module.Path))
            ?? []
        )
            .Concat(_graph?.Declarations ?? [])
            .Concat(_resolver?.ConsultedFiles ?? [])
            .Concat(_resources?.Inputs ?? [])
            .Concat(_site?.Inputs ?? []);

    /// <summary>Gives null if some file cannot be used.</summary>
    private ModuleGraph? Load()
    {
        state.Settings ??= SharedSettings.For(options, options.Minify, options.KeepNames, log) with
        {
            Format = options.Format,
            Platform = options.Platform,
            Bundles = true,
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
            Skipping.Everywhere
        );
        clock.End("read and parse");
        if (_graph.IsWhole)
            return _graph;
        // The files that are sound may have faults of their own.
        Linker.Analyse(new Link(_graph, _graph.Entries, new RuntimeLibrary(_graph.Settings), log, splits: false, workers));
        return null;
    }

    private List<EmittedChunk> Emit(Link link, ChunkPaths paths, OutputAssembler assembler)
    {
        paths.Register(link.Chunks);
        List<ChunkPrinter> printers = link.Chunks.ConvertAll(chunk => new ChunkPrinter(
            link,
            chunk,
            new ChunkSurroundings
            {
                Globals = new GlobalNames(options.GlobalName, options.Globals),
                Maps = options.SourceMap != SourceMapMode.None,
                Banner = options.Banner,
                Footer = options.Footer,
                Cache = state.Printed,
                PathOf = other => paths.QuotedSpecifier(chunk, other),
                UrlOf = resource => _resources!.UrlOf(resource.OutputPath!, Path.GetDirectoryName(paths.PathOf(chunk))!),
            }
        ));
        List<(int Size, Action Run)> jobs = [.. printers.SelectMany(printer => printer.Jobs)];
        foreach (Unit unit in options.SourceMap == SourceMapMode.None ? [] : link.Units)
        {
            if (unit is { IsLive: true, Kind: not UnitKind.Runtime, File.Source: { } text })
                jobs.Add((text.Length / 2, () => SourceMapJoiner.ContentOf(text, unit.Module!.InputMap)));
        }
        // The long jobs go first, so that no thread is left with one at the end.
        long total = jobs.Sum(job => (long)job.Size);
        jobs = [.. jobs.Where(job => job.Size > total / 64), .. jobs.Where(job => job.Size <= total / 64)];
        workers.ForEach(jobs.Count, i => jobs[i].Run(), isWorthSharing: total > SmallestSharedPrint);
        clock.End("print");

        Dictionary<Chunk, JoinedCss> stylesheets = _styles!.JoinForEntries(link, paths);
        paths.FillInHashes(printers, stylesheets.ToDictionary(each => each.Key, each => each.Value.Text));
        List<EmittedChunk> emitted = [];
        foreach (ChunkPrinter printer in printers)
        {
            Unit? entry = printer.Chunk.Entry;
            if (stylesheets.TryGetValue(printer.Chunk, out JoinedCss? stylesheet))
                _styles.Add(Path.ChangeExtension(paths.PathOf(printer.Chunk), ".css"), stylesheet);
            if (entry?.Module!.IsStylesheet == true)
                continue;
            emitted.Add(
                new EmittedChunk(
                    printer,
                    assembler.Assemble(
                        paths.PathOf(printer.Chunk),
                        entry is null ? OutputKind.Chunk : OutputKind.Entry,
                        printer.Pieces.ConvertAll(piece => piece.Text)
                    )
                )
            );
        }
        clock.End("join");
        return emitted;
    }

    private void WarnOfPublicPath(Link link)
    {
        if (options is not { Format: OutputFormat.Esm or OutputFormat.System, PublicPath: { } prefix } || link.Chunks.Count == 1)
            return;
        if (prefix is ['.', ..] || (prefix.Length > 0 && Text.Urls.IsAbsolute(prefix)))
            return;
        log.Add(
            Catalogue.InvalidOption.AsWarning.Anywhere(
                $"With the public path \"{prefix}\", chunks import each other by what a browser takes for the name of a package",
                "Start it with / or with a whole URL, or leave it out to get relative paths."
            )
        );
    }

    private void WarnOfGlobals(Link link)
    {
        if (options is not { Format: OutputFormat.Iife or OutputFormat.Umd, Platform: not Platform.Node })
            return;
        foreach (
            Unit external in link.Chunks[0]
                .Externals.Select(import => import.From)
                .Where(external => !options.Globals.ContainsKey(external.Module!.Path))
        )
        {
            log.Add(
                Catalogue.MissingGlobalName.Anywhere(
                    $"No global is named for the external \"{external.Module!.Path}\", so in a page the output cannot find it",
                    $"Add --globals {external.Module.Path}=NAME."
                )
            );
        }
    }
}
