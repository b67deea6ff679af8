using System.Diagnostics;

namespace Weft.Watching;

/// <summary>Says when to look for changes in what a snapshot has read, and where.</summary>
/// <param name="snapshot">What is watched.</param>
/// <param name="root">The project's folder on the disk; null if its files are elsewhere, and no notice of a change will come.</param>
internal sealed class Watcher(Snapshot snapshot, string? root) : IDisposable
{
    private static readonly TimeSpan ShortestInterval = TimeSpan.FromMilliseconds(250);

    private readonly ChangeSignal _signal = new();
    private TimeSpan _interval = ShortestInterval;
    private long _lastFullLook = Stopwatch.GetTimestamp();
    private int _listenedTo = -1;

    /// <summary>Gives the paths to look at, or null for all of them.</summary>
    public HashSet<string>? Wait(CancellationToken cancellation)
    {
        int count = snapshot.Count;
        bool hasNewFolders = root is not null && _listenedTo != count && _signal.Listen(snapshot.Folders(), root);
        TimeSpan left = _interval - Stopwatch.GetElapsedTime(_lastFullLook);
        HashSet<string>? paths = hasNewFolders ? null : _signal.Wait(left > TimeSpan.Zero ? left : TimeSpan.Zero, cancellation);
        _listenedTo = paths is null && !hasNewFolders ? -1 : count;
        cancellation.ThrowIfCancellationRequested();
        return paths;
    }

    /// <summary>Refreshes the snapshot. A look at everything may take a fiftieth of the time.</summary>
    public Changes Look(HashSet<string>? paths)
    {
        long start = Stopwatch.GetTimestamp();
        Changes changes = snapshot.Refresh(paths);
        if (paths is null)
            (_lastFullLook, _interval) = (Stopwatch.GetTimestamp(), Stopwatch.GetElapsedTime(start) * 50 + ShortestInterval);
        return changes;
    }

    public void Dispose() => _signal.Dispose();
}
