using Weft.Cli.Output;

namespace Weft.Cli.Commands;

/// <summary>Writes the graph page, and says how that went.</summary>
internal static class GraphPage
{
    public static ExitCode Save(GraphResult graph, string path, IReadOnlyList<ModuleTiming> timeline)
    {
        IReadOnlyList<Diagnostic> faults = graph.WriteHtml(path, timeline);
        Terminal.WriteError(faults.Count > 0 ? DiagnosticText.Render(faults, Terminal.Colors) : $"Wrote {DiagnosticText.Harmless(path)}\n");
        return ResultReporter.ExitCodeOf(faults);
    }
}
