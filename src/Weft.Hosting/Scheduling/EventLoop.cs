namespace Weft.Hosting.Scheduling;

/// <summary>
/// Runs a host's tasks one at a time, in Node's phases: timers, finished I/O, immediates. It has a thread only while there is a task to
/// run. Only <see cref="Post"/> and <see cref="Stop"/> may be called from outside a task.
/// </summary>
/// <param name="threads">Where it gets its thread.</param>
/// <param name="runTask">Runs one task, and then the microtasks. It does not throw.</param>
/// <param name="onIdle">Called, as a task, when nothing is left that could make the script run again.</param>
/// <param name="onFailure">Called when a thread that the loop needs cannot be started. It must stop the loop.</param>
internal sealed class EventLoop(ThreadCache threads, Action<Action> runTask, Action onIdle, Action<Exception> onFailure)
{
    private readonly Queue<Action> _posted = new();
    private readonly Queue<Action> _immediates = new();
    private Alarm? _alarm;
    private bool _hasThread;
    private volatile bool _isStopped;
    private int _awaited,
        _holds;

    public TimerQueue Timers { get; } = new();

    /// <summary>Whose work the running task is. The tasks that it sets off inherit that.</summary>
    public object? Cause { get; set; }

    public bool IsAlive => _awaited > 0 || _immediates.Count > 0 || Timers.KeepsAlive;

    public void Post(Action task)
    {
        lock (_posted)
        {
            if (_isStopped)
                return;
            _posted.Enqueue(task);
            if (_hasThread)
                return;
            _hasThread = true;
        }
        Attempt(() => threads.Run(() => Attempt(Pump)));
    }

    public void SetImmediate(Action task) => _immediates.Enqueue(WithCause(task));

    public long SetTimer(double delay, Action task) => Timers.Add(delay, WithCause(task));

    /// <summary>Keeps the loop alive until the work ends, and then runs a task.</summary>
    /// <param name="work">What is waited for.</param>
    /// <param name="then">The task.</param>
    /// <param name="holdsTimers">Whether timers wait too, so that the time that the work takes does not change the script's order.</param>
    public void Await(Task work, Action then, bool holdsTimers = false)
    {
        then = WithCause(then);
        int hold = holdsTimers ? 1 : 0;
        (_awaited, _holds) = (_awaited + 1, _holds + hold);
        void Finish()
        {
            (_awaited, _holds) = (_awaited - 1, _holds - hold);
            then();
        }
        work.ContinueWith(_ => Post(Finish), CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
    }

    public void Stop()
    {
        lock (_posted)
        {
            _isStopped = true;
            _posted.Clear();
            _alarm?.Cancel();
        }
    }

    private void Attempt(Action action)
    {
        try
        {
            action();
        }
        catch (ModuleHostException error)
        {
            onFailure(error);
        }
    }

    private Action WithCause(Action task)
    {
        object? cause = Cause;
        return () =>
        {
            Cause = cause;
            task();
        };
    }

    private void Pump()
    {
        do
        {
            for (double now = Alarm.Now; !_isStopped && _holds == 0 && Timers.TakeDue(now) is { } timer; )
                Run(timer);
            foreach (Action task in TakePosted())
                Run(task);
            for (int count = _immediates.Count; count > 0; count--)
                Run(_immediates.Dequeue());
            if (!IsAlive && !HasPosted())
                Run(onIdle);
        } while (!TryRest());
    }

    private void Run(Action task)
    {
        if (_isStopped)
            return;
        (Timers.TaskStart, Cause) = (Alarm.Now, null);
        runTask(task);
    }

    private bool HasPosted()
    {
        lock (_posted)
            return _posted.Count > 0;
    }

    private Action[] TakePosted()
    {
        lock (_posted)
        {
            Action[] tasks = [.. _posted];
            _posted.Clear();
            return tasks;
        }
    }

    private bool TryRest()
    {
        double? due = _holds == 0 ? Timers.NextDue : null;
        lock (_posted)
        {
            if (_isStopped)
                return true;
            if (_posted.Count > 0 || _immediates.Count > 0 || due <= Alarm.Now)
                return false;
            _alarm?.Cancel();
            _alarm = due is null ? null : Alarm.At(due.Value, () => Post(static () => { }));
            _hasThread = false;
            return true;
        }
    }
}
