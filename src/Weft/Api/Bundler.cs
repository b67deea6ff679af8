namespace Weft;

/// <summary>Bundles a program's modules into files that behave as the modules do.</summary>
public static class Bundler
{
    /// <summary>Builds in memory. Faults in the options or the input come back as diagnostics.</summary>
    /// <exception cref="OperationCanceledException">The build was cancelled.</exception>
    public static BuildResult Build(BuildOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return BuildRun.Start(options, new BuildState(options.FileSystem ?? FileSystem.Physical, isReused: false), cancellation);
    }
}
