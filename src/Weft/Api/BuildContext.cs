using System.Diagnostics;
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

    /// <summary>Looks for changes in everything that earlier builds read, and builds in memory.</summary>
    /// <exception cref="OperationCanceledException">The build was cancelled.</exception>
    public BuildResult Build(CancellationToken cancellation = default)
    {
        lock (_gate)
        {
            Refresh(null);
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
        using var signal = new ChangeSignal();
        onBuild(Build(cancellation));
        // A look at everything may take a fiftieth of the time.
        TimeSpan shortest = TimeSpan.FromMilliseconds(250),
            interval = shortest;
        long lastFullLook = Stopwatch.GetTimestamp();
        for (int listenedTo = -1; ; cancellation.ThrowIfCancellationRequested())
        {
            bool hasNewFolders =
                _options.FileSystem is null
                && listenedTo != _snapshot.Count
                && signal.Listen(_snapshot.Folders(), _options.WorkingDirectory!);
            TimeSpan left = interval - Stopwatch.GetElapsedTime(lastFullLook);
            HashSet<string>? paths = hasNewFolders ? null : signal.Wait(left > TimeSpan.Zero ? left : TimeSpan.Zero, cancellation);
            BuildResult? result;
            lock (_gate)
            {
                long start = Stopwatch.GetTimestamp();
                listenedTo = paths is null && !hasNewFolders ? -1 : _snapshot.Count;
                bool hasChanged = Refresh(paths);
                if (paths is null)
                    (lastFullLook, interval) = (Stopwatch.GetTimestamp(), Stopwatch.GetElapsedTime(start) * 50 + shortest);
                result = hasChanged ? Run(cancellation) : null;
            }
            if (result is not null)
                onBuild(result);
        }
    }

    private bool Refresh(HashSet<string>? paths)
    {
        Changes changes = _snapshot.Refresh(paths);
        if (!changes.IsEmpty)
            _state.Forget(changes.Edited, changes.AffectsNames);
        return !changes.IsEmpty;
    }

    private BuildResult Run(CancellationToken cancellation)
    {
        BuildResult result = BuildRun.Start(_options, _state, cancellation);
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
