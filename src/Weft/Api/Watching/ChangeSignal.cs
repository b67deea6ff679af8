namespace Weft.Watching;

/// <summary>
/// Gathers the system's notices of changed paths. They are only a hint of where to look first: some disks give none, so the watcher also
/// looks at everything from time to time.
/// </summary>
internal sealed class ChangeSignal : IDisposable
{
    /// <summary>A save is often several writes and a rename, which should make one build.</summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(3);

    private readonly AutoResetEvent _arrived = new(false);
    private readonly Inotify? _inotify;
    private readonly Dictionary<string, FileSystemWatcher> _watchers = [];
    private HashSet<string>? _paths = [];

    public ChangeSignal() => _inotify = Inotify.TryStart(Notice);

    /// <summary>Starts to listen to more folders. Gives true if any was new, since it may have changed unheard.</summary>
    public bool Listen(HashSet<string> folders, string root)
    {
        if (_inotify is not null)
            return folders.Aggregate(false, (hasNew, folder) => _inotify.Add(folder) | hasNew);
        // Elsewhere one watcher covers a whole tree at no cost for its size. What lies outside the project is left to the regular look.
        if (_watchers.ContainsKey(root) || !Directory.Exists(root))
            return false;
        FileSystemWatcher watcher = _watchers[root] = new FileSystemWatcher(root) { IncludeSubdirectories = true };
        watcher.Changed += (_, change) => Notice(change.FullPath);
        watcher.Created += (_, change) => Notice(change.FullPath);
        watcher.Deleted += (_, _) => Notice(null);
        watcher.Renamed += (_, _) => Notice(null);
        watcher.Error += (_, _) => Notice(null);
        try
        {
            watcher.EnableRaisingEvents = true;
        }
        catch (IOException)
        {
            // The system has no watchers left.
        }
        return true;
    }

    /// <summary>
    /// Waits for notices, and gives their paths. Null means that everything must be looked at, as it does once the time is up.
    /// </summary>
    public HashSet<string>? Wait(TimeSpan patience, CancellationToken cancellation)
    {
        bool hasArrived = WaitHandle.WaitAny([_arrived, cancellation.WaitHandle], patience) == 0;
        for (int waits = 0; hasArrived && waits < 30 && _arrived.WaitOne(Quiet); )
            waits++;
        lock (_watchers)
        {
            (HashSet<string>? paths, _paths) = (_paths, []);
            return hasArrived ? paths : null;
        }
    }

    public void Dispose()
    {
        _inotify?.Dispose();
        foreach (FileSystemWatcher watcher in _watchers.Values)
            watcher.Dispose();
        _arrived.Dispose();
    }

    private void Notice(string? path)
    {
        lock (_watchers)
        {
            if (path is null)
                _paths = null;
            else
                _paths?.Add(path);
        }
        if (!_arrived.SafeWaitHandle.IsClosed)
            _arrived.Set();
    }
}
