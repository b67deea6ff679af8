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
        Run(options, wantsGraph: false, cancellation).Findings;

    /// <summary>Works out the order in which the modules run, and checks them too.</summary>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static GraphResult Graph(CheckOptions options, CancellationToken cancellation = default) =>
        Run(options, wantsGraph: true, cancellation);

    private static GraphResult Run(CheckOptions options, bool wantsGraph, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Workers.Run(options.Threads, workers => Inspect(options, wantsGraph, workers), cancellation);
    }

    private static GraphResult Inspect(CheckOptions options, bool wantsGraph, Workers workers)
    {
        var log = new DiagnosticLog();
        // As CommonJS, sloppy code stays as it is written.
        CompileSettings settings = SharedSettings.For(options, Minification.None, keepNames: true, log)
            with
        { Format = OutputFormat.Cjs, Platform = options.Platform, Bundles = true, RecordsTypeReferences = true };
        GraphResult Result(GraphModel graph, Link? link) =>
            new(new CheckResult(log.ToSortedList(), settings.WorkingDirectory, settings.Display), graph, link);
        if (options.Entries.Count == 0) log.Add(Catalogue.InvalidOption.Anywhere("There is no entry to examine"));
        Levels.Validate(options, log);
        if (log.HasErrors) return Result(new GraphModel(), null);

        var found = new DiagnosticLog();
        var state = new BuildState(options.FileSystem ?? FileSystem.Physical, isReused: false) { Settings = settings };
        // The graph shows what runs unbundled, which includes what a build would never read.
        LoadedProgram program = LoadedProgram.Load(
            options,
            state,
            workers,
            found,
            readsSourceMaps: false,
            wantsGraph ? Skipping.Nowhere : Skipping.InNodeModules
        );
        if (program.Graph.Entries.Count == 0 || (wantsGraph && !program.Graph.IsWhole))
        {
            log.AddRange(found.ToSortedList());
            return Result(new GraphModel(), null);
        }
        var link = new Link(
            program.Graph,
            program.Graph.Entries,
            new RuntimeLibrary(program.Graph.Settings),
            found,
            splits: false,
            workers
        );
        Linker.Analyse(link);
        Linker.Shake(link);
        var levels = new Levels(options, program.Graph);
        List<Simulation> simulations = link.Entries.ConvertAll(entry => StartUpFindings.Simulate(link, entry));
        workers.ThrowIfCancelled();
        found.AddRange(Checks.Run(link, simulations, new SideFiles(program.Graph, program.Resolver, program.Reader), levels));
        log.AddRange(levels.Apply(found.ToSortedList()));
        return wantsGraph ? Result(new GraphModel(link, simulations), link) : Result(new GraphModel(), null);
    }
}
