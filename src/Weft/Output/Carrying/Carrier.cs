using Weft.Diagnostics;
using Weft.Linking;
using Weft.Resolution;
using Weft.Threading;

namespace Weft.Carrying;

/// <summary>Looks after the files that code for Node needs beside it, for a build and all of its workers: carries them, or warns.</summary>
internal sealed class Carrier(BuildOptions options, string? output, FileSystem files, DiagnosticLog log)
{
    private MissingFiles? _missing;

    /// <summary>Null unless files are copied. A bundle that runs where its sources are finds them there.</summary>
    public Cargo? Cargo { get; } =
        options is { Standalone: true, SourceUrlOf: null } && output is not null ? new Cargo(output, files, log) : null;

    public CarryPlan? StartPlan(Workers workers, bool isWorker) =>
        options.Standalone
            ? new CarryPlan(Cargo, files, workers, log)
            {
                SharesChunks =
                    !isWorker && Cargo is not null && options is { Format: OutputFormat.Esm or OutputFormat.Cjs, PublicPath: null },
            }
            : null;

    public void WarnOfMissingFiles(Link link, Resolver resolver)
    {
        if (options is { Platform: Platform.Node, Standalone: false })
            (_missing ??= new MissingFiles(output, files, log)).Warn(link, resolver);
    }
}
