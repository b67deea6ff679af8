using Weft.Binding;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Resolution;
using Weft.Syntax;
using Weft.Text;
using Weft.Threading;

namespace Weft.Graph;

/// <summary>Reads, compiles and resolves a program's files on all threads, starting from its entries.</summary>
internal sealed class GraphLoader
{
    private readonly CompileSettings _settings;
    private readonly ModuleReader _reader;
    private readonly EdgeResolver _edges;
    private readonly Demand _demand;
    private readonly DeclaredEnums _enums;
    private readonly Workers _workers;
    private readonly DiagnosticLog _log;
    private readonly Lock _gate = new();
    private readonly List<Module> _entries = [];

    public GraphLoader(
        CompileSettings settings,
        Resolver resolver,
        ModuleReader reader,
        Workers workers,
        DiagnosticLog log,
        Skipping skipping,
        EdgeResolver? edges = null
    )
    {
        (_settings, _reader, _workers, _log) = (settings, reader, workers, log);
        _edges = edges ?? new EdgeResolver(resolver, settings);
        _enums = new DeclaredEnums(resolver, reader);
        _demand = new Demand(module => workers.Post(() => Load(module, null)), skipping);
    }

    /// <summary>May change the edges of the finished graph. It gives the modules that are new, or null once it has no more to change.</summary>
    public Func<ModuleGraph, List<Module>?>? Revise { get; init; }

    public ModuleGraph Load(IReadOnlyList<string> entries)
    {
        HashSet<Module> given = [];
        foreach (string entry in entries)
        {
            if (_edges.ResolveEntry(entry, _log) is { } module && given.Add(module))
                _entries.Add(module);
        }
        List<Module> modules = Complete(_entries);
        while (UnfoldExposedDefines(modules))
            modules = Complete([]);
        Dictionary<Module, Dictionary<Name, Expr>> constants = ConstantImports
            .Find(modules, _settings.Minify.HasFlag(Minification.Syntax))
            .Where(each => !_settings.IsDevelopment || ConstantImports.LoadsByImportedName(each.Module))
            .ToDictionary();
        foreach (Module module in modules)
        {
            if (_enums.Find(module) is { } members)
                constants[module] = members.Concat(constants.GetValueOrDefault(module) ?? []).ToDictionary();
        }
        foreach (Module module in TscForms.Choose(modules, _settings.Platform))
            constants.TryAdd(module, []);
        if (constants.Count > 0)
        {
            foreach ((Module module, Dictionary<Name, Expr> values) in constants)
                _workers.Post(() => Load(module, values));
            modules = WantAll([]);
        }
        while (Revise?.Invoke(new ModuleGraph(_entries, modules, _settings)) is { } added)
        {
            _entries.RemoveAll(entry => !given.Contains(entry) && !entry.IsStartedScript);
            _entries.AddRange(added.Where(module => module.IsStartedScript).Except(_entries));
            modules = Complete(added);
        }
        if (OptionalPackages.Excuse(_entries, modules) is { Count: > 0 } standIns)
            modules = WantAll(standIns);
        var graph = new ModuleGraph(_entries, modules, _settings) { Declarations = [.. _enums.Paths] };
        foreach (Module module in modules.Where(module => module.HasProblems || Revise is not null))
            Report(graph, module);
        return graph;
    }

    /// <summary>
    /// A property of a defined object is taken for a constant until some file turns out to write to the object or pass it on. Those that
    /// counted on it are then compiled again. Gives false if none had to be.
    /// </summary>
    private bool UnfoldExposedDefines(List<Module> modules)
    {
        if (!_settings.Defines.Objects.Any())
            return false;
        foreach (DefinedObject exposed in modules.SelectMany(module => module.File?.ExposedDefines ?? []))
            exposed.Folds = false;
        List<Module> stale = modules.FindAll(module => module.File?.FoldedDefines?.Any(folded => !folded.Folds) == true);
        if (stale.Count > 0)
            _reader.Cache?.DropFolded();
        stale.ForEach(module => _workers.Post(() => Load(module, null)));
        return stale.Count > 0;
    }

    private List<Module> Complete(List<Module> wanted)
    {
        List<Module> modules = WantAll(wanted);
        while (NeededWhole(modules) is { Count: > 0 } more)
            modules = WantAll(more);
        return modules;
    }

