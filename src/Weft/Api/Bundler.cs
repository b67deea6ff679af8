using Weft.Diagnostics;
using Weft.Threading;

namespace Weft;

/// <summary>Bundles a program's modules into files that behave as the modules do.</summary>
public static class Bundler
{
    /// <summary>Builds in memory. Faults in the options or the input come back as diagnostics.</summary>
    /// <exception cref="OperationCanceledException">The build was cancelled.</exception>
    public static BuildResult Build(BuildOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Workers.Run(options.Threads, workers =>
        {
            var log = new DiagnosticLog();
            var clock = new PhaseClock();
            return new BuildResult(new BuildRun(options, workers, log, clock).Run(), log, clock.Phases);
        }, cancellation);
    }
}
