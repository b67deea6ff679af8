namespace Weft.Hosting.Scheduling;

/// <summary>
/// Threads with large stacks, which start on demand and end when they have long had no work. The pool's threads will not do: their stacks
/// are too small for interpreters and parsers, and a script that loops would take them from the application.
/// </summary>
internal sealed class ThreadCache(string name, int stackSize, int limit)
{
    public const int Unlimited = int.MaxValue;

    private static readonly TimeSpan IdleLife = TimeSpan.FromSeconds(5);

    private readonly Queue<Action> _queue = new();
    private int _threads,
        _idle;

    public static ThreadCache Scripts { get; } = new("Weft script", Diagnostics.Limits.StackSize, Unlimited);

    public static ThreadCache Compilers { get; } = new("Weft compiler", Diagnostics.Limits.StackSize, Environment.ProcessorCount);

    public int StackSize => stackSize;

    /// <summary>For tests, which cannot use up the machine's threads.</summary>
    public Action<Thread>? Starter { get; init; }

    /// <exception cref="ModuleHostException">The system has no room for it.</exception>
    public static void Start(string name, Action body, int stackSize = 0, Action<Thread>? starter = null)
    {
        try
        {
            (starter ?? (thread => thread.UnsafeStart()))(new Thread(body.Invoke, stackSize) { IsBackground = true, Name = name });
        }
        catch (Exception error) when (error is OutOfMemoryException or ThreadStartException)
        {
            throw new ModuleHostException("A thread cannot be started: the process is at its limit of address space or of threads.", error);
        }
    }

    /// <summary>The job must not throw.</summary>
    /// <exception cref="ModuleHostException">No thread can be started for it.</exception>
    public void Run(Action job)
    {
        lock (_queue)
        {
            if (_queue.Count >= _idle && _threads < limit)
            {
                try
                {
                    Start(name, Work, stackSize, Starter);
                    _threads++;
                }
                catch (ModuleHostException) when (_threads > 0 && limit != Unlimited)
                {
                    // Jobs that may queue at all are short, so the threads that there are will come to this one.
                }
            }
            _queue.Enqueue(job);
            Monitor.Pulse(_queue);
        }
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
