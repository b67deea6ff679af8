namespace Weft.Hosting.Scheduling;

/// <summary>A script's timers, in the order in which they fire. Only the thread that runs the script uses it.</summary>
internal sealed class TimerQueue
{
    /// <summary>
    /// Timers that one task sets within this many milliseconds are ordered as if they were set at once. An interpreter is slow enough
    /// for <c>setTimeout(a, 2); setTimeout(b, 1)</c> to fire the wrong way round otherwise.
    /// </summary>
    private const double Slack = 8;

    private readonly SortedSet<Entry> _ordered = new(
        Comparer<Entry>.Create(static (a, b) => a.Rank != b.Rank ? a.Rank.CompareTo(b.Rank) : a.Id.CompareTo(b.Id))
    );
    private readonly Dictionary<long, Entry> _byId = [];
    private readonly HashSet<long> _referenced = [];
    private long _lastId;

    /// <summary>When the running task began.</summary>
    public double TaskStart { get; set; }

    public bool KeepsAlive => _referenced.Count > 0;

    public double? NextDue => _ordered.Min?.Due;

    public long Add(double delay, Action callback)
    {
        double now = Alarm.Now;
        var entry = new Entry(++_lastId, Math.Max(TaskStart, now - Slack) + delay, now + delay, callback);
        _ordered.Add(entry);
        _byId.Add(entry.Id, entry);
        _referenced.Add(entry.Id);
        return entry.Id;
    }

    public void Remove(long id)
    {
        if (_byId.Remove(id, out Entry? entry))
            _ordered.Remove(entry);
        _referenced.Remove(id);
    }

    public void SetReferenced(long id, bool isReferenced)
    {
        if (isReferenced && _byId.ContainsKey(id))
            _referenced.Add(id);
        else
            _referenced.Remove(id);
    }

    public Action? TakeDue(double now)
    {
        if (_ordered.Min is not { } first || first.Due > now)
            return null;
        Remove(first.Id);
        return first.Callback;
    }

    private sealed record Entry(long Id, double Rank, double Due, Action Callback);
}
