using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Graph;
using Weft.Resolution;
using Weft.Threading;

namespace Weft;

/// <summary>A program's graph, with what read it. Every verb that follows imports starts here.</summary>
internal sealed record LoadedProgram(ModuleGraph Graph, Resolver Resolver, ModuleReader Reader)
{
    /// <summary>The state must have its settings.</summary>
    public static LoadedProgram Load(
        GraphOptions options,
        BuildState state,
        Workers workers,
        DiagnosticLog log,
        bool readsSourceMaps,
        Skipping skipping
    )
    {
        CompileSettings settings = state.Settings!;
        // The resolver reports a broken configuration once, so its log lasts as long as it does.
        DiagnosticLog configuration = state.Resolution?.Log ?? new DiagnosticLog();
        Resolver resolver = state.Resolution?.Resolver ?? new Resolver(options, state.Files, settings.WorkingDirectory, configuration);
        if (
            InjectedNames.Find(options.Inject, settings with { Injected = null }, resolver, state.Files, log) is { } injected
            && settings.Injected?.SequenceEqual(injected) != true
        )
        {
            settings = settings with { Injected = injected };
            state.ForgetCompiled();
        }
        EdgeResolver edges = state.Resolution?.Edges ?? new EdgeResolver(resolver, settings);
        (state.Settings, state.Resolution) = (settings, (resolver, edges, configuration));

        var reader = new ModuleReader(settings, state.Files, readsSourceMaps) { Cache = state.Compiled };
        ModuleGraph graph = new GraphLoader(settings, resolver, reader, workers, log, skipping, edges).Load(options.Entries);
        log.AddRange(configuration.ToSortedList());
        return new LoadedProgram(graph, resolver, reader);
    }
}
