using Weft.Diagnostics;
using Weft.Resolution;
using Weft.Threading;

namespace Weft.Developing;

/// <summary>Finds the project's own runtimes for Fast Refresh, once a module of their framework is in the graph.</summary>
internal sealed class RefreshRuntimes
{
    private static readonly (string Framework, string Package, string Specifier)[] Known =
    [
        ("react", "react-refresh", "react-refresh/runtime"),
        ("preact", "@prefresh/core", "@prefresh/core"),
    ];

    private readonly HashSet<string> _seen = [];

    /// <summary>What it has found is right for as long as the graph keeps this.</summary>
    private Resolver? _resolver;

    /// <summary>By framework, the id of its runtime.</summary>
    public SortedDictionary<string, string> Ids { get; } = new(StringComparer.Ordinal);

    public List<Diagnostic> Hints { get; } = [];

    public void Notice(DevGraph graph, Workers workers)
    {
        if (_resolver != graph.Resolver)
        {
            _resolver = graph.Resolver;
            _seen.Clear();
            Ids.Clear();
            Hints.Clear();
        }
        foreach ((string framework, string package, string specifier) in Known.Where(known => !_seen.Contains(known.Framework)))
        {
            string ending = Path.Join("node_modules", framework, "package.json");
            bool IsOfFramework(DevNode node) => node.Module.Traits.PackageJsonPath?.EndsWith(ending, StringComparison.Ordinal) == true;
            if (!graph.Touched.Any(IsOfFramework))
                continue;
            _seen.Add(framework);
            if (
                graph.Resolver.Resolve(specifier, graph.Entries[0].Module.Path, ImportKind.Static) is { Kind: ResolutionKind.File } found
                && graph.AddRoot(found.Path, workers) is { } runtime
            )
            {
                Ids[framework] = runtime.Id;
            }
            else
            {
                Hints.Add(
                    Catalogue.NoFastRefresh.Anywhere(
                        $"To keep components' state when they are edited, run: npm install --save-dev {package}"
                    )
                );
            }
        }
    }
}
