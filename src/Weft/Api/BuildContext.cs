using Weft.Watching;

namespace Weft;

/// <summary>
/// Builds one program again and again. Only files that have changed are parsed again, and each result has the bytes that
/// <see cref="Bundler.Build"/> would give. One build runs at a time.
/// </summary>
public sealed class BuildContext
{
    /// <summary>What is no longer used is let go after so many builds.</summary>
    private const int BuildsBetweenSweeps = 32;

    private readonly Lock _gate = new();
    private readonly BuildOptions _options;
    private readonly Snapshot _snapshot;
    private readonly BuildState _state;
    private readonly HashSet<string> _outputs = [];
    private readonly Files.WrittenFiles _written = new();
    private int _builds;

    /// <summary>Reads nothing until the first build.</summary>
    public BuildContext(BuildOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        _options = options with { WorkingDirectory = SharedSettings.WorkingDirectoryOf(options) };
        _snapshot = new Snapshot(options.FileSystem ?? FileSystem.Physical)
        {
            IsOutput = path => _outputs.Contains(path) || Files.OutputWriter.IsTemporary(path),
        };
        _state = new BuildState(_snapshot, isReused: true);
    }

    internal int CompiledCount => _state.Compiled!.CompiledCount;
    internal int ResumedCount => _state.ResumedCount;

    /// <summary>Looks for changes in everything that earlier builds read, and builds in memory.</summary>
    /// <exception cref="OperationCanceledException">The build was cancelled.</exception>
    public BuildResult Build(CancellationToken cancellation = default)
    {
        lock (_gate)
        {
            Forget(_snapshot.Refresh(null));
            return Run(cancellation);
        }
    }

    /// <summary>
    /// Builds now and after each change, until it is cancelled. <paramref name="onBuild"/> gets each result, failed ones too, and may write
    /// it.
    /// </summary>
    public Task WatchAsync(Action<BuildResult> onBuild, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(onBuild);
        return Task.Factory.StartNew(
            () => Watch(onBuild, cancellation),
            cancellation,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    private void Watch(Action<BuildResult> onBuild, CancellationToken cancellation)
    {
        using var watcher = new Watcher(_snapshot, _options.FileSystem is null ? _options.WorkingDirectory : null);
        onBuild(Build(cancellation));
        while (true)
        {
            HashSet<string>? paths = watcher.Wait(cancellation);
            BuildResult? result;
            lock (_gate)
                result = Forget(watcher.Look(paths)) ? Run(cancellation) : null;
            if (result is not null)
                onBuild(result);
        }
    }

    private bool Forget(Changes changes)
    {
        if (!changes.IsEmpty)
            _state.Forget(changes.Edited, changes.AffectsNames);
        return !changes.IsEmpty;
    }

    private BuildResult Run(CancellationToken cancellation)
    {
        BuildResult result = BuildRun.Start(_options, _state, cancellation);
        result.Written = _written;
        if (result.Succeeded && ++_builds % BuildsBetweenSweeps == 0)
        {
            _state.Compiled!.DropUnused();
            _snapshot.KeepOnly([.. result.Inputs]);
            _outputs.Clear();
        }
        foreach (OutputFile output in result.Outputs)
        {
            for (
                string? path = output.Path;
                path is not null && !_options.WorkingDirectory!.StartsWith(path, StringComparison.Ordinal) && _outputs.Add(path);

            )
            {
                path = Path.GetDirectoryName(path);
            }
        }
        return result;
    }
}
