using Microsoft.Extensions.Logging;
using Weft.Hosting.Compiling;
using Weft.Hosting.Isolating;

namespace Weft.Hosting.Pooling;

/// <summary>Makes, lends and replaces a pool's instances. Every change happens under one lock and ends in <see cref="Balance"/>.</summary>
internal sealed partial class InstanceSupply(HandlerPoolOptions options, int maxInstances, ILogger logger)
{
    /// <summary>An instance that stops by itself sooner than this, before any call, had in truth failed to initialise.</summary>
    private static readonly TimeSpan Probation = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    private readonly Lock _lock = new();
    private readonly List<Instance> _idle = [];
    private readonly HashSet<Instance> _busy = [];
    private readonly HashSet<Instance> _starting = [];
    private readonly LinkedList<TaskCompletionSource<Instance>> _waiting = [];
    private readonly System.Diagnostics.ProcessStartInfo? _command =
        options.Isolation == HandlerIsolation.Process ? ChildLauncher.Describe(options.ProcessMemoryLimit) : null;
    private ModuleCatalog _catalog = new(options.Host);
    private TaskCompletionSource? _warmed;
    private HandlerInitializationException? _givenUp;

    /// <summary>
    /// Failures in a row. Instances that start side by side are one attempt, so that one outage does not use up them all.
    /// </summary>
    private int _failedAttempts,
        _earlyDeaths;
    private long _round,
        _replaced;
    private bool _isClosed;

    public HandlerPoolStatus Status
    {
        get
        {
            lock (_lock)
                return new HandlerPoolStatus(_idle.Count, _busy.Count, _starting.Count, _waiting.Count, _replaced, _givenUp);
        }
    }

    public int[] ProcessIds
    {
        get
        {
            lock (_lock)
                return [.. _idle.Concat(_busy).OfType<ProcessInstance>().Select(instance => instance.ProcessId!.Value)];
        }
    }

    private int Ready => _idle.Count + _busy.Count;

    public Task WarmAsync()
    {
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(_isClosed, typeof(HandlerPool));
            if (_givenUp is not null)
                (_givenUp, _failedAttempts, _earlyDeaths) = (null, 0, 0);
            Task warmed = (_warmed ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
            Balance();
            return warmed;
        }
    }

