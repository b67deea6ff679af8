using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using Weft.Hosting.Compiling;
using Weft.Hosting.Pooling;

namespace Weft.Hosting.Isolating;

/// <summary>The program of a child process: one instance, which does what the pool asks until the pool's end of the pipe closes.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The instance lives as long as the process.")]
internal sealed class ChildProcess
{
    private readonly Connection _connection;
    private readonly Lock _lock = new();
    private LocalInstance? _instance;
    private bool _isAnswering;

    private ChildProcess(Stream output) => _connection = new Connection(Console.OpenStandardInput(), bytes =>
        {
            lock (output)
                output.Write(bytes.Span);
        });

    [DoesNotReturn]
    public static void Run()
    {
        // Ctrl+C reaches the whole group of processes, and the application still has requests to finish.
        using var interrupts = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        Locales.TimeZoneNames.UseIds();
        var child = new ChildProcess(Console.OpenStandardOutput());
        child._connection.Listen(message => EndIfFails(child.AnswerAsync(message)), onEnd: () => Environment.Exit(0));
        while (true)
            Thread.Sleep(Timeout.Infinite);
    }

    /// <summary>With no memory left to send an answer, ending is the only way to tell the pool.</summary>
    private static void EndIfFails(Task sending) =>
        sending.ContinueWith(
            _ => Environment.Exit(1),
            CancellationToken.None,
            TaskContinuationOptions.OnlyOnFaulted | TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default
        );

    private async Task AnswerAsync(Message question)
    {
        lock (_lock)
            _isAnswering = true;
        (string? result, Exception? failure) = (null, null);
        try
        {
            if (question.Kind == MessageKind.Start)
                await StartAsync(question.Body).ConfigureAwait(false);
            else
                result = await _instance!.CallAsync(question.Body.ReadString(), CancellationToken.None).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            failure = error;
        }
        lock (_lock)
        {
            _isAnswering = false;
            // The answer also says whether the instance has stopped, so that the pool cannot lend it again first.
            _connection.Send(
                MessageKind.Answer,
                writer =>
                {
                    writer.WriteOptional(
                        _instance is { Stopped.IsCompleted: true } ? _instance.Stopped.Result : null,
                        writer.WriteException
                    );
                    writer.WriteOptional(failure, writer.WriteException);
                    writer.WriteText(result);
                },
                question.Id
            );
        }
    }

    private Task StartAsync(BinaryReader body)
    {
        HandlerPoolOptions options = body.ReadOptions(new Application(_connection));
        _instance = new LocalInstance(
            options,
            new ModuleCatalog(options.Host with { OnBegin = () => _connection.Send(MessageKind.Began) })
        );
        EndIfFails(ReportStopAsync(_instance));
        return _instance.StartAsync();
    }

    private async Task ReportStopAsync(Instance instance)
    {
        Exception reason = await instance.Stopped.ConfigureAwait(false);
        lock (_lock)
        {
            if (!_isAnswering)
                _connection.Send(MessageKind.Stopped, writer => writer.WriteException(reason));
        }
    }
}
