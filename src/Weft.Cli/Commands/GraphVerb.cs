using System.CommandLine;
using Weft.Cli.Output;

namespace Weft.Cli.Commands;

internal sealed class GraphVerb : Verb
{
    private readonly Argument<string[]> _entries;
    private readonly Option<string[]> _why,
        _where,
        _html;
    private readonly Option<bool> _json,
        _dot;
    private readonly CheckFlags _check;

    public GraphVerb()
        : base("graph", "Show the order in which a program's modules run, and why each is there")
    {
        _entries = Operands();
        _why = Value("--why", "FILE", "Show the chain of imports that brings in a file or a package");
        _where = Value("--where", "NAME", "Follow an export through its re-exports to its declaration");
        _json = Switch("--json", "Print JSON");
        _dot = Switch("--dot", "Print the graph for Graphviz");
        _html = Value("--html", "FILE", "Write a page with the graph, a stepper, sizes and the findings");
        _check = new CheckFlags(this);
    }

    public override string Usage => "ENTRY [flags]";

    public override string[] Examples =>
        [
            "weft graph src/main.js",
            "weft graph src/main.js --why lodash-es",
            "weft graph src/index.ts --where parse",
            "weft graph src/main.js --html graph.html",
        ];

    /// <summary>Findings do not fail it, since a faulty program is one that most needs drawing.</summary>
    public override ExitCode Run(Flags flags)
    {
        (string? why, string? where, string? page, bool isJson) = (
            flags.Last(_why),
            flags.Last(_where),
            flags.Last(_html),
            flags.Has(_json)
        );
        if (((bool[])[why is not null, where is not null, flags.Has(_dot)]).Count(true) > 1 || (isJson && flags.Has(_dot)))
            throw new UsageException("Give only one of --why, --where and --dot.");
        GraphResult graph = Inspector.Graph(_check.Read(flags.All(_entries), flags));
        Terminal.WriteError(DiagnosticText.Render(graph.Findings.Diagnostics, Terminal.Colors));
        if (graph.Modules.Count == 0)
            return ResultReporter.ExitCodeOf(graph.Findings.Diagnostics);
        if (page is not null && GraphPage.Save(graph, page, []) is var saved and not ExitCode.Success)
            return saved;

        if (why is not null)
            return Answer(graph.Why(why) is { } chain ? GraphText.StepsOf(chain, why) : [], isJson, $"No module of the program is {why}.");
        if (where is not null)
        {
            return Answer(
                [.. graph.Where(where).Select(note => (note.Location, note.Message))],
                isJson,
                $"No module of the program exports \"{where}\"."
            );
        }

        if (isJson || flags.Has(_dot))
            Terminal.WriteOut(isJson ? graph.ToJson() : graph.ToDot());
        else if (page is null)
            Terminal.WriteOut(GraphText.Of(graph));
        return ExitCode.Success;
    }

    private static ExitCode Answer(List<(SourceLocation?, string)> steps, bool isJson, string ifNone)
    {
        if (steps.Count == 0)
            Terminal.ReportError(ifNone);
        else
            Terminal.WriteOut(isJson ? GraphText.JsonOf(steps) : GraphText.Of(steps));
        return steps.Count == 0 ? ExitCode.Fault : ExitCode.Success;
    }
}