    public async Task<Instance> TakeAsync(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        LinkedListNode<TaskCompletionSource<Instance>> place;
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(_isClosed, typeof(HandlerPool));
            if (_busy.Count + _waiting.Count - maxInstances >= options.MaxQueueLength)
                throw new HandlerPoolFullException(maxInstances, options.MaxQueueLength);
            place = _waiting.AddLast(new TaskCompletionSource<Instance>(TaskCreationOptions.RunContinuationsAsynchronously));
            Balance();
        }
        using CancellationTokenRegistration leaving = cancellation.UnsafeRegister(
            (_, token) =>
            {
                lock (_lock)
                {
                    if (place.Value.TrySetCanceled(token))
                        _waiting.Remove(place);
                }
            },
            null
        );
        return await place.Value.Task.ConfigureAwait(false);
    }

    public void Return(Instance instance, Exception? failure)
    {
        lock (_lock)
        {
            if (!_busy.Remove(instance))
                return;
            _earlyDeaths = 0;
            if (failure is null && !instance.Stopped.IsCompleted)
                _idle.Add(instance);
            else
                Retire(instance, failure ?? instance.Stopped.Result);
            Balance();
        }
    }

    public void Close()
    {
        lock (_lock)
        {
            _isClosed = true;
            foreach (Instance instance in _idle.Concat(_busy).Concat(_starting))
                instance.Dispose();
            _idle.Clear();
            _busy.Clear();
            FailWaiting(new ObjectDisposedException(nameof(HandlerPool)));
            _warmed?.TrySetException(new ObjectDisposedException(nameof(HandlerPool)));
        }
    }

    [LoggerMessage(1, LogLevel.Error, "An instance of {Module} failed to initialise")]
    private static partial void LogFailedStart(ILogger logger, string module, Exception error);

    [LoggerMessage(2, LogLevel.Critical, "No more instances of {Module} will be started")]
    private static partial void LogGivenUp(ILogger logger, string module, Exception error);

    [LoggerMessage(3, LogLevel.Warning, "An instance of {Module} is replaced: {Reason}")]
    private static partial void LogReplaced(ILogger logger, string module, string reason);

    private void Balance()
    {
        if (_isClosed)
            return;
        // The instance that ran last goes first, since its caches are the warmest.
        while (_waiting.First is { } first && _idle is [.., var instance])
        {
            _idle.RemoveAt(_idle.Count - 1);
            if (instance.Stopped.IsCompleted)
            {
                Retire(instance, instance.Stopped.Result);
                continue;
            }
            instance.HasServed = true;
            _busy.Add(instance);
            _waiting.Remove(first);
            first.Value.SetResult(instance);
        }
        int wanted = Math.Clamp(_busy.Count + _waiting.Count, options.MinInstances, maxInstances);
        // While initialisation fails, one instance at a time finds out whether it still does.
        while (_givenUp is null && Ready + _starting.Count < wanted && (_failedAttempts == 0 || _starting.Count == 0))
            Start();
        if (_givenUp is not null && Ready + _starting.Count == 0)
            FailWaiting(_givenUp);

        if (Ready >= options.MinInstances)
            _warmed?.SetResult();
        else if (_givenUp is not null)
            _warmed?.SetException(_givenUp);
        else
            return;
        _warmed = null;
    }

    private void Start()
    {
        Instance instance = _command is null
            ? new LocalInstance(options, _catalog)
            : new ProcessInstance(options, _command, _catalog.Settings.WorkingDirectory);
        TimeSpan pause =
            _failedAttempts == 0
                ? TimeSpan.Zero
                : TimeSpan.FromTicks(
                    (long)Math.Min(options.RetryDelay.Ticks * Math.Pow(2, Math.Min(_failedAttempts, 32) - 1), LongestPause.Ticks)
                );
        long round = _round;
        _starting.Add(instance);
        _ = Task.Run(() => LiveAsync(instance, pause, round));
    }

    private async Task LiveAsync(Instance instance, TimeSpan pause, long round)
    {
        try
        {
            await Task.Delay(pause).ConfigureAwait(false);
            await instance.StartAsync().ConfigureAwait(false);
        }
        catch (Exception error)
        {
            instance.Dispose();
            NoteFailedStart(instance, round, error);
            return;
        }
        long started = System.Diagnostics.Stopwatch.GetTimestamp();
        lock (_lock)
        {
            _starting.Remove(instance);
            _failedAttempts = 0;
            if (!_isClosed)
                _idle.Add(instance);
            Balance();
        }
        Exception reason = await instance.Stopped.ConfigureAwait(false);
        NoteStopped(instance, reason, isEarly: System.Diagnostics.Stopwatch.GetElapsedTime(started) < Probation);
    }

    private void NoteFailedStart(Instance instance, long round, Exception error)
    {
        lock (_lock)
        {
            _starting.Remove(instance);
            if (_isClosed)
                return;
            LogFailedStart(logger, options.Module, error);
            if (round == _round)
            {
                _round++;
                // The files may have been mended. Instances that are running must not differ from new ones, though.
                if (Ready == 0)
                    _catalog = new ModuleCatalog(options.Host);
                if (++_failedAttempts >= options.InitializationAttempts)
                    GiveUp(_failedAttempts, error);
            }
            Balance();
        }
    }

    /// <summary>An idle instance can stop too, from an error in a timer. A busy one is dealt with when it is returned.</summary>
    private void NoteStopped(Instance instance, Exception reason, bool isEarly)
    {
        lock (_lock)
        {
            if (!_idle.Remove(instance))
                return;
            Retire(instance, reason);
            if (isEarly && !instance.HasServed && ++_earlyDeaths >= options.InitializationAttempts * Math.Max(options.MinInstances, 1))
            {
                GiveUp(options.InitializationAttempts, reason);
            }
            Balance();
        }
    }

    private void GiveUp(int attempts, Exception cause) =>
        LogGivenUp(logger, options.Module, _givenUp = new HandlerInitializationException(options.Module, attempts, cause));

    private void Retire(Instance instance, Exception reason)
    {
        _replaced++;
        instance.Dispose();
        LogReplaced(logger, options.Module, reason.Message);
    }

    private void FailWaiting(Exception error)
    {
        foreach (TaskCompletionSource<Instance> waiter in _waiting)
            waiter.SetException(error);
        _waiting.Clear();
    }
}
