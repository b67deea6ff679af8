using System.Globalization;
using System.Runtime.CompilerServices;
using Jint;
using Weft.Hosting.Scheduling;

namespace Weft.Hosting.Running;

/// <summary>
/// Ends a script that has been stopped or has used too much; the engine asks every few statements. The engine's own limits start again at
/// each entry, so this one adds up what an operation allocates over all of its tasks, on whichever threads they ran.
/// </summary>
internal sealed class Budget(Supervisor supervisor, Errors errors) : Constraint
{
    /// <summary>
    /// How much of its thread's stack a script may use. The rest is for ending it: the engine catches and throws again at each level of
    /// some recursions, such as <c>yield*</c>, and .NET unwinds nothing until the last of those.
    /// </summary>
    private readonly int _usableStack = supervisor.Options.ScriptThreads.StackSize / 16;

    private const uint StepsBetweenChecks = 1024;

    private readonly ModuleHostOptions _options = supervisor.Options;
    private long _allocatedInEarlierTasks,
        _threadStart,
        _ceiling = long.MaxValue,
        _nextCollection = supervisor.Options.CollectsEvery ?? long.MaxValue;
    private nint _stackStart;
    private uint _steps;
    private double _deadline = double.MaxValue;

    public override bool IsAmortizable => true;

    /// <summary>Set while the host's own code starts up, which happens once and so must not fail for where it was first needed.</summary>
    public bool MayUseWholeStack { get; set; }

    /// <summary>How often the engine has asked. It stands still while one built-in runs.</summary>
    public long EngineChecks { get; private set; }

    private long Allocated => _allocatedInEarlierTasks + GC.GetAllocatedBytesForCurrentThread() - _threadStart;

    public static ScriptLimitException OutOfTime(TimeSpan limit, string subject) =>
        new(
            ScriptLimit.Time,
            string.Create(CultureInfo.InvariantCulture, $"The time limit of {limit.TotalMilliseconds} ms ran out in {subject}.")
        );

    public static ScriptLimitException OutOfMemory(long? limit) =>
        new(
            ScriptLimit.Memory,
            limit is null
                ? "The script ran out of memory."
                : string.Create(CultureInfo.InvariantCulture, $"The script allocated more than its limit of {limit:N0} bytes.")
        );

    public void BeginTask()
    {
        _stackStart = StackPosition();
        _threadStart = GC.GetAllocatedBytesForCurrentThread();
        if (_options.TimeLimit is { } time)
            _deadline = Alarm.Now + time.TotalMilliseconds;
        if (_options.MemoryLimit is not { } memory)
            return;
        long since = supervisor.Pending().Min(operation => operation.AllocatedBefore) ?? _allocatedInEarlierTasks;
        _ceiling = since + Math.Min(memory, long.MaxValue - since);
    }

    public void EndTask()
    {
        Check();
        _allocatedInEarlierTasks = Allocated;
    }

    public void Begin(Operation operation)
    {
        supervisor.StartLimits(operation, Allocated);
        _options.OnBegin?.Invoke();
    }

    public override void Check()
    {
        EngineChecks++;
        CheckAll();
    }

    /// <summary>For work between which no statement may run: it looks at the stack each time, and at the rest now and then.</summary>
    public void NoteStep()
    {
        if (_stackStart - StackPosition() > _usableStack || ++_steps % StepsBetweenChecks == 0)
            CheckAll();
    }

    public Jint.Runtime.JavaScriptException StackIsFull() => errors.Throwable("RangeError", "Maximum call stack size exceeded");

    public override void Reset() { }

    private void CheckAll()
    {
        supervisor.ThrowIfStopped();
        long allocated = Allocated;
        if (allocated > _ceiling)
        {
            supervisor.Stop(OutOfMemory(_options.MemoryLimit));
        }
        // Operations have alarms, with limits of their own.
        else if (
            _options.TimeLimit is { } limit
            && Alarm.Now > _deadline
            && !Array.Exists(supervisor.Pending(), operation => operation.AllocatedBefore is not null)
        )
        {
            supervisor.Stop(OutOfTime(limit, "a callback"));
        }
        supervisor.ThrowIfStopped();
        if (!MayUseWholeStack && _stackStart - StackPosition() > _usableStack)
            throw StackIsFull();
        if (allocated < _nextCollection)
            return;
        // The collector widens this to the older generations when their own budgets are spent.
        GC.Collect(0);
        _nextCollection = allocated + _options.CollectsEvery!.Value;
    }

    private static nint StackPosition()
    {
        byte local = 0;
        return Unsafe.ByteOffset(ref Unsafe.NullRef<byte>(), ref local);
    }
}
