using System.Collections.Concurrent;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Resolution;
using Weft.Threading;
using Found = Weft.Resolution.Resolution;

namespace Weft.Plugins;

/// <summary>A module and its imports, by their ids.</summary>
internal sealed record ModuleInfo(string Id, bool IsEntry, bool IsExternal, List<string> Imports, List<string> DynamicImports);

/// <summary>How plugins reach the pages that a server has open: with an event and its JSON, or with the reason to load them anew.</summary>
internal sealed record OpenPages(Action<string, string> Send, Action<string> Reload);

/// <summary>Calls the hooks of a series of builds. It is used from all threads at once.</summary>
internal sealed class PluginDriver
{
    private readonly Plugin[] _resolvers;
    private readonly ConcurrentDictionary<string, Lazy<Resolver>> _otherResolvers = new();

    /// <summary>By importer and specifier. A rebuild reuses edges without asking again.</summary>
    private readonly ConcurrentDictionary<(string?, string), Effects> _ofResolving = new();
    private readonly ConcurrentDictionary<(string? Path, string Suffix, string Specifier), Found?> _answers = new();
    private readonly List<string> _changed = [];
    private Resolver? _resolver;
    private Effects _ofStart = new();
    private bool _isLoading;

    public PluginDriver(GraphOptions options, CompileSettings settings, FileSystem files, PluginDriver? leader)
    {
        (Options, Settings, Files, Leader) = (options, settings, files, leader);
        Plugins = [.. options.Plugins.OrderBy(plugin => (int)plugin.Order)];
        _resolvers = Array.FindAll(Plugins, plugin => plugin.ResolveId is not null);
        Ids = leader?.Ids ?? new ModuleIds(files, settings.WorkingDirectory);
        Converter = new Converter(this);
    }

    public GraphOptions Options { get; }

    public CompileSettings Settings { get; }

    public FileSystem Files { get; }

    /// <summary>
    /// Set for a second look at a program that is being served. It takes the answers that the server got and calls no hook, since
    /// plugins remember what they were last given.
    /// </summary>
    public PluginDriver? Leader { get; }

    public Plugin[] Plugins { get; }

    /// <summary>For each file that a hook has read, false if it was only searched or watched, as an earlier output may be.</summary>
    public ConcurrentDictionary<string, bool> IsSource { get; } = new();

    public ModuleIds Ids { get; }

    public Converter Converter { get; }

    /// <summary>Whether there will be more builds, for which results are worth keeping.</summary>
    public bool IsReused { get; init; }

    /// <summary>A worker's build is part of another, whose start and end are the only ones.</summary>
    public bool IsNested { get; init; }

    /// <summary>Whether the modules go to a development server, and not into a bundle.</summary>
    public bool IsServing => Settings.IsDevelopment;

    /// <summary>Set under a server.</summary>
    public OpenPages? Pages { get; init; }

    public Workers Workers { get; private set; } = null!;

    /// <summary>What the hooks of the latest build did.</summary>
    public Effects Effects { get; private set; } = new();

    /// <summary>The latest build's modules, once they are loaded.</summary>
    public Func<IEnumerable<ModuleInfo>> Modules { get; private set; } = () => [];

    public IEnumerable<string> Inputs =>
        Effects.Files.Select(file => file.Path).Concat(OtherResolvers.SelectMany(each => each.ConsultedFiles.Concat(each.ProbedPaths)));

    public IEnumerable<string> InputFolders =>
        Effects.Folders.Select(folder => folder.Path).Concat(OtherResolvers.SelectMany(each => each.ConsultedDirectories));

    private IEnumerable<Resolver> OtherResolvers => _otherResolvers.Values.Select(each => each.Value);

    public void Start(Resolver resolver, Workers workers)
    {
        // The graph may be loaded twice for one build.
        if (_isLoading && workers == Workers)
            return;
        _isLoading = true;
        if (resolver != _resolver)
        {
            _otherResolvers.Clear();
            _ofResolving.Clear();
        }
        // A server's program is one build, however often its graph is read, and it never ends.
        bool starts = !IsNested && !(IsServing && _resolver is not null && _ofStart.FirstError is null);
        (_resolver, Effects) = (resolver, new Effects());
        Resume(workers);
        if (!starts)
            Effects.Add(_ofStart);
        else
            CallEach(plugin => plugin.BuildStart);
        (_ofStart = new Effects()).Add(IsServing ? Effects : new Effects());
    }

    /// <summary>Gathers what was done for the modules that are in the graph, and reports it.</summary>
    public void End(IEnumerable<Conversion> conversions, Func<IEnumerable<ModuleInfo>> modules, DiagnosticLog log)
    {
        (Modules, _isLoading) = (modules, false);
        foreach (Conversion conversion in conversions)
            Effects.Add(conversion.Effects);
        if (!_ofResolving.IsEmpty)
        {
            HashSet<string?> ids = [null, .. modules().Select(module => module.Id)];
            foreach ((_, Effects effects) in _ofResolving.Where(each => ids.Contains(each.Key.Item1)))
                Effects.Add(effects);
        }
        HasFailed = log.HasErrors || Effects.FirstError is not null;
        if (!IsNested && !IsServing)
            CallEach(plugin => plugin.BuildEnd);
        log.AddRange(Effects.Diagnostics);
    }

    /// <summary>Whether loading had an error.</summary>
    public bool HasFailed { get; private set; }

    public void NoteChanges(IEnumerable<string> paths) => _changed.AddRange(paths);

