using System.Text;
using Weft.Compiling;
using Weft.Development;
using Weft.Diagnostics;
using Weft.Graph;
using Weft.Threading;
using Weft.Watching;

namespace Weft.Developing;

/// <summary>What pages must be told after a change.</summary>
internal sealed class DevUpdate
{
    public List<ModuleRecord> Records { get; } = [];

    /// <summary>The ids among them that are new to the program.</summary>
    public List<string> Added { get; } = [];

    /// <summary>The ids among them whose modules need not run again.</summary>
    public HashSet<string> KeepsCode { get; } = [];

    /// <summary>Why no page can stay, if none can.</summary>
    public string? ReloadReason { get; set; }
}

/// <summary>
/// A program under one set of options, and what is served for it. While it has errors it serves what it last had, and all that has changed
/// since goes into one update when they are mended. It is used from one thread at a time.
/// </summary>
internal sealed class DevProgram
{
    private readonly BuildState _state;
    private readonly DevGraph _graph;
    private readonly Dictionary<DevNode, List<Diagnostic>> _problems = [];

    /// <summary>What was made since the last update. Null stands for a module that has gone.</summary>
    private readonly Dictionary<string, ModuleRecord?> _pending = [];
    private readonly Dictionary<string, byte[]> _pendingPages = [];
    private readonly HashSet<string> _unchanged = [];
    private readonly RefreshRuntimes _refresh = new();

    private DevProgram(BuildOptions options, BuildState state, DevUrls urls) =>
        (Options, Urls, _state, _graph, Assets) = (options, urls, state, new DevGraph(options, state), new DevAssets(options, state));

    public BuildOptions Options { get; }

    public BuildState State => _state;

    public DevUrls Urls { get; }

    public DevAssets Assets { get; }

    public Site Site => _graph.Settings.Site;

    public Dictionary<string, ModuleRecord> Records { get; } = [];

    /// <summary>By their paths from the site's root.</summary>
    public Dictionary<string, byte[]> Pages { get; } = [];

    /// <summary>The ids of stylesheets, by the names that they can be linked by.</summary>
    public Dictionary<string, string> Stylesheets { get; } = [];

    public List<(string Framework, string Id)> Runtimes { get; private set; } = [];

    public List<(string Id, Module Module)> Entries => _graph.Entries.ConvertAll(entry => (entry.Id, entry.Module));

    public IEnumerable<Diagnostic> Problems => _graph.Problems.Concat(_problems.Values.SelectMany(each => each)).Concat(_refresh.Hints);

    public bool HasErrors => Problems.Any(problem => problem.Severity == Severity.Error);

    /// <summary>Reads nothing yet. It gives null after it has logged what is wrong with the options.</summary>
    public static DevProgram? Create(BuildOptions given, FileSystem files, DiagnosticLog log, int session = 0)
    {
        BuildOptions options = given with
        {
            WorkingDirectory = SharedSettings.WorkingDirectoryOf(given),
            Format = OutputFormat.Esm,
            Minify = Minification.None,
            SourceMap = SourceMapMode.Linked,
            OutFile = null,
            OutDirectory = DevUrls.Folder,
            Metafile = null,
            PublicPath = DevUrls.RootOf(given.PublicPath),
        };
        BuildOptionRules.Check(options, log);
        CompileSettings settings = SharedSettings.For(options, Minification.None, keepNames: true, log) with
        {
            Format = OutputFormat.Esm,
            Platform = options.Platform,
            Bundles = true,
            HasOutputFolder = true,
            IsDevelopment = true,
        };
        var state = new BuildState(files, isReused: true) { Settings = settings };
        return log.HasErrors ? null : new DevProgram(options, state, new DevUrls(options.PublicPath, session));
    }

    /// <summary>With no changes it reads everything. It gives null while there are errors.</summary>
    public DevUpdate? Update(Changes? changes, DevHooks hooks, int version, CancellationToken cancellation) =>
        Workers.Run(
            Options.Threads,
            workers =>
            {
                _state.Plugins?.NoteChanges(changes?.Edited ?? []);
                _state.Plugins?.Resume(workers);
                HashSet<DevNode> edited = changes is null ? [] : Edited(changes, hooks);
                if (changes is not null)
                    Forget(changes);
                if (
                    changes is null
                    || changes.AffectsNames
                    || _graph.Problems.Exists(problem => problem.Severity == Severity.Error)
                    || !changes.Edited.TrueForAll(_graph.IsLocal)
                )
                {
                    _graph.LoadAll(workers);
                }
                else
                {
                    _graph.Reload([.. edited], workers);
                }
                _refresh.Notice(_graph, workers);
                Emit();
                return HasErrors ? null : Publish(version);
            },
            cancellation
        );

    /// <summary>Thousands of a package's files may name a source map, so unlike a build it keeps them when only a name has come or gone.</summary>
    private void Forget(Changes changes)
    {
        _state.ForgetInWorkers(changes.Edited, changes.AffectsNames);
        if (changes.Edited.Exists(path => path.EndsWith(".map", StringComparison.Ordinal)))
            _state.Compiled!.DropMapped();
        else if (changes.AffectsNames)
            _state.Compiled!.DropListing();
    }

