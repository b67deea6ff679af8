using Weft.Diagnostics;
using Weft.Threading;

namespace Weft.Developing;

/// <summary>
/// Runs <c>weft check</c> when the program has been still for a moment, on one thread and with compiled files of its own. A change cancels
/// it, so no update waits for it.
/// </summary>
internal sealed class BackgroundCheck(BuildOptions options, BuildState served)
{
    private static readonly TimeSpan Stillness = TimeSpan.FromMilliseconds(400);

    private readonly CheckOptions _options = new((GraphOptions)options) { Threads = 1 };
    private readonly BuildState _state = new(served.Files, isReused: true) { Leader = served };
    private readonly Lock _gate = new();

    /// <summary>Gives what would stop the program from starting, and leaves advice to <c>weft check</c> itself.</summary>
    public async Task<List<Diagnostic>> FindAsync(CancellationToken cancellation)
    {
        await Task.Delay(Stillness, cancellation).ConfigureAwait(false);
        GraphResult result = await Inspect(wantsGraph: false, cancellation).ConfigureAwait(false);
        string[] codes = [Catalogue.AwaitDeadlock.Code, Catalogue.EarlyRead.Code, Catalogue.MissingExport.Code];
        return [.. result.Findings.Diagnostics.Where(finding => finding.Severity == Severity.Error || codes.Contains(finding.Code))];
    }

    public Task<GraphResult> Inspect(bool wantsGraph, CancellationToken cancellation) =>
        Task.Factory.StartNew(
            () =>
            {
                lock (_gate)
                {
                    GraphResult result = Workers.Run(1, workers => Inspector.Inspect(_options, wantsGraph, workers, _state), cancellation);
                    _state.Compiled!.DropUnused();
                    return result;
                }
            },
            cancellation,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
}
