using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Weft.Hosting.Isolating;
using Weft.Hosting.Pooling;
using Weft.Hosting.Running;

namespace Weft.Hosting;

/// <summary>
/// Instances of one module, each in a host of its own and each serving one call at a time. They are initialised ahead of the calls,
/// top-level awaits included. Any thread may use the pool.
/// </summary>
public sealed class HandlerPool : IDisposable, IAsyncDisposable
{
    private const int MostLendings = 4;
    private const long LeastProcessMemory = 32 << 20;

    private readonly HandlerPoolOptions _options;
    private readonly InstanceSupply _supply;

    /// <summary>Makes a pool. No instance starts until <see cref="WarmAsync"/> or the first call.</summary>
    /// <param name="options">The handler, and the pool's sizes.</param>
    /// <param name="logger">Where failed initialisations and replaced instances are reported.</param>
    public HandlerPool(HandlerPoolOptions options, ILogger<HandlerPool>? logger = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentException.ThrowIfNullOrEmpty(options.Module);
        ArgumentOutOfRangeException.ThrowIfNegative(options.MinInstances);
        ArgumentOutOfRangeException.ThrowIfNegative(options.MaxQueueLength);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.InitializationAttempts);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.RetryDelay, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfLessThan(
            options.ProcessMemoryLimit ?? long.MaxValue,
            LeastProcessMemory,
            nameof(options.ProcessMemoryLimit)
        );
        int maxInstances = options.MaxInstances ?? Math.Max(options.MinInstances, 4 * Environment.ProcessorCount);
        ArgumentOutOfRangeException.ThrowIfLessThan(maxInstances, Math.Max(options.MinInstances, 1), nameof(options.MaxInstances));
        (_options, _supply) = (options, new InstanceSupply(options, maxInstances, logger ?? NullLogger<HandlerPool>.Instance));
    }

    /// <summary>The counts of instances and calls at this moment.</summary>
    public HandlerPoolStatus Status => _supply.Status;

    /// <summary>The ids of the child processes that are ready or serving. It is empty unless they are isolated so.</summary>
    public IReadOnlyList<int> ProcessIds => _supply.ProcessIds;

    /// <summary>
    /// Serves a pool and never returns if this process is one of its children, and else does nothing. A trimmed or Native AOT application
    /// that uses <see cref="HandlerIsolation.Process"/> calls it first in <c>Main</c>. Others need not.
    /// </summary>
    public static void RunIfChildProcess()
    {
        if (ChildLauncher.IsChild)
            ChildProcess.Run();
        ChildLauncher.MainHandsOver = true;
    }

    /// <summary>
    /// Completes when <see cref="HandlerPoolOptions.MinInstances"/> instances are ready. A pool that had given up tries again.
    /// </summary>
    /// <exception cref="HandlerInitializationException">The module cannot be initialised.</exception>
    public Task WarmAsync(CancellationToken cancellation = default) => _supply.WarmAsync().WaitAsync(cancellation);

    /// <summary>Calls the handler with one argument, on an instance that no other call has.</summary>
    /// <exception cref="HandlerPoolFullException">The queue is full.</exception>
    /// <exception cref="HandlerInitializationException">There is no instance, and none can be made.</exception>
    /// <exception cref="ModuleHostException">The handler threw, went over a limit, or can never finish.</exception>
    public async Task<JsonNode?> InvokeAsync(JsonNode? argument, CancellationToken cancellation = default) =>
        JsonValues.ToNode(await CallAsync(JsonValues.ToText(argument), cancellation).ConfigureAwait(false));

    /// <summary>Calls the handler with types of the application's own.</summary>
    public async Task<TResult?> InvokeAsync<TArgument, TResult>(
        TArgument argument,
        JsonTypeInfo<TArgument> argumentType,
        JsonTypeInfo<TResult> resultType,
        CancellationToken cancellation = default
    ) =>
        await CallAsync(JsonSerializer.Serialize(argument, argumentType), cancellation).ConfigureAwait(false) is { } json
            ? JsonSerializer.Deserialize(json, resultType)
            : default;

    /// <summary>Stops every instance. Calls that are running or waiting fail.</summary>
    public void Dispose() => _supply.Close();

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync()
    {
        Dispose();
        return ValueTask.CompletedTask;
    }

    /// <summary>
    /// What an earlier call left behind can stop an instance just as it is lent. The call has not begun then, so another can take it.
    /// </summary>
    private async Task<string?> CallAsync(string argument, CancellationToken cancellation)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return await CallOnceAsync(argument, cancellation).ConfigureAwait(false);
            }
            catch (ModuleHostException error) when (error.CameTooLate && attempt < MostLendings) { }
        }
    }

    private async Task<string?> CallOnceAsync(string argument, CancellationToken cancellation)
    {
        Instance instance = await _supply.TakeAsync(cancellation).ConfigureAwait(false);
        Exception? failure = null;
        try
        {
            return await instance.CallAsync(argument, cancellation).ConfigureAwait(false);
        }
        catch (Exception error) when (error is not ScriptException || _options.ReplacesAfterError)
        {
            // After a cancellation too, since the handler may still be at work.
            failure = error;
            throw;
        }
        finally
        {
            _supply.Return(instance, failure);
        }
    }
}
