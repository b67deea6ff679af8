using Weft.Hosting.Compiling;
using Weft.Hosting.Running;

namespace Weft.Hosting;

/// <summary>
/// One JavaScript realm, with its event loop and one instance of each module. Any thread may use it. It stops for good when a script goes
/// over a limit, exits, or leaves an error uncaught in a timer or a promise.
/// </summary>
public sealed class ModuleHost : IDisposable, IAsyncDisposable
{
    private readonly Supervisor _supervisor;

    /// <summary>Makes a host. Nothing is read or run until the first import.</summary>
    public ModuleHost(ModuleHostOptions? options = null)
        : this(new ModuleCatalog(options ?? new ModuleHostOptions())) { }

    internal ModuleHost(ModuleCatalog catalog) => _supervisor = new Supervisor(catalog);

    /// <summary>Completes when the host stops, with the reason: an <see cref="ObjectDisposedException"/> if it was disposed.</summary>
    public Task<Exception> Stopped => _supervisor.Stopped;

    /// <summary>When each module ran and waited so far, if <see cref="ModuleHostOptions.RecordsTimeline"/> is set.</summary>
    public IReadOnlyList<ModuleTiming> Timeline => _supervisor.Timeline?.Snapshot() ?? [];

    internal bool IsInTask => _supervisor.IsInTask;

    /// <summary>Loads and runs a module, and completes when its top-level awaits, and those of its imports, have.</summary>
    /// <param name="specifier">A path from the working directory, a package, or a name in <see cref="ModuleHostOptions.Modules"/>.</param>
    /// <param name="cancellation">Ends the wait. If the script is computing and does not yield, the host stops.</param>
    /// <exception cref="ModuleHostException">The module did not load, threw, went over a limit, or can never finish.</exception>
    public Task<ModuleExports> ImportAsync(string specifier, CancellationToken cancellation = default) =>
        ImportAsync(specifier, _supervisor.Options.TimeLimit, cancellation);

    /// <summary>
    /// Runs a module as a program, as Node would, until nothing is left to wait for. The limits cover the whole run, and the host then
    /// stops.
    /// </summary>
    /// <returns>The code given to <c>process.exit</c> or <c>process.exitCode</c>, or else 0.</returns>
    /// <exception cref="ModuleHostException">An error was not caught, a limit was exceeded, or an await can never settle.</exception>
    public async Task<int> RunAsync(string specifier, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(specifier);
        var operation = new Operation<int>(OperationKind.Program, specifier, _supervisor.Options.TimeLimit);
        try
        {
            return await _supervisor
                .Start(operation, realm => realm.Requests.RunProgram(specifier, operation), cancellation)
                .ConfigureAwait(false);
        }
        catch (ScriptExitException exit)
        {
            return exit.ExitCode;
        }
        finally
        {
            Dispose();
        }
    }

    /// <summary>Stops the script, its timers and its requests. Imports and calls that are under way fail.</summary>
    public void Dispose() => _supervisor.Stop(new ObjectDisposedException(nameof(ModuleHost)));

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync()
    {
        Dispose();
        return ValueTask.CompletedTask;
    }

    internal Task<ModuleExports> ImportAsync(string specifier, TimeSpan? timeLimit, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(specifier);
        var operation = new Operation<ModuleExports>(OperationKind.Import, specifier, timeLimit);
        return _supervisor.Start(operation, realm => realm.Requests.Import(specifier, operation), cancellation);
    }
}
