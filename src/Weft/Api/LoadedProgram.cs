using Weft.Carrying;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Graph;
using Weft.Plugins;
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
        Skipping skipping,
        Func<CarryPlan?>? startPlan = null,
        int round = 1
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
        PluginDriver? plugins = state.PluginsFor(options, settings);
        plugins?.Start(resolver, workers);
        EdgeResolver edges = state.Resolution?.Edges ?? new EdgeResolver(resolver, settings) { Plugins = plugins };
        (state.Settings, state.Resolution) = (settings, (resolver, edges, configuration));

        // A plan changes the edges that it is shown, so those of other builds cannot be reused.
        CarryPlan? plan = startPlan?.Invoke();
        if (plan is not null)
            edges = new EdgeResolver(resolver, settings) { Plugins = plugins };
        var reader = new ModuleReader(settings, state.Files, readsSourceMaps)
        {
            Cache = state.Compiled,
            Resolver = resolver,
            Plugins = plugins,
            Types = new TypeOutlines(resolver, state.Files, settings.Names),
        };
        var faults = new DiagnosticLog();
        ModuleGraph graph = new GraphLoader(settings, resolver, reader, workers, faults, skipping, edges)
        {
            Revise = plan is null ? null : loaded => plan.Revise(loaded, resolver, edges),
        }.Load(options.Entries);
        // Two projects import one file that neither lists, and timing must not decide whose options it gets.
        if (resolver.TakeBackTraits())
        {
            state.Resolution = (resolver, null, configuration);
            return Load(options, state, workers, log, readsSourceMaps, skipping, startPlan);
        }
        if (
            AmdPrograms.LayoutOf(graph, resolver) is var amd
            && amd?.Fingerprint != settings.Amd?.Fingerprint
            && round < AmdPrograms.MostRounds
        )
        {
            (state.Settings, state.Resolution) = (settings with { Amd = amd }, (resolver, null, configuration));
            state.ForgetCompiled();
            return Load(options, state, workers, log, readsSourceMaps, skipping, startPlan, round + 1);
        }
        log.AddRange(faults.ToSortedList());
        log.AddRange(configuration.ToSortedList());
        if (plugins is not null)
            ConvertedModules.End(plugins, graph, log);
        return new LoadedProgram(graph, resolver, reader);
    }
}
