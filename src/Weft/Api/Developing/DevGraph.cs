using System.Runtime.CompilerServices;
using Weft.Binding;
using Weft.Compiling;
using Weft.Content;
using Weft.Development;
using Weft.Diagnostics;
using Weft.Graph;
using Weft.Linking;
using Weft.Resolution;
using Weft.Threading;

namespace Weft.Developing;

/// <summary>
/// A module graph that is kept and mended. It is never linked, so an edit costs the edited file and what that newly imports, whatever the
/// size of the rest.
/// </summary>
internal sealed class DevGraph(BuildOptions options, BuildState state)
{
    private readonly ConditionalWeakTable<BoundFile, ModuleCode> _code = [];
    private readonly Dictionary<Module, DevNode> _nodes = [];
    private readonly Dictionary<string, HashSet<DevNode>> _readers = [];
    private readonly HashSet<DevNode> _roots = [];
    private readonly RuntimeLibrary _helpers = new(state.Settings!);
    private ModuleReader _reader = null!;
    private bool _hasCopies;

    public CompileSettings Settings => state.Settings!;

    public Resolver Resolver => state.Resolution!.Value.Resolver;

    public List<DevNode> Entries { get; private set; } = [];

    public IEnumerable<DevNode> Nodes => _nodes.Values;

    /// <summary>What is wrong with the entries and the configuration, and belongs to no module.</summary>
    public List<Diagnostic> Problems { get; private set; } = [];

    /// <summary>The nodes that were read, and those that have left the graph, since their owner last cleared these.</summary>
    public HashSet<DevNode> Touched { get; } = [];

    public HashSet<DevNode> Dropped { get; } = [];

    public DevNode this[Module module] => _nodes[module];

    public string IdOf(Module module) =>
        module.IsExternal ? $"external:{module.Path}{string.Concat(module.Attributes.Select(attribute => $"#{attribute.Value}"))}"
        : module.KindByName == (ContentKinds.Of(module.Path, options.Loaders) ?? Plugins.Languages.Unknown)
        || module.Suffix.Length > 0
        || module.IsPage
            ? Settings.Display(module.Path) + module.Suffix
        : $"{Settings.Display(module.Path)}#{module.Content.Name}";

    public Module HelpersOf(string file) => _helpers.Load(file);

    public IReadOnlyCollection<DevNode> ReadersOf(string path) => _readers.GetValueOrDefault(path) ?? [];

    /// <summary>Reads the graph anew, as a build does. Files whose text is the same are not compiled again.</summary>
    public void LoadAll(Workers workers)
    {
        var log = new DiagnosticLog();
        state.Resolution = null;
        (ModuleGraph graph, _, _reader) = LoadedProgram.Load(options, state, workers, log, readsSourceMaps: true, Skipping.Nowhere);
        Dropped.UnionWith(_nodes.Values);
        Touched.Clear();
        _nodes.Clear();
        _readers.Clear();
        _roots.Clear();
        Attach([.. graph.Modules.Select(Add)], workers);
        _hasCopies = graph.Modules.Any(module => module.CopiesConstants);
        _roots.UnionWith(Entries = [.. graph.Entries.Select(entry => _nodes[entry])]);

        HashSet<string?> paths = [.. graph.Modules.Select(module => module.Path)];
        HashSet<string> own = [.. Touched.SelectMany(node => node.Problems).Select(problem => problem.ToString())];
        Problems = [.. log.ToSortedList().Where(problem => !own.Contains(problem.ToString()) && !paths.Contains(problem.Location?.File))];
        state.Compiled!.DropUnused();
    }

    /// <summary>Whether an edit of a file can change nothing but the modules that were made from it.</summary>
    public bool IsLocal(string path) =>
        _readers.TryGetValue(path, out HashSet<DevNode>? readers)
        && !readers.Any(node => node.Module.IsPage || Settings.Injected?.Values.Contains(node.Module.Path) == true)
        && !(_hasCopies && readers.Any(node => MayBeCopied(node, [])))
        && !(path.EndsWith(".json", StringComparison.Ordinal) && Resolver.ConsultedFiles.Contains(path));

    /// <summary>Compiles some modules again, reads what they newly import, and lets go of what nothing imports any more.</summary>
    public void Reload(List<DevNode> nodes, Workers workers)
    {
        List<DevNode> used = [.. nodes.SelectMany(node => node.Uses)];
        List<DevNode> read = Read(nodes, workers);
        if (read.Exists(node => NeedsWholeGraph(node.Module)))
        {
            LoadAll(workers);
            return;
        }
        Attach(read, workers);
        for (int i = 0; i < used.Count; i++)
        {
            foreach (DevNode orphan in OrphansAbove(used[i]))
            {
                used.AddRange(orphan.Uses);
                Connect(orphan, [], []);
                _nodes.Remove(orphan.Module);
                Touched.Remove(orphan);
                Dropped.Add(orphan);
            }
        }
    }

    /// <summary>Adds a file that no module imports.</summary>
    public DevNode? AddRoot(string path, Workers workers)
    {
        if (state.Resolution!.Value.Edges!.ResolveEntry(path, new DiagnosticLog()) is not { } module)
            return null;
        if (!_nodes.ContainsKey(module))
            Attach(Read([Add(module)], workers), workers);
        _roots.Add(_nodes[module]);
        return _nodes[module];
    }

