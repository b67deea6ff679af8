using Weft.Hosting.Compiling;

namespace Weft.Hosting.Pooling;

/// <summary>One copy of a pool's module, which serves one call at a time. Any thread may dispose of it.</summary>
internal abstract class Instance : IDisposable
{
    public bool HasServed { get; set; }

    /// <summary>Completes with the reason, before any call fails for it.</summary>
    public abstract Task<Exception> Stopped { get; }

    /// <summary>Runs the module, and sees that it has the handler.</summary>
    public abstract Task StartAsync();

    /// <summary>Calls the handler with JSON, and gives JSON.</summary>
    public abstract Task<string?> CallAsync(string argument, CancellationToken cancellation);

    public abstract void Dispose();
}

/// <summary>An instance in this process.</summary>
internal sealed class LocalInstance(HandlerPoolOptions options, ModuleCatalog catalog) : Instance
{
    private readonly ModuleHost _host = new(catalog);
    private ModuleExports? _exports;

    public override Task<Exception> Stopped => _host.Stopped;

    public override async Task StartAsync()
    {
        _exports = await _host.ImportAsync(options.Module, options.InitializationTimeLimit, CancellationToken.None).ConfigureAwait(false);
        if (!await _exports.IsFunctionAsync(options.Export).ConfigureAwait(false))
            throw new ModuleHostException($"{options.Module} exports no function named \"{options.Export}\".");
    }

    public override Task<string?> CallAsync(string argument, CancellationToken cancellation) =>
        _exports!.UseAsync(options.Export, [argument], cancellation);

    public override void Dispose() => _host.Dispose();
}
