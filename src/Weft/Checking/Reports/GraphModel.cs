using Weft.Analysis;
using Weft.Binding;
using Weft.Graph;
using Weft.Linking;

namespace Weft.Reports;

/// <summary>A program's modules in the order in which they start, as every view of the graph shows them.</summary>
internal sealed class GraphModel
{
    private readonly Dictionary<Module, GraphModule> _byModule = [];

    /// <summary>An empty graph, for a program that cannot be linked.</summary>
    public GraphModel() { }

    public GraphModel(Link link, List<Simulation> simulations)
    {
        List<Step> steps =
        [
            .. simulations
                .SelectMany(simulation => simulation.Steps)
                .Where(step => step.Unit.Kind != UnitKind.Facade)
                .DistinctBy(step => (step.Unit, step.Kind)),
        ];
        HashSet<Unit> started = [.. steps.Select(step => step.Unit)];
        HashSet<Unit> blocked =
        [
            .. simulations
                .SelectMany(simulation => simulation.Runs)
                .Where(run => run.PendingDependencies > 0 && !started.Contains(run.Unit))
                .Select(run => run.Unit),
        ];
        HashSet<Module> eager = Eager(link.Graph);
        Dictionary<int, int> cycles = [];
        foreach (
            Unit unit in steps
                .Select(step => step.Unit)
                .Concat(link.Graph.Modules.Select(link.UnitOf).OrderBy(unit => unit.Order))
                .Distinct()
        )
        {
            Module module = unit.Module!;
            ModuleKind kind = unit.Kind switch
            {
                UnitKind.External => ModuleKind.External,
                UnitKind.CommonJs => ModuleKind.CommonJs,
                _ => module.IsCode ? ModuleKind.Esm : ModuleKind.Data,
            };
            if (unit.IsCyclic)
                cycles.TryAdd(unit.Component, cycles.Count + 1);
            Modules.Add(
                _byModule[module] = new GraphModule(module.Path, link.Display(unit) + module.Suffix, kind, module.File?.Source.Length ?? 0)
                {
                    Index = Modules.Count,
                    Awaits = unit.Awaits,
                    Waits =
                        unit.Evaluates.Exists(imported => imported.IsAsync && imported != unit)
                        && (
                            !unit.IsCyclic
                            || simulations.Exists(each => each.RunOf(unit).End.WaitsFor.Exists(other => other.EndOf is not null))
                        ),
                    IsLazy = !eager.Contains(module),
                    IsBlocked = blocked.Contains(unit),
                    Cycle = unit.IsCyclic ? cycles[unit.Component] : null,
                }
            );
        }
        foreach (Module module in link.Graph.Modules)
            Connect(module);
        Entries = [.. link.Graph.Entries.Select(entry => _byModule[entry])];
        Steps = [.. steps.Select(step => (_byModule[step.Unit.Module!], step.Kind, step.IsSpeculative))];
        LongestAwaitChain =
        [
            .. simulations.Zip(link.Entries, AwaitChains.Longest).MaxBy(chain => chain.Count)!.Select(unit => _byModule[unit.Module!]),
        ];
        FindShortestPaths();
    }

    public List<GraphModule> Modules { get; } = [];

    public List<GraphModule> Entries { get; } = [];

    public List<(GraphModule Module, StepKind Kind, bool IsOnDemand)> Steps { get; } = [];

    public List<GraphModule> LongestAwaitChain { get; } = [];

    private static HashSet<Module> Eager(ModuleGraph graph)
    {
        HashSet<Module> eager = [.. graph.Entries];
        for (Stack<Module> pending = new(graph.Entries); pending.TryPop(out Module? module); )
        {
            for (int i = 0; i < module.Edges.Length; i++)
            {
                foreach (Module target in module.Edges[i].IsLazy ? [] : module.TargetsOf(i).Where(eager.Add))
                    pending.Push(target);
            }
        }
        return eager;
    }

    private void Connect(Module module) =>
        _byModule[module].Imports = [
            .. (
                from request in (module.File?.Requests ?? []).Index()
                from target in module.TargetsOf(request.Index)
                select new GraphEdge(
                    _byModule[module],
                    _byModule[target],
                    KindOf(request.Item),
                    module.File!.Source,
                    request.Item.Specifier
                )
            ).DistinctBy(edge => (edge.Target, edge.Kind)),
        ];

    private static EdgeKind KindOf(ModuleRequest request) =>
        request.Kind switch
        {
            RequestKind.Dynamic => EdgeKind.Dynamic,
            RequestKind.Require => EdgeKind.Require,
            _ => request.IsDeferred ? EdgeKind.Deferred : EdgeKind.Static,
        };

    /// <summary>A module that loads at start-up is explained by a path that does too.</summary>
    private void FindShortestPaths()
    {
        HashSet<GraphModule> seen = [.. Entries];
        for (Queue<GraphModule> queue = new(Entries); queue.TryDequeue(out GraphModule? module); )
        {
            foreach (
                GraphEdge edge in module.Imports.Where(edge =>
                    (edge.Target.IsLazy || (edge.Kind != EdgeKind.Dynamic && !module.IsLazy)) && seen.Add(edge.Target)
                )
            )
            {
                edge.Target.ReachedBy = edge;
                queue.Enqueue(edge.Target);
            }
        }
    }
}
