using Weft.Hosting.Scheduling;

namespace Weft.Hosting.Running;

internal enum OperationKind
{
    Import,
    Call,
    Program,
}

/// <summary>
/// Something that the application has asked of a script and waits for. Any thread may end it, and the first to do so wins.
/// </summary>
internal abstract class Operation(OperationKind kind, string subject, TimeSpan? timeLimit)
{
    public OperationKind Kind => kind;

    /// <summary>What is imported or called, for messages.</summary>
    public string Subject => subject;

    public TimeSpan? TimeLimit => timeLimit;

    public Alarm? Deadline { get; set; }

    public CancellationTokenRegistration Cancellation { get; set; }

    /// <summary>How much the script had allocated when this began to run; null until then.</summary>
    public long? AllocatedBefore { get; set; }

    /// <summary>Called before the application hears of the end, so that what it does next finds this gone.</summary>
    public Action<Operation>? Ending { get; set; }

    public abstract void Fail(Exception error);

    public abstract void Cancel(CancellationToken token);
}

internal sealed class Operation<T>(OperationKind kind, string subject, TimeSpan? timeLimit) : Operation(kind, subject, timeLimit)
{
    // The application's code must never go on to run on the script's thread.
    private readonly TaskCompletionSource<T> _result = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task<T> Task => _result.Task;

    public void Complete(T value) => End().TrySetResult(value);

    public override void Fail(Exception error) => End().TrySetException(error);

    public override void Cancel(CancellationToken token) => End().TrySetCanceled(token);

    private TaskCompletionSource<T> End()
    {
        Ending?.Invoke(this);
        return _result;
    }
}
