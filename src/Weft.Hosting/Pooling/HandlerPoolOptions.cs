namespace Weft.Hosting;

/// <summary>Where the instances of a <see cref="HandlerPool"/> run.</summary>
public enum HandlerIsolation
{
    /// <summary>In the application's process, on threads of Weft's.</summary>
    Thread,

    /// <summary>Each in a child process. A crash, a hang or too much memory then costs one call, whatever the engine does.</summary>
    Process,
}

/// <summary>Which function a <see cref="HandlerPool"/> serves, and with how many instances.</summary>
public sealed record HandlerPoolOptions
{
    /// <summary>The module that exports the handler, as <see cref="ModuleHost.ImportAsync(string, CancellationToken)"/> takes it.</summary>
    public required string Module { get; init; }

    /// <summary>The name of the handler's export.</summary>
    public string Export { get; init; } = "handler";

    /// <summary>The grants and limits of each instance. The time limit is that of one call, and leaves out its wait in the queue.</summary>
    public ModuleHostOptions Host { get; init; } = new();

    /// <summary>Where the instances run.</summary>
    public HandlerIsolation Isolation { get; init; }

    /// <summary>
    /// How large the heap of each child process may grow, with the compiled code and all that the script keeps. Null is no limit.
    /// </summary>
    public long? ProcessMemoryLimit { get; init; } = 512L << 20;

    /// <summary>How many instances are initialised ahead of time, and kept ready.</summary>
    public int MinInstances { get; init; } = 1;

    /// <summary>How many instances there may be. By default four for each core, or <see cref="MinInstances"/> if that is more.</summary>
    public int? MaxInstances { get; init; }

    /// <summary>How many calls may wait beyond those that <see cref="MaxInstances"/> instances can serve at once.</summary>
    public int MaxQueueLength { get; init; } = 1024;

    /// <summary>How long an instance may take to run its modules, top-level awaits included. Null is no limit.</summary>
    public TimeSpan? InitializationTimeLimit { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How many times in a row initialisation may fail before the pool stops trying.</summary>
    public int InitializationAttempts { get; init; } = 3;

    /// <summary>The pause after the first failed initialisation. It doubles with each further one.</summary>
    public TimeSpan RetryDelay { get; init; } = TimeSpan.FromMilliseconds(100);

    /// <summary>
    /// Whether an instance is replaced when its handler throws. It always is when it goes over a limit, stops or is cancelled.
    /// </summary>
    public bool ReplacesAfterError { get; init; }
}

/// <summary>How a pool stands.</summary>
/// <param name="Idle">The instances that are ready for a call.</param>
/// <param name="Busy">The instances that are serving one.</param>
/// <param name="Starting">The instances that are being initialised.</param>
/// <param name="Waiting">The calls that have no instance yet.</param>
/// <param name="Replaced">How many instances have failed so far.</param>
/// <param name="InitializationFailure">Why the pool has stopped making instances, if it has.</param>
public sealed record HandlerPoolStatus(int Idle, int Busy, int Starting, int Waiting, long Replaced, Exception? InitializationFailure);

/// <summary>The call was refused, because every instance is taken and the queue is full.</summary>
public sealed class HandlerPoolFullException : ModuleHostException
{
    internal HandlerPoolFullException(int instances, int queue)
        : base($"All {instances} instances are taken, and {queue} calls already wait.") { }
}

/// <summary>The child process that had the call crashed or was killed.</summary>
public sealed class HandlerProcessException : ModuleHostException
{
    internal HandlerProcessException(int? exitCode, string lastWords)
        : base(
            $"The handler's process {(exitCode is null ? "broke off its connection" : $"ended with exit code {exitCode}")}. {lastWords}".TrimEnd()
        ) => ExitCode = exitCode;

    /// <summary>On Unix, 128 and the number of the signal that ended it. Null if it had not ended.</summary>
    public int? ExitCode { get; }
}

/// <summary>The handler's module failed to initialise as often as it may. The inner exception is the last failure.</summary>
public sealed class HandlerInitializationException : ModuleHostException
{
    internal HandlerInitializationException(string module, int attempts, Exception cause)
        : base($"{module} could not be initialised in {attempts} {(attempts == 1 ? "attempt" : "attempts")}. {cause.Message}", cause) { }
}
