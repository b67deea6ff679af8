namespace Weft.Threading;

// Sharing out the work of one job, such as the functions of a very large file, among the threads that have none.
internal sealed partial class Workers
{
    private sealed class SharedLoop(int count, Action<int> body, SharedLoop? outer)
    {
        public int Count => count;
        public Action<int> Body => body;
        public int Started { get; set; }
        public int Finished { get; set; }

        public bool IsWithin(SharedLoop other) => this == other || outer?.IsWithin(other) == true;
    }

    /// <summary>The loop whose step this thread is running.</summary>
    [ThreadStatic]
    private static SharedLoop? _running;

    /// <summary>The loops that have steps which nobody has started.</summary>
    private readonly List<SharedLoop> _open = [];

    /// <summary>
    /// Runs a body for each index, and may be called from a job or from such a body. The caller takes index 0, and all others too if no
    /// thread is free.
    /// </summary>
    public static void Share(int count, Action<int> body)
    {
        if (Current is { Count: > 1 } workers && count > 1)
        {
            workers.Share(new SharedLoop(count, body, _running) { Started = 1 });
            return;
        }
        for (int i = 0; i < count; i++)
            body(i);
    }

    private void Share(SharedLoop loop)
    {
        lock (_open)
        {
            _open.Add(loop);
            Monitor.PulseAll(_open);
        }
        for (int i = Math.Min(_limit, loop.Count); i > 1; i--)
            Post(Help, isUrgent: true);
        RunStep(loop, 0);
        while (TakeStep(loop) is var (next, index))
            RunStep(next, index);
        _failure?.Throw();
    }

    private void Help()
    {
        while (TakeStep(own: null) is var (loop, index))
            RunStep(loop, index);
    }

    /// <summary>A loop's owner waits for its end, and meanwhile only helps with the loops inside it, so that its stack stays bounded.</summary>
    private (SharedLoop, int)? TakeStep(SharedLoop? own)
    {
        lock (_open)
        {
            while (own is null || own.Finished < own.Count)
            {
                if (_open.FindLast(loop => own is null || loop.IsWithin(own)) is { } found)
                {
                    if (++found.Started == found.Count)
                        _open.Remove(found);
                    return (found, found.Started - 1);
                }
                if (own is null)
                    break;
                Monitor.Wait(_open);
            }
            return null;
        }
    }

    private void RunStep(SharedLoop loop, int index)
    {
        SharedLoop? outer = _running;
        _running = loop;
        if (_failure is null)
            Try(() => loop.Body(index));
        _running = outer;
        lock (_open)
        {
            if (++loop.Finished == loop.Count)
                Monitor.PulseAll(_open);
        }
    }
}