    private HashSet<DevNode> Edited(Changes changes, DevHooks hooks)
    {
        HashSet<DevNode> edited = [];
        foreach (string path in changes.Edited)
        {
            List<DevNode> readers = [.. _graph.ReadersOf(path)];
            edited.UnionWith(readers);
            if ((hooks.ChooseModules?.Invoke(path, readers) ?? HotPlugins.Choose(_state.Plugins, _graph, path, readers)) is not { } chosen)
                continue;
            edited.UnionWith(chosen);
            _unchanged.UnionWith(readers.Except(chosen).Select(node => node.Id));
            _unchanged.ExceptWith(chosen.Select(node => node.Id));
        }
        return edited;
    }

    private void Emit()
    {
        foreach (DevNode node in _graph.Dropped)
        {
            _problems.Remove(node);
            _pending[node.Id] = null;
        }
        List<DevNode> dirty = [.. _graph.Touched];
        for (int i = 0; i < dirty.Count; i++)
        {
            if (dirty[i].Module.IsStylesheet)
                dirty.AddRange(dirty[i].Users.Where(user => user.HoldsRules && _graph.Touched.Add(user)));
        }
        dirty.ForEach(Emit);
        _graph.Touched.Clear();
        _graph.Dropped.Clear();
    }

    private void Emit(DevNode node)
    {
        var log = new DiagnosticLog();
        log.AddRange(node.Problems);
        if (!log.HasErrors && HasItsStylesheets(node, []))
        {
            var emitter = new DevEmitter(_graph, Assets, Urls, log);
            if (node.Module.IsPage)
                _pendingPages[PathOfPage(node.Module)] = emitter.PageOf(node.Module);
            else
                _pending[node.Id] = emitter.RecordOf(node);
            if (emitter.FilesRead.Count > 0)
                _graph.Watch(node, emitter.FilesRead);
        }
        if (log.ToSortedList() is [_, ..] problems)
            _problems[node] = [.. problems];
        else
            _problems.Remove(node);
    }

    private static bool HasItsStylesheets(DevNode node, HashSet<DevNode> seen) =>
        !node.HoldsRules
        || node.Uses.All(used =>
            !used.Module.IsStylesheet || !seen.Add(used) || (used.Module.File is not null && HasItsStylesheets(used, seen))
        );

    private string PathOfPage(Module page) =>
        Path.GetRelativePath(
                Site.CommonFolderOf([.. _graph.Entries.Where(each => each.Module.IsPage).Select(each => each.Module.Path)]),
                page.Path
            )
            .Replace('\\', '/');

    private DevUpdate Publish(int version)
    {
        var update = new DevUpdate();
        foreach ((string id, ModuleRecord? record) in _pending)
        {
            if (record is not null)
                Publish(record with { Version = version }, update);
            else if (Records.Remove(id, out ModuleRecord? gone) && gone.Css is not null)
                Stylesheets.Remove(DevUrls.NameOfStylesheet(id));
        }
        foreach ((string path, byte[] page) in _pendingPages)
        {
            if (!page.AsSpan().SequenceEqual(Pages.GetValueOrDefault(path)))
                (Pages[path], update.ReloadReason) = (page, $"{path} changed");
        }
        List<(string, string)> runtimes = [.. _refresh.Ids.Select(each => (each.Key, each.Value))];
        if (!runtimes.SequenceEqual(Runtimes))
            (Runtimes, update.ReloadReason) = (runtimes, update.ReloadReason ?? "Fast Refresh must start before the framework");
        _pending.Clear();
        _pending.TrimExcess();
        _pendingPages.Clear();
        _unchanged.Clear();
        return update;
    }

    private void Publish(ModuleRecord record, DevUpdate update)
    {
        string id = record.Id;
        if (Records.GetValueOrDefault(id) is not { } old)
            update.Added.Add(id);
        else if (record.HasCodeOf(old) && record.Css == old.Css)
            return;
        else if (record.HasCodeOf(old) || (_unchanged.Contains(id) && record.Fields == old.Fields))
            update.KeepsCode.Add(id);
        update.Records.Add(Records[id] = record);
        if (record.Css is not null)
            Stylesheets[DevUrls.NameOfStylesheet(id)] = id;
    }

    public string? IdOfEntry(string entry) =>
        _state.Resolution?.Resolver.ResolveEntry(entry).Path is var path ? _graph.Entries.Find(node => node.Module.Path == path)?.Id : null;

    public byte[]? FindFile(string name) =>
        Stylesheets.TryGetValue(name, out string? id)
            ? Encoding.UTF8.GetBytes(Records[id].Css + DevEntries.Mark("sheet", id))
            : Assets.Find(name);

    /// <summary>Some records and all that they need, but for what <paramref name="held"/> need.</summary>
    public List<ModuleRecord> Gather(IEnumerable<string> wanted, IEnumerable<string> held)
    {
        HashSet<string> seen = [];
        List<ModuleRecord> Reach(IEnumerable<string> ids)
        {
            List<ModuleRecord> reached = [.. ids.Distinct().Select(Records.GetValueOrDefault).OfType<ModuleRecord>()];
            seen.UnionWith(reached.Select(record => record.Id));
            for (int i = 0; i < reached.Count; i++)
                reached.AddRange(reached[i].Needs.Where(seen.Add).Select(id => Records[id]));
            return reached;
        }
        Reach(held);
        return Reach(wanted);
    }
}