    /// <summary>Has a node read again when more files change.</summary>
    public void Watch(DevNode node, IEnumerable<string> files) => Connect(node, node.Uses, [.. node.Files.Union(files)]);

    private static IEnumerable<Module> TargetsOf(Module module) => Enumerable.Range(0, module.Edges.Length).SelectMany(module.TargetsOf);

    /// <summary>Whether another module may hold a copy of one of its constants, which it gets directly or through re-exports.</summary>
    private static bool MayBeCopied(DevNode node, HashSet<DevNode> seen) =>
        node.Users.Any(user => user.Module.CopiesConstants || (PassesOn(user.Module.File) && seen.Add(user) && MayBeCopied(user, seen)));

    private static bool PassesOn(BoundFile? file) =>
        file is not null
        && (file.Requests.Exists(request => request.IsExportAll) || file.Exports.Values.Any(export => export.Source is not null));

    /// <summary>Whether a build would look at the rest of the program before it settles what becomes of this module.</summary>
    private bool NeedsWholeGraph(Module module) =>
        ConstantImports.LoadsByImportedName(module)
        || new DeclaredEnums(Resolver, _reader).Find(module) is not null
        || module.File?.Amd is { Configs.Count: > 0 } or { Starts: true } or { Names.Count: > 0 }
        || module.File?.ExposedDefines?.Any(exposed => exposed.Folds) == true
        || (module.Traits.IsInNodeModules && module.Edges.Any(edge => edge.Problem?.Severity == Severity.Error));

    private DevNode Add(Module module) => _nodes[module] = new DevNode(module, IdOf(module));

    /// <summary>Gives the nodes, and those that were added for them.</summary>
    private List<DevNode> Read(List<DevNode> nodes, Workers workers)
    {
        List<DevNode> read = [.. nodes];
        void Visit(Module module)
        {
            Compile(module);
            lock (read)
            {
                foreach (Module target in TargetsOf(module).Where(target => !_nodes.ContainsKey(target)))
                {
                    read.Add(Add(target));
                    workers.Post(() => Visit(target));
                }
            }
        }
        foreach (DevNode node in nodes)
            workers.Post(() => Visit(node.Module));
        workers.Drain();
        return read;
    }

    private void Compile(Module module)
    {
        if (module.IsExternal)
            return;
        _reader.Read(module);
        module.Faults = module.File is { HasErrors: true } broken ? broken.Diagnostics : [];
        if (module.Faults.Count > 0)
            module.File = null;
        module.Edges = module.File is { } file ? state.Resolution!.Value.Edges!.EdgesOf(module, file) : [];
        foreach (ref Edge edge in module.Edges.AsSpan())
            edge.IsNeeded = true;
    }

    /// <summary>Prints the nodes that were read, and ties them to their files and to each other.</summary>
    private void Attach(List<DevNode> nodes, Workers workers)
    {
        workers.ForEach(nodes.Count, i => Print(nodes[i]), isWorthSharing: nodes.Count > 4);
        for (int i = 0; i < nodes.Count; i++)
        {
            DevNode node = nodes[i];
            Module module = node.Module;
            Touched.Add(node);
            List<Module> helpers = node.Code?.Helpers.ConvertAll(HelpersOf) ?? [];
            foreach (Module library in helpers.Concat(TargetsOf(module)).Where(library => !_nodes.ContainsKey(library)))
            {
                nodes.Add(Add(library));
                Print(nodes[^1]);
            }
            IEnumerable<string?> files = module.OtherFiles.Select(other => other.Path).Concat(module.Edges.Select(edge => edge.Resource));
            // A file with an error keeps what it imported, which it will import again when it is mended.
            Connect(
                node,
                module.File is null ? node.Uses : [.. TargetsOf(module).Concat(helpers).Select(target => _nodes[target])],
                [.. files.OfType<string>().Union(module.File is null ? node.Files : []).Union([module.Path])]
            );
        }
    }

    private void Print(DevNode node) =>
        node.Code = node.Module is { File: { } file, IsPage: false }
            ? _code.GetValue(file, _ => ModuleCode.Of(node.Module, Settings))
            : null;

    private void Connect(DevNode node, HashSet<DevNode> uses, List<string> files)
    {
        foreach (DevNode used in node.Uses)
            used.Users.Remove(node);
        foreach (string file in node.Files)
            _readers[file].Remove(node);
        (node.Uses, node.Files) = (uses, files);
        foreach (DevNode used in uses)
            used.Users.Add(node);
        foreach (string file in files)
            (_readers.TryGetValue(file, out HashSet<DevNode>? readers) ? readers : _readers[file] = []).Add(node);
    }

    /// <summary>A node and all above it, if no root is among them. It climbs one path at a time, and the first mostly leads to a root.</summary>
    private HashSet<DevNode> OrphansAbove(DevNode node)
    {
        if (_roots.Contains(node) || Dropped.Contains(node))
            return [];
        HashSet<DevNode> above = [node];
        Stack<IEnumerator<DevNode>> path = new([node.Users.GetEnumerator()]);
        while (path.TryPeek(out IEnumerator<DevNode>? users))
        {
            if (!users.MoveNext())
                path.Pop();
            else if (_roots.Contains(users.Current))
                return [];
            else if (above.Add(users.Current))
                path.Push(users.Current.Users.GetEnumerator());
        }
        return above;
    }
}
