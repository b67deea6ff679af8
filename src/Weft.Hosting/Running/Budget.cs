using System.Globalization;
using Jint;
using Weft.Hosting.Scheduling;

namespace Weft.Hosting.Running;

/// <summary>
/// Ends a script that has been stopped or has used too much; the engine asks every few statements. The engine's own limits start again at each
/// entry, so this one adds up what an operation allocates over all of its tasks, on whichever threads they ran.
/// </summary>
internal sealed class Budget(Supervisor supervisor) : Constraint
{
    private readonly ModuleHostOptions _options = supervisor.Options;
    private long _allocatedInEarlierTasks, _threadStart, _ceiling = long.MaxValue, _nextCollection = supervisor.Options.CollectsEvery ?? long.MaxValue;
    private double _deadline = double.MaxValue;

    public override bool IsAmortizable => true;

    private long Allocated => _allocatedInEarlierTasks + GC.GetAllocatedBytesForCurrentThread() - _threadStart;

    public static ScriptLimitException OutOfTime(TimeSpan limit, string subject) =>
        new(ScriptLimit.Time, string.Create(CultureInfo.InvariantCulture, $"The time limit of {limit.TotalMilliseconds} ms ran out in {subject}."));

    public static ScriptLimitException OutOfMemory(long? limit) =>
        new(ScriptLimit.Memory, limit is null ? "The script ran out of memory." : string.Create(CultureInfo.InvariantCulture, $"The script allocated more than its limit of {limit:N0} bytes."));

    public void BeginTask()
    {
        _threadStart = GC.GetAllocatedBytesForCurrentThread();
        if (_options.TimeLimit is { } time) _deadline = Alarm.Now + time.TotalMilliseconds;
        if (_options.MemoryLimit is not { } memory) return;
        long since = supervisor.Pending().Min(operation => operation.AllocatedBefore) ?? _allocatedInEarlierTasks;
        _ceiling = since + Math.Min(memory, long.MaxValue - since);
    }

    public void EndTask()
    {
        Check();
        _allocatedInEarlierTasks = Allocated;
    }

    public void Begin(Operation operation) => supervisor.StartLimits(operation, Allocated);

    public override void Check()
    {
        supervisor.ThrowIfStopped();
        long allocated = Allocated;
        if (allocated > _ceiling) supervisor.Stop(OutOfMemory(_options.MemoryLimit));
        // Operations have alarms, with limits of their own.
        else if (_options.TimeLimit is { } limit && Alarm.Now > _deadline && !Array.Exists(supervisor.Pending(), operation => operation.AllocatedBefore is not null))
        {
            supervisor.Stop(OutOfTime(limit, "a callback"));
        }
        supervisor.ThrowIfStopped();
        if (allocated < _nextCollection) return;
        // The collector widens this to the older generations when their own budgets are spent.
        GC.Collect(0);
        _nextCollection = allocated + _options.CollectsEvery!.Value;
    }

    public override void Reset()
    {
    }
}
