namespace Weft.Hosting.Scheduling;

/// <summary>
/// Threads with large stacks, which start on demand and end when they have long had no work. The pool's threads will not do: their stacks
/// are too small for interpreters and parsers, and a script that loops would take them from the application.
/// </summary>
internal sealed class ThreadCache(string name, int stackSize, int limit)
{
    private static readonly TimeSpan IdleLife = TimeSpan.FromSeconds(5);

    private readonly Queue<Action> _queue = new();
    private int _threads,
        _idle;

    public static ThreadCache Scripts { get; } = new("Weft script", Diagnostics.Limits.StackSize, int.MaxValue);

    public static ThreadCache Compilers { get; } = new("Weft compiler", Diagnostics.Limits.StackSize, Environment.ProcessorCount);

    /// <summary>The job must not throw.</summary>
    public void Run(Action job)
    {
        lock (_queue)
        {
            _queue.Enqueue(job);
            Monitor.Pulse(_queue);
            if (_queue.Count <= _idle || _threads == limit)
                return;
            _threads++;
        }
        new Thread(Work, stackSize) { IsBackground = true, Name = name }.UnsafeStart();
    }

    private void Work()
    {
        while (RunNext()) { }
    }

    // A method of its own, so that an idle thread's stack does not keep the last job, and so its host, alive.
    private bool RunNext()
    {
        Action? job;
        lock (_queue)
        {
            while (!_queue.TryDequeue(out job))
            {
                _idle++;
                bool wasWoken = Monitor.Wait(_queue, IdleLife);
                _idle--;
                if (wasWoken || _queue.Count > 0)
                    continue;
                _threads--;
                return false;
            }
        }
        job();
        return true;
    }
}
