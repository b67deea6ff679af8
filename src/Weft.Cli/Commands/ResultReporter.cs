using System.CommandLine;
using System.Diagnostics;
using Weft.Cli.Output;

namespace Weft.Cli.Commands;

/// <summary>Writes a result's outputs and tells the user how it went, as far as the flags ask.</summary>
internal sealed class ResultReporter(Verb verb)
{
    private readonly Option<bool> _timing = verb.Switch("--timing", "Show the time and memory of each phase");
    private readonly Option<bool> _quiet = verb.Switch("--quiet", "Show only errors");

    public static ExitCode ExitCodeOf(IReadOnlyList<Diagnostic> diagnostics) =>
        !diagnostics.Any(diagnostic => diagnostic.Severity == Severity.Error) ? ExitCode.Success
        : diagnostics.Any(diagnostic => diagnostic is { Code: "invalid-option", Severity: Severity.Error }) ? ExitCode.Usage
        : ExitCode.Fault;

    public ExitCode Finish(Func<BuildResult> work, Flags flags)
    {
        BuildResult result = work();
        long built = Stopwatch.GetTimestamp();
        List<Diagnostic> diagnostics = [.. result.Diagnostics, .. result.Write()];
        if (flags.Has(_quiet))
            diagnostics.RemoveAll(diagnostic => diagnostic.Severity != Severity.Error);
        Terminal.WriteError(DiagnosticText.Render(diagnostics, Terminal.Colors));
        if (ExitCodeOf(diagnostics) is var exit and not ExitCode.Success)
            return exit;

        foreach (OutputFile output in result.Outputs)
        {
            if (output.Path is null)
                Terminal.WriteOut(output);
        }
        if (!flags.Has(_quiet))
        {
            Terminal.WriteError(
                Summary.OfOutputs(
                    [.. result.Outputs.Where(output => output.Kind != OutputKind.Carried)],
                    result.Carried,
                    result.Timings.Aggregate(Stopwatch.GetElapsedTime(built), (sum, phase) => sum + phase.Elapsed),
                    Terminal.Colors
                )
            );
        }

        if (flags.Has(_timing))
            Terminal.WriteError(Summary.OfPhases([.. result.Timings, new PhaseTiming("write", Stopwatch.GetElapsedTime(built), 0)]));
        return ExitCode.Success;
    }
}