    /// <summary>Loads until nothing is missing, and gives what is then in the graph.</summary>
    private List<Module> WantAll(List<Module> modules)
    {
        lock (_gate)
            modules.ForEach(_demand.WantAll);
        _workers.Drain();
        return Number();
    }

    private void Load(Module module, Dictionary<Name, Expr>? constantImports)
    {
        _reader.Read(module, constantImports);
        Edge[] edges = module.File is { HasErrors: false } file ? _edges.EdgesOf(module, file) : [];
        module.TestsVariables = edges.Length > 0 && module.File!.Summary.SymbolFlags.HasFlag(SymbolFlags.Tested);
        module.HasProblems =
            module.File is not { Diagnostics: [] }
            || module.Failure is not null
            || Array.Exists(edges, static edge => edge.Problem is not null);
        module.ReadsMembers = edges.Length > 0 && module.File!.Summary.ReadsMembers;
        lock (_gate)
        {
            module.Faults = module.File?.HasErrors == true ? module.File.Diagnostics : Array.Empty<Diagnostic>();
            if (module.Faults.Count > 0)
                (module.Failure, module.File) = (module.Faults.First(static fault => fault.Severity == Severity.Error), null);
            module.Edges = edges;
            _demand.Arrive(module);
        }
    }

    /// <summary>Numbers the modules breadth first, which also finds each one's shortest chain of imports.</summary>
    private List<Module> Number()
    {
        foreach (Module module in _demand.Loaded)
            module.Index = -1;
        List<Module> modules = [];
        void Add(Module module, (Module, int)? importer)
        {
            if (module.Index >= 0)
                return;
            (module.Index, module.Importer) = (modules.Count, importer);
            modules.Add(module);
        }
        foreach (Module entry in _entries)
            Add(entry, null);
        for (int i = 0; i < modules.Count; i++)
        {
            Module module = modules[i];
            if (i + 8 < modules.Count)
                Prefetch.From(modules[i + 8].Edges, 4 * Prefetch.LineSize);
            for (int request = 0; request < module.Edges.Length; request++)
            {
                if (module.Edges[request] is { IsNeeded: true, Target: { } target })
                {
                    Add(target, (module, request));
                }
                else if (module.Edges[request].Matches is not null)
                {
                    foreach (Module match in module.TargetsOf(request))
                        Add(match, (module, request));
                }
            }
        }
        return modules;
    }

    /// <summary>The modules that turn out to need more than the names that were asked of them.</summary>
    private static List<Module> NeededWhole(List<Module> modules) =>
        PackagesWithSkippedCycles(modules) is { Count: > 0 } packages
            ? modules.FindAll(module => packages.Contains(module.Traits.PackageJsonPath))
            : [.. NamespacesAsThis.Find(modules)];

    /// <summary>A cycle only works when it is entered from the right side, and a skipped import may be what did that.</summary>
    private static HashSet<string?> PackagesWithSkippedCycles(List<Module> modules)
    {
        HashSet<string?> skipping = [];
        foreach (Module module in modules)
        {
            // Skipping a module that something else loads anyway may still change when it runs, so that counts too.
            if (module.Traits.IsInPurePackage && Array.Exists(module.Edges, static edge => !edge.IsNeeded))
                skipping.Add(module.Traits.PackageJsonPath);
        }
        if (skipping.Count == 0)
            return skipping;
        bool[] isCyclic = ConstantImports.FindCycles(modules, modules.Where(module => skipping.Contains(module.Traits.PackageJsonPath)));
        skipping.IntersectWith(modules.Where(module => isCyclic[module.Index]).Select(module => module.Traits.PackageJsonPath));
        return skipping;
    }

    private void Report(ModuleGraph graph, Module module)
    {
        if (module.Failure is not null)
            _log.Add(module.Failure);
        _log.AddRange(module.File?.Diagnostics ?? module.Faults);
        foreach (Edge edge in module.Edges)
        {
            if (edge is not { IsNeeded: true, Problem: { } problem })
                continue;
            _log.Add(problem.Severity != Severity.Error ? problem : problem.With(graph.ChainTo(module)));
        }
    }
}
