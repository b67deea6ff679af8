using Jint.Runtime;
using Weft.Hosting.Compiling;
using Weft.Hosting.Loading;
using Weft.Hosting.Scheduling;
using EventLoop = Weft.Hosting.Scheduling.EventLoop;

namespace Weft.Hosting.Running;

/// <summary>
/// The side of a host that other threads see: it starts operations, times them, and stops the host. It never waits for the script.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design",
    "CA1001",
    Justification = "The token source has no timer, and its token outlives the host."
)]
internal sealed class Supervisor
{
    /// <summary>How many milliseconds a task has to end by itself once a caller has cancelled.</summary>
    private const double Grace = 250;

    private readonly ModuleCatalog _catalog;
    private readonly List<Operation> _operations = [];
    private readonly TaskCompletionSource<Exception> _stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _stopping = new();
    private volatile Exception? _reason;

    /// <summary>Why the host will stop as soon as its operations have ended.</summary>
    private Exception? _dueReason;
    private ScriptRealm? _realm;

    /// <summary>Counts the starts and ends of tasks, so it is odd while one runs.</summary>
    private volatile int _steps;

    public Supervisor(ModuleCatalog catalog)
    {
        _catalog = catalog;
        Loop = new EventLoop(Options.ScriptThreads, RunTask, () => _realm!.Requests.NoticeIdle(), Stop);
        Timeline = Options.RecordsTimeline ? new Timeline() : null;
    }

    public ModuleHostOptions Options => _catalog.Options;

    public EventLoop Loop { get; }

    public Timeline? Timeline { get; }

    public Task<Exception> Stopped => _stopped.Task;

    /// <summary>Whether a task is under way. After a stop, that lasts until the script has noticed.</summary>
    public bool IsInTask => _steps % 2 == 1;

    public CancellationToken Stopping => _stopping.Token;

    public Task<T> Start<T>(Operation<T> operation, Action<ScriptRealm> begin, CancellationToken cancellation)
    {
        if (cancellation.IsCancellationRequested)
            return Task.FromCanceled<T>(cancellation);
        operation.Ending = Forget;
        lock (_operations)
        {
            if ((_reason ?? _dueReason) is { } reason)
                return Task.FromException<T>(TooLate(reason));
            _operations.Add(operation);
        }
        operation.Cancellation = cancellation.UnsafeRegister((_, token) => Cancel(operation, token), null);
        Loop.Post(() =>
        {
            if (!operation.Task.IsCompleted)
                begin(_realm!);
        });
        return operation.Task;
    }

    /// <summary>Starts an operation's limits. Compiling comes before that, since it is Weft's work and not the script's.</summary>
    public void StartLimits(Operation operation, long allocated)
    {
        lock (_operations)
        {
            ThrowIfStopped();
            if (!_operations.Contains(operation))
                return;
            operation.AllocatedBefore = allocated;
            if (operation.TimeLimit is { } limit)
            {
                operation.Deadline = Alarm.At(Alarm.Now + limit.TotalMilliseconds, () => Stop(Budget.OutOfTime(limit, operation.Subject)));
            }
        }
    }

    public Operation[] Pending()
    {
        lock (_operations)
            return [.. _operations];
    }

    public void ThrowIfStopped()
    {
        // The engine lets this type through wherever it turns exceptions into rejections.
        if (_reason is not null)
            throw new OperationCanceledException();
    }

    public void Stop(Exception reason)
    {
        lock (_operations)
        {
            if (_reason is not null)
                return;
            _reason = reason;
        }
        Loop.Stop();
        _stopped.SetResult(reason);
        foreach (Operation operation in Pending())
            operation.Fail(operation is { Kind: OperationKind.Call, AllocatedBefore: null } ? TooLate(reason) : reason);
        // The application's callbacks must not run on the alarm thread.
        _ = _stopping.CancelAsync();
    }

    /// <summary>
    /// What an ended call left behind must not fail another caller, or show that one its error. Gives false if that is not the case.
    /// </summary>
    public bool TryStopAfterOthers(Operation cause, Exception reason)
    {
        lock (_operations)
        {
            if (_operations.Contains(cause) || !_operations.Exists(operation => operation.AllocatedBefore is not null))
                return false;
            _dueReason ??= reason;
            return true;
        }
    }

    public static Exception TooLate(Exception reason) =>
        reason is ObjectDisposedException
            ? new ObjectDisposedException(nameof(ModuleHost))
            : new ModuleHostException($"The host has stopped. {reason.Message}", reason) { CameTooLate = true };

    private void Forget(Operation operation)
    {
        Exception? due;
        lock (_operations)
        {
            _operations.Remove(operation);
            operation.Deadline?.Cancel();
            due = _operations.Count == 0 ? _dueReason : null;
        }
        operation.Cancellation.Unregister();
        if (due is not null)
            Stop(due);
    }

    /// <summary>A script that waits is left to finish unheard. One that computes can only be stopped along with its host.</summary>
    private void Cancel(Operation operation, CancellationToken token)
    {
        int step = _steps;
        operation.Cancel(token);
        if (step % 2 == 0 || operation.AllocatedBefore is null)
            return;
        Alarm.At(Alarm.Now + Grace, () =>
        {
            if (_steps == step)
                Stop(new ModuleHostException($"The script kept running after {operation.Subject} was cancelled."));
        });
    }

    private void RunTask(Action task)
    {
        _steps++;
        try
        {
            (_realm ??= new ScriptRealm(this, _catalog)).RunTask(task);
        }
        catch (Exception error)
        {
            // Whatever unwinds the engine leaves promises that will never settle, so the realm cannot go on.
            Stop(Explain(error));
        }
        _steps++;
    }

    private ModuleHostException Explain(Exception error) =>
        error switch
        {
            ModuleHostException known => known,
            MemoryLimitExceededException or OutOfMemoryException => Budget.OutOfMemory(Options.MemoryLimit),
            RecursionDepthOverflowException => new ScriptLimitException(
                ScriptLimit.Recursion,
                $"The script recursed deeper than its limit of {Options.RecursionLimit} calls."
            ),
            InsufficientExecutionStackException or Jint.ScriptPreparationException => new ScriptLimitException(
                ScriptLimit.Recursion,
                "The script is nested too deeply for the engine."
            ),
            TimeoutException when Options.TimeLimit is { } limit => Budget.OutOfTime(limit, "a regular expression"),
            IOException => new ModuleHostException($"The script's output cannot be written: {error.Message}", error),
            _ => new ModuleHostException($"The engine failed: {error.Message}", error),
        };
}
