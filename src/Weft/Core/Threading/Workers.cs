using System.Runtime.ExceptionServices;
using Weft.Diagnostics;

namespace Weft.Threading;

/// <summary>
/// The threads of one build. They are its own, and not the pool's, because trees are walked by recursion and need large stacks.
/// The first runs the build itself, and the others are only started when there is work for them.
/// </summary>
internal sealed partial class Workers
{
    /// <summary>
    /// How many more threads may stand in for those that wait. Most calls to a plugin take microseconds, so with few in flight Node
    /// runs out of them. Their stacks need a 64-bit address space.
    /// </summary>
    private static readonly int MostStandIns = Environment.Is64BitProcess ? 126 : 6;

    private readonly Queue<Action> _queue = new();
    private readonly int _limit;
    private readonly CancellationToken _cancellation;
    private ExceptionDispatchInfo? _failure;
    private int _started = 1;
    private int _idle;
    private int _waiting;
    private int _unfinished;
    private bool _isOver;

    private Workers(int limit, CancellationToken cancellation) => (_limit, _cancellation) = (limit, cancellation);

    /// <summary>Those that the calling thread is one of.</summary>
    [field: ThreadStatic]
    public static Workers? Current { get; private set; }

    public int Count => _limit;

    public CancellationToken Cancellation => _cancellation;

    public static T Run<T>(int? threads, Func<Workers, T> work, CancellationToken cancellation)
    {
        var workers = new Workers(Math.Clamp(threads ?? Environment.ProcessorCount, 1, 64), cancellation);
        T result = default!;
        Start(() =>
            {
                Current = workers;
                workers.Try(() => result = work(workers));
                lock (workers._queue)
                {
                    workers._isOver = true;
                    Monitor.PulseAll(workers._queue);
                }
            })
            .Join();
        workers._failure?.Throw();
        return result;
    }

    public void ThrowIfCancelled() => _cancellation.ThrowIfCancellationRequested();

    /// <summary>Queues a job, from any thread. <see cref="Drain"/> waits for it.</summary>
    /// <param name="job">The job.</param>
    /// <param name="isUrgent">Whether the thread that posts it will be busy for long.</param>
    public void Post(Action job, bool isUrgent = false)
    {
        lock (_queue)
        {
            _queue.Enqueue(job);
            _unfinished++;
            if (_idle > 0)
                Monitor.Pulse(_queue);
            // The thread that posts will take one job itself.
            if (_idle > 0 || _started >= Allowed || (_queue.Count < 2 && _waiting == 0 && !isUrgent))
                return;
            _started++;
        }
        StartWorker();
    }

    /// <summary>Waits inside a job. Another thread takes this one's place, so that the jobs in the queue do not wait too.</summary>
    public T Wait<T>(ValueTask<T> pending)
    {
        if (pending.IsCompleted)
            return pending.Result;
        bool needsStandIn;
        lock (_queue)
        {
            _waiting++;
            needsStandIn = _queue.Count > 0 && _idle == 0 && _started < Allowed;
            _started += needsStandIn ? 1 : 0;
        }
        if (needsStandIn)
            StartWorker();
        try
        {
            // Task.Wait would spin first, on a core that the awaited process needs.
            var finished = new ManualResetEventSlim(initialState: false, spinCount: 0);
            var awaiter = pending.AsTask().ConfigureAwait(false).GetAwaiter();
            awaiter.UnsafeOnCompleted(finished.Set);
            finished.Wait(_cancellation);
            return awaiter.GetResult();
        }
        finally
        {
            lock (_queue)
                _waiting--;
        }
    }

    private int Allowed => _limit + Math.Min(_waiting, MostStandIns);

    private void StartWorker()
    {
        try
        {
            Start(() =>
            {
                Current = this;
                Work(untilDrained: false);
            });
        }
        catch (OutOfMemoryException)
        {
            // A cap on address space leaves no room for another stack. The threads that there are do the work.
        }
    }

    /// <summary>Works until every job is done, those that jobs post included.</summary>
    public void Drain()
    {
        Work(untilDrained: true);
        _failure?.Throw();
    }

    /// <summary>Runs a body for each index, on all threads if there is enough to share.</summary>
    public void ForEach(int count, Action<int> body, bool isWorthSharing = true)
    {
        int next = -1;
        void Loop()
        {
            for (int index; (index = Interlocked.Increment(ref next)) < count && _failure is null; )
            {
                ThrowIfCancelled();
                body(index);
            }
        }
        for (int i = isWorthSharing ? Math.Min(_limit, count) : 1; i > 0; i--)
            Post(Loop);
        Drain();
    }

    /// <summary>Runs a body for runs of indexes. It is for small pieces of work, which are only shared if there are many.</summary>
    public void ForRanges(int count, Action<int, int> body)
    {
        const int Run = 64,
            FewestShared = 512;
        if (count < FewestShared)
            body(0, count);
        else
            ForEach((count + Run - 1) / Run, run => body(run * Run, Math.Min(count, (run + 1) * Run)));
    }

    private static Thread Start(Action body)
    {
        var thread = new Thread(body.Invoke, Limits.StackSize) { IsBackground = true };
        thread.Start();
        return thread;
    }

    private void Work(bool untilDrained)
    {
        for (bool hasFinishedOne = false; Take(untilDrained, hasFinishedOne) is { } job; hasFinishedOne = true)
        {
            if (_failure is null)
                Try(job);
        }
    }

    private Action? Take(bool untilDrained, bool hasFinishedOne)
    {
        lock (_queue)
        {
            if (hasFinishedOne && --_unfinished == 0 && _idle > 0)
                Monitor.PulseAll(_queue);
            while (_queue.Count == 0)
            {
                if (untilDrained ? _unfinished == 0 : _isOver)
                    return null;
                _idle++;
                Monitor.Wait(_queue);
                _idle--;
            }
            return _queue.Dequeue();
        }
    }

    private void Try(Action job)
    {
        try
        {
            ThrowIfCancelled();
            job();
        }
        catch (Exception error)
        {
            // It is thrown again on the caller's thread.
            _failure ??= ExceptionDispatchInfo.Capture(error);
        }
    }
}
