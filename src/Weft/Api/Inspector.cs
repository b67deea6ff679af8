using Weft.Analysis;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Graph;
using Weft.Linking;
using Weft.Reports;
using Weft.Threading;

namespace Weft;

/// <summary>Explains a module graph without running it.</summary>
public static class Inspector
{
    /// <summary>Finds deadlocks, early reads, missing exports and the other faults that docs/diagnostics.md lists.</summary>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static CheckResult Check(CheckOptions options, CancellationToken cancellation = default) =>
        options is { Types: true } ? CheckWithTypes(options, cancellation) : Run(options, wantsGraph: false, cancellation).Findings;

    /// <summary>Works out the order in which the modules run, and checks them too.</summary>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static GraphResult Graph(CheckOptions options, CancellationToken cancellation = default)
    {
        GraphResult graph = Run(options, wantsGraph: true, cancellation);
        graph.Build = () =>
            Bundler.Build(
                new BuildOptions(options)
                {
                    OutDirectory = "dist",
                    Minify = Minification.All,
                    Metafile = "dist/meta.json",
                },
                cancellation
            );
        return graph;
    }

    private static CheckResult CheckWithTypes(CheckOptions options, CancellationToken cancellation)
    {
        CheckResult own = Run(options, wantsGraph: false, cancellation).Findings;
        if (own.Diagnostics.Any(finding => finding.Code == Catalogue.InvalidOption.Code))
            return own;
        string folder = SharedSettings.WorkingDirectoryOf(options);
        var checker = new Typing.TypeChecker(folder, cancellation);
        checker.Check(options.Entries, options.Tsconfig);
        var log = new DiagnosticLog();
        log.AddRange(own.Diagnostics);
        log.AddRange(
            checker
                .Findings.Where(finding => !options.Allow.Contains(finding.Code))
                .Select(finding => options.Warn.Contains(finding.Code) ? finding.As(Severity.Warning) : finding)
        );
        return new CheckResult(log.ToSortedList(), folder, options.Entries is [var first, ..] ? first : null, own.Display);
    }

    private static GraphResult Run(CheckOptions options, bool wantsGraph, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Workers.Run(options.Threads, workers => Inspect(options, wantsGraph, workers), cancellation);
    }

    /// <summary>With <paramref name="kept"/>, what an earlier call compiled is used again.</summary>
    internal static GraphResult Inspect(CheckOptions options, bool wantsGraph, Workers workers, BuildState? kept = null)
    {
        if (options.ClassicScripts && !wantsGraph)
            return new GraphResult(ScriptRun.Check(options, workers), new GraphModel(), null);
        var log = new DiagnosticLog();
        // As CommonJS, sloppy code stays as it is written.
        CompileSettings settings = SharedSettings.For(options, Minification.None, keepNames: true, log) with
        {
            Format = OutputFormat.Cjs,
            Platform = options.Platform,
            Bundles = true,
            RecordsTypeReferences = true,
        };
        GraphResult Result(GraphModel graph, Link? link) =>
            new(
                new CheckResult(
                    log.ToSortedList(),
                    settings.WorkingDirectory,
                    options.Entries is [var first, ..] ? first : null,
                    settings.Display
                ),
                graph,
                link
            );
        if (options.Entries.Count == 0 && (wantsGraph || !options.Types))
            log.Add(Catalogue.InvalidOption.Anywhere("There is no entry to examine"));
        Levels.Validate(options, log);
        if (log.HasErrors || options.Entries.Count == 0)
            return Result(new GraphModel(), null);

        (LoadedProgram program, DiagnosticLog found, Link? link, List<Simulation> simulations) = Explore(
            options,
            kept?.Settings is { } earlier ? earlier with { SeenSpecifiers = null } : settings,
            wantsGraph,
            workers,
            kept
        );
        if (link is null)
        {
            log.AddRange(found.ToSortedList());
            return Result(new GraphModel(), null);
        }
        var levels = new Levels(options, program.Graph);
        workers.ThrowIfCancelled();
        found.AddRange(Checks.Run(link, simulations, new SideFiles(program.Graph, program.Resolver, program.Reader), levels));
        log.AddRange(levels.Apply(found.ToSortedList()));
        return wantsGraph ? Result(new GraphModel(link, simulations), link) : Result(new GraphModel(), null);
    }

    /// <summary>Loads and simulates, and does so again while that shows more of what helpers such as <c>p => import(p)</c> load.</summary>
    private static Exploration Explore(CheckOptions options, CompileSettings settings, bool wantsGraph, Workers workers, BuildState? kept)
    {
        const int MostRounds = 3;
        HashSet<(string Path, int Position, string Specifier)> seen = [];
        for (int round = 1; ; round++)
        {
            var found = new DiagnosticLog();
            BuildState state = kept ?? new BuildState(options.FileSystem ?? FileSystem.Physical, isReused: false);
            (state.Settings, state.Resolution) = (settings, null);
            // The graph shows what runs unbundled, which includes what a build would never read.
            Skipping skipping = wantsGraph ? Skipping.Nowhere : Skipping.InNodeModules;
            LoadedProgram program = LoadedProgram.Load(options, state, workers, found, readsSourceMaps: false, skipping);
            ModuleGraph graph = program.Graph;
            if (graph.Entries.Count == 0 || (wantsGraph && !graph.IsWhole))
                return new(program, found, null, []);
            var link = new Link(graph, graph.Entries, new RuntimeLibrary(graph.Settings), found, splits: false, workers);
            Linker.Analyse(link);
            Linker.Shake(link);
            List<Simulation> simulations = link.Entries.ConvertAll(entry => StartUpFindings.Simulate(link, entry));
            int known = seen.Count;
            seen.UnionWith(simulations.SelectMany(simulation => simulation.Observed.Specifiers));
            if (seen.Count == known || round == MostRounds)
                return new(program, found, link, simulations);
            settings = settings with { SeenSpecifiers = seen.ToLookup(each => (each.Path, each.Position), each => each.Specifier) };
        }
    }

    /// <summary>It has no link if the program could not be loaded.</summary>
    private sealed record Exploration(LoadedProgram Program, DiagnosticLog Found, Link? Link, List<Simulation> Simulations);
}
