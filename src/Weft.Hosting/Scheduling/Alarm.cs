using System.Diagnostics;

namespace Weft.Hosting.Scheduling;

/// <summary>
/// Runs a short action at a time. One thread serves all hosts, so that timers keep to the millisecond and time limits hold
/// even while the application has starved the thread pool.
/// </summary>
internal sealed class Alarm
{
    private const double LongestSleep = 60_000;

    private static readonly SortedSet<Alarm> Waiting = new(
        Comparer<Alarm>.Create(static (a, b) => a.Due != b.Due ? a.Due.CompareTo(b.Due) : a._id.CompareTo(b._id))
    );
    private static long _count;

    private readonly Action _action;
    private readonly long _id;

    private Alarm(double due, Action action, long id) => (Due, _action, _id) = (due, action, id);

    /// <summary>Milliseconds on a clock that never goes back.</summary>
    public static double Now => Stopwatch.GetTimestamp() * (1000.0 / Stopwatch.Frequency);

    public double Due { get; }

    public static Alarm At(double due, Action action)
    {
        lock (Waiting)
        {
            if (_count == 0)
                ThreadCache.Start("Weft alarms", Serve);
            var alarm = new Alarm(due, action, _count++);
            Waiting.Add(alarm);
            if (Waiting.Min == alarm)
                Monitor.Pulse(Waiting);
            return alarm;
        }
    }

    public void Cancel()
    {
        lock (Waiting)
            Waiting.Remove(this);
    }

    private static void Serve()
    {
        while (true)
            TakeDue()._action();
    }

    private static Alarm TakeDue()
    {
        lock (Waiting)
        {
            for (double left; (left = (Waiting.Min?.Due ?? double.MaxValue) - Now) > 0; )
                Monitor.Wait(Waiting, (int)Math.Ceiling(Math.Min(left, LongestSleep)));
            Alarm due = Waiting.Min!;
            Waiting.Remove(due);
            return due;
        }
    }
}
