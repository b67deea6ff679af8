using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace Weft.Cli.Output;

/// <summary>Lays a graph, and the answers to questions about it, out for a terminal.</summary>
internal static class GraphText
{
    private const int WidestName = 60;

    public static string Of(GraphResult graph)
    {
        var text = new StringBuilder("Evaluation order\n");
        int width = Math.Min(WidestName, graph.Modules.Max(module => module.Name.Length)),
            digits = graph.Modules.Count.ToString(CultureInfo.InvariantCulture).Length;
        foreach ((int index, GraphModule module) in graph.Modules.Index())
        {
            Line(
                text,
                $"  {(index + 1).ToString(CultureInfo.InvariantCulture).PadLeft(digits)}  {module.Name.PadRight(width)}  {string.Join(", ", MarksOf(module))}"
            );
        }
        Section(
            text,
            "Cycles",
            graph
                .Modules.Where(module => module.Cycle is not null)
                .GroupBy(module => module.Cycle)
                .Select(cycle => $"{cycle.Key}: {string.Join(", ", cycle.Select(module => module.Name))}")
        );
        Section(
            text,
            "Lazy edges",
            graph
                .Modules.SelectMany(module => module.Imports)
                .Where(edge => edge.Kind is EdgeKind.Dynamic or EdgeKind.Deferred)
                .Select(edge => $"{edge.Importer.Name} -> {edge.Target.Name}{(edge.Kind == EdgeKind.Deferred ? " (deferred)" : "")}")
        );
        Section(text, $"Longest chain of awaits ({graph.LongestAwaitChain.Count})", graph.LongestAwaitChain.Select(module => module.Name));
        return text.ToString();
    }

    public static List<(SourceLocation?, string)> StepsOf(IReadOnlyList<GraphEdge> chain, string file) =>
        chain.Count == 0
            ? [(null, $"{file} is an entry")]
            : [.. chain.Select(edge => (edge.Location, $"{edge.Importer.Name} {VerbOf(edge.Kind)} {edge.Target.Name}"))];

    public static string Of(List<(SourceLocation? Location, string Message)> steps)
    {
        var text = new StringBuilder();
        foreach ((SourceLocation? at, string message) in steps)
        {
            Line(
                text,
                at is null
                    ? message
                    : string.Create(CultureInfo.InvariantCulture, $"{Terminal.Shorten(at.File)}:{at.Line}:{at.Column}: {message}")
            );
        }

        return text.ToString();
    }

    public static string JsonOf(List<(SourceLocation? Location, string Message)> steps) =>
        new JsonArray([
            .. steps.Select(step => new JsonObject
            {
                ["file"] = step.Location is null ? null : Terminal.Shorten(step.Location.File).Replace(Path.DirectorySeparatorChar, '/'),
                ["line"] = step.Location?.Line,
                ["column"] = step.Location?.Column,
                ["message"] = step.Message,
            }),
        ]).ToJsonString() + "\n";

    private static string VerbOf(EdgeKind kind) =>
        kind switch
        {
            EdgeKind.Static => "imports",
            EdgeKind.Require => "requires",
            EdgeKind.Deferred => "defers",
            _ => "lazily imports",
        };

    private static IEnumerable<string> MarksOf(GraphModule module)
    {
        if (module.Kind is ModuleKind.CommonJs or ModuleKind.External)
            yield return module.Kind == ModuleKind.External ? "external" : "CommonJS";
        if (module.Awaits)
            yield return "awaits";
        if (module.Waits)
            yield return "waits";
        if (module.Cycle is not null)
            yield return $"cycle {module.Cycle}";
        if (module.IsLazy)
            yield return "lazy";
        if (module.IsBlocked)
            yield return "never starts";
    }

    private static void Section(StringBuilder text, string title, IEnumerable<string> lines)
    {
        foreach ((int index, string line) in lines.Index())
        {
            if (index == 0)
                text.Append('\n').Append(title).Append('\n');
            Line(text, $"  {line}");
        }
    }

    private static void Line(StringBuilder text, string line) => text.Append(DiagnosticText.Harmless(line).TrimEnd()).Append('\n');
}
