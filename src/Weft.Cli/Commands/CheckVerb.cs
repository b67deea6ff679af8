using System.CommandLine;
using Weft.Cli.Output;

namespace Weft.Cli.Commands;

internal sealed class CheckVerb : Verb
{
    private readonly Argument<string[]> _entries;
    private readonly Option<bool> _json,
        _sarif,
        _types;
    private readonly Option<string[]> _format;
    private readonly CheckFlags _check;

    public CheckVerb()
        : base("check", "Find deadlocks, early reads, missing exports and other faults without running anything")
    {
        _entries = Operands();
        _json = Switch("--json", "Print the findings as a JSON array");
        _sarif = Switch("--sarif", "Print the findings as a SARIF log");
        _types = Switch("--types", "Check types too, with the project's own TypeScript");
        _format = Value("--format", PrintFlags.Formats, "With script, the entries are classic scripts that run in this order");
        _check = new CheckFlags(this);
    }

    public override IEnumerable<Option> Configurable => base.Configurable.Append(_format);

    public override string Usage => "ENTRY... [flags]";

    public override string[] Examples =>
        [
            "weft check src/main.js --platform node",
            "weft check src/index.ts --deny blocking-await --allow await-waterfall",
            "weft check src/main.ts --types",
            "weft check src/main.js --sarif > weft.sarif",
        ];

    public override ExitCode Run(Flags flags)
    {
        if (flags.Has(_json) && flags.Has(_sarif))
            throw new UsageException("--json and --sarif cannot both be given.");
        CheckResult result = Inspector.Check(
            _check.Read(flags.All(_entries), flags) with
            {
                Types = flags.Has(_types),
                ClassicScripts = PrintFlags.FormatOf(_format, flags) == OutputFormat.Script,
            }
        );
        ExitCode exit = ResultReporter.ExitCodeOf(result.Diagnostics);
        if (exit != ExitCode.Usage && (flags.Has(_json) || flags.Has(_sarif)))
        {
            Terminal.WriteOut(flags.Has(_json) ? result.ToJson() : result.ToSarif());
        }
        else
        {
            Terminal.WriteError(
                result.Diagnostics.Count == 0 ? "No findings\n" : DiagnosticText.Render(result.Diagnostics, Terminal.Colors)
            );
        }

        return exit;
    }
}