    /// <summary>Begins a round of loading, which under a server may be less than a build.</summary>
    public void Resume(Workers workers)
    {
        Workers = workers;
        Converter.StartBuild();
        string[] paths = [.. _changed.Distinct()];
        _changed.Clear();
        foreach (Plugin plugin in IsNested ? [] : Plugins.Where(plugin => plugin.WatchChange is not null))
        {
            foreach (string path in paths)
                Call(new HookContext(this, plugin, Effects), context => plugin.WatchChange!(context, path));
        }
    }

    /// <summary>Gives null if no plugin has an answer.</summary>
    public Found? Resolve(string specifier, string? importerPath, string suffix, ImportKind kind, out Diagnostic? failure)
    {
        failure = null;
        if (!IsAskedFor(specifier))
            return null;
        if (Leader is not null)
            return Leader._answers.GetValueOrDefault((importerPath, suffix, specifier));
        Found? answer = Ask(specifier, importerPath, suffix, kind, out failure);
        return IsServing ? _answers[(importerPath, suffix, specifier)] = answer : answer;
    }

    private Found? Ask(string specifier, string? importerPath, string suffix, ImportKind kind, out Diagnostic? failure)
    {
        var request = new ResolveRequest(specifier, importerPath is null ? null : Ids.Of(importerPath, suffix))
        {
            IsRequire = kind == ImportKind.Require,
            IsDynamic = kind == ImportKind.Dynamic,
        };
        var effects = new Effects();
        ResolvedId? resolved = Workers.Wait(AskResolvers(request, effects, []));
        if ((failure = effects.FirstError) is not null)
            effects.Diagnostics.Remove(failure);
        if (effects.IsEmpty)
            _ofResolving.TryRemove((request.Importer, specifier), out _);
        else
            _ofResolving[(request.Importer, specifier)] = effects;
        if (resolved is null)
            return null;
        // Vite resolves files before it asks most plugins, so those claim a specifier such as ./a.css?vue by giving it back as it is.
        bool isUnfinished = !resolved.IsExternal && resolved.Id == specifier && specifier[0] != '\0' && specifier.Contains('?');
        return isUnfinished && ResolveInWeft(request) is { Kind: ResolutionKind.File } file ? file : Ids.ToResolution(resolved);
    }

    public async ValueTask<ResolvedId?> AskResolvers(
        ResolveRequest request,
        Effects effects,
        IReadOnlyList<(Plugin, ResolveRequest)> skipped
    )
    {
        foreach (Plugin plugin in _resolvers)
        {
            if (!plugin.ResolveId!.Filter.MatchesId(request.Specifier) || skipped.Contains((plugin, request)))
                continue;
            var context = new HookContext(this, plugin, effects) { Skipped = skipped };
            if (await CallAsync(context, plugin.ResolveId, request).ConfigureAwait(false) is { } resolved)
                return resolved;
        }
        return null;
    }

    public Found ResolveInWeft(ResolveRequest request)
    {
        if (request.Specifier.Contains('\0', StringComparison.Ordinal))
            return Failures.InvalidSpecifier("No plugin resolves this virtual id.");
        return request.Importer is null
            ? _resolver!.ResolveEntry(request.Specifier)
            : _resolver!.Resolve(
                request.Specifier,
                Ids.ToResolution(new ResolvedId(request.Importer)).Path,
                request.IsRequire ? ImportKind.Require : ImportKind.Static
            );
    }

    /// <summary>For what a plugin reads itself. With the condition <c>node</c> it finds tools, which the program's aliases do not touch.</summary>
    public Resolver ResolverFor(string condition) =>
        _otherResolvers
            .GetOrAdd(condition, _ => new Lazy<Resolver>(() =>
            {
                GraphOptions options =
                    condition == "node"
                        ? new GraphOptions { Platform = Platform.Node }
                        : Options with
                        {
                            Conditions = [condition, .. Options.Conditions],
                            External = [],
                            ExternalPackages = false,
                        };
                return new Resolver(options, Files, Settings.WorkingDirectory, new DiagnosticLog());
            }))
            .Value;

    public void Call(HookContext context, Func<PluginContext, ValueTask> hook)
    {
        async ValueTask<string?> Run(PluginContext given, string _)
        {
            await hook(given).ConfigureAwait(false);
            return null;
        }
        Call(context, new Hook<string, string>(new HookFilter(), Run), "");
    }

    public TResult? Call<TInput, TResult>(HookContext context, Hook<TInput, TResult> hook, TInput input)
        where TResult : class => Workers.Wait(CallAsync(context, hook, input));

    public static async ValueTask<TResult?> CallAsync<TInput, TResult>(HookContext context, Hook<TInput, TResult> hook, TInput input)
        where TResult : class
    {
        try
        {
            return await hook.Handler(context, input).ConfigureAwait(false);
        }
        catch (PluginException error)
        {
            context.Report(error.Diagnostic);
        }
        catch (Exception error) when (error is not OutOfMemoryException && !context.Cancellation.IsCancellationRequested)
        {
            context.ReportError(error.Message);
        }
        return null;
    }

    private bool IsAskedFor(string specifier)
    {
        foreach (Plugin plugin in _resolvers)
        {
            if (plugin.ResolveId!.Filter.MatchesId(specifier))
                return true;
        }
        return false;
    }

    private void CallEach(Func<Plugin, Func<PluginContext, ValueTask>?> hookOf)
    {
        foreach (Plugin plugin in Plugins)
        {
            if (hookOf(plugin) is { } hook)
                Call(new HookContext(this, plugin, Effects), hook);
        }
    }
}
