using System.Globalization;
using System.Text;

namespace Weft.Reports;

/// <summary>A graph for Graphviz. Modules that await are orange, those that wait for them yellow, and a box surrounds each cycle.</summary>
internal static class DotReport
{
    public static string Write(GraphModel graph)
    {
        var dot = new StringBuilder("digraph modules {\n  rankdir=LR;\n  node [shape=box, style=filled, fillcolor=white];\n");
        foreach (GraphModule module in graph.Modules)
        {
            string colour =
                module.Awaits ? ", fillcolor=orange"
                : module.Waits ? ", fillcolor=lightyellow"
                : module.Kind == ModuleKind.External ? ", fillcolor=lightgrey"
                : "";
            dot.Append(
                CultureInfo.InvariantCulture,
                $"  m{module.Index} [label=\"{Escape(module.Name)}\"{colour}{(module.IsLazy ? ", style=\"filled,dashed\"" : "")}];\n"
            );
        }
        foreach (
            IGrouping<int?, GraphModule> cycle in graph.Modules.Where(module => module.Cycle is not null).GroupBy(module => module.Cycle)
        )
        {
            dot.Append(
                CultureInfo.InvariantCulture,
                $"  subgraph cluster_{cycle.Key} {{ label=\"cycle {cycle.Key}\"; {string.Concat(cycle.Select(module => $"m{module.Index}; "))}}}\n"
            );
        }
        foreach (GraphEdge edge in graph.Modules.SelectMany(module => module.Imports))
        {
            string style = edge.Kind switch
            {
                EdgeKind.Static => "",
                EdgeKind.Require => " [style=dotted]",
                _ => " [style=dashed]",
            };
            dot.Append(CultureInfo.InvariantCulture, $"  m{edge.Importer.Index} -> m{edge.Target.Index}{style};\n");
        }
        return dot.Append("}\n").ToString();
    }

    /// <summary>Graphviz reads both escapes and HTML entities in a label.</summary>
    private static string Escape(string name) =>
        string.Concat(
            name.Select(c =>
                c switch
                {
                    '"' => "\\\"",
                    '\\' => "\\\\",
                    '&' => "&amp;",
                    _ => char.IsControl(c) ? "\uFFFD" : c.ToString(),
                }
            )
        );
}
