using System.ComponentModel;
using System.Diagnostics;
using System.Threading.Channels;
using Weft.Hosting.Pooling;
using Weft.Hosting.Running;
using Weft.Hosting.Scheduling;

namespace Weft.Hosting.Isolating;

/// <summary>An instance in a child process. The child keeps its own limits, and this side relies on none of that: it times and kills it.</summary>
internal sealed class ProcessInstance(HandlerPoolOptions options, ProcessStartInfo command, string workingDirectory) : Instance
{
    /// <summary>How long after a limit the child has to report it by itself.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    /// <summary>For starting the runtime and compiling the modules, which no limit of the script's counts.</summary>
    private static readonly TimeSpan LaunchTime = TimeSpan.FromMinutes(2);

    private const int LastWordsLength = 400;

    private readonly TaskCompletionSource<Exception> _stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _drained = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _stopping = new();

    /// <summary>A write to a child that has frozen would block, so no caller makes one.</summary>
    private readonly Channel<ReadOnlyMemory<byte>> _outgoing = Channel.CreateUnbounded<ReadOnlyMemory<byte>>(new() { SingleReader = true });
    private readonly Lock _lock = new();
    private Process? _process;
    private Connection? _connection;
    private ChildServices? _services;
    private Alarm? _deadline;
    private (TimeSpan? Limit, string Subject) _work;
    private volatile bool _hasBegun;

    public override Task<Exception> Stopped => _stopped.Task;

    public int? ProcessId { get; private set; }

    public override Task StartAsync()
    {
        Launch();
        _work = (options.InitializationTimeLimit, options.Module);
        return AskAsync(
            MessageKind.Start,
            writer => writer.WriteOptions(options, workingDirectory),
            _work.Limit is null ? null : LaunchTime
        );
    }

    public override async Task<string?> CallAsync(string argument, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        _work = (options.Host.TimeLimit, $"the export \"{options.Export}\" of {options.Module}");
        try
        {
            return await AskAsync(MessageKind.Call, writer => writer.Write(argument), _work.Limit)
                .WaitAsync(cancellation)
                .ConfigureAwait(false);
        }
        catch (ModuleHostException error) when (!_hasBegun && !error.CameTooLate)
        {
            // The child says when a handler is about to run. If its last message was not that, another instance can take the call.
            Stop(error);
            await _drained.Task.WaitAsync(cancellation).ConfigureAwait(false);
            if (_hasBegun)
                throw;
            throw Supervisor.TooLate(error);
        }
    }

    public override void Dispose() => Stop(new ObjectDisposedException(nameof(ModuleHost)));

    /// <summary>The start of what the runtime printed as it died, such as "Stack overflow."</summary>
    private static async Task<string> ReadLastWordsAsync(StreamReader errors)
    {
        char[] words = new char[LastWordsLength];
        int length = await errors.ReadBlockAsync(words).ConfigureAwait(false);
        await errors.BaseStream.CopyToAsync(Stream.Null).ConfigureAwait(false);
        return new string(words, 0, length).Trim().Split('\n')[0].Trim();
    }

    private void Launch()
    {
        Process process;
        try
        {
            process = Process.Start(command)!;
        }
        catch (Win32Exception error)
        {
            throw new ModuleHostException($"A process cannot be started: {error.Message}", error);
        }
        Task<string> lastWords = ReadLastWordsAsync(process.StandardError);
        _ = WriteAsync(process.StandardInput.BaseStream);
        var connection = new Connection(process.StandardOutput.BaseStream, bytes => _outgoing.Writer.TryWrite(bytes));
        _services = new ChildServices(options.Host, connection, _stopping.Token);
        lock (_lock)
            (_process, _connection, ProcessId) = (process, connection, process.Id);
        connection.Listen(Hear, onEnd: () => NoticeEnd(process, lastWords));
        // It was disposed of while the process was starting.
        if (Stopped.IsCompleted)
            Stop(Stopped.Result);
    }

    private async Task WriteAsync(Stream input)
    {
        try
        {
            await using (input.ConfigureAwait(false))
            {
                await foreach (ReadOnlyMemory<byte> message in _outgoing.Reader.ReadAllAsync().ConfigureAwait(false))
                {
                    await input.WriteAsync(message).ConfigureAwait(false);
                    await input.FlushAsync().ConfigureAwait(false);
                }
            }
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            // The child has gone, which the reading side reports.
        }
    }

    private async Task<string?> AskAsync(MessageKind kind, Action<BinaryWriter> body, TimeSpan? timeToBegin)
    {
        _hasBegun = false;
        SetDeadline(timeToBegin);
        BinaryReader answer = (await _connection!.Ask(kind, body).ConfigureAwait(false)).Body;
        SetDeadline(null);
        Exception Read() => answer.ReadException(_services!.FindFault);
        if (answer.ReadOptional(Read) is { } reason)
            Stop(reason);
        return answer.ReadOptional(Read) is { } failure ? throw failure : answer.ReadText();
    }

    private void Hear(Message message)
    {
        if (message.Kind == MessageKind.Began)
        {
            _hasBegun = true;
            SetDeadline(_work.Limit);
        }
        else if (message.Kind == MessageKind.Stopped)
        {
            Stop(message.Body.ReadException(_services!.FindFault));
        }
        else
        {
            _services!.Serve(message);
        }
    }

    private void SetDeadline(TimeSpan? time)
    {
        (TimeSpan? limit, string subject) = _work;
        lock (_lock)
        {
            _deadline?.Cancel();
            _deadline =
                time is null || Stopped.IsCompleted
                    ? null
                    : Alarm.At(Alarm.Now + time.Value.TotalMilliseconds + Grace.TotalMilliseconds, () =>
                        Stop(Budget.OutOfTime(limit!.Value, subject))
                    );
        }
    }

    private void NoticeEnd(Process process, Task<string> lastWords)
    {
        _drained.SetResult();
        // A child that is still there after this has sent what makes no sense.
        int? exitCode = process.WaitForExit(Grace) ? process.ExitCode : null;
        string words = Task.WaitAny([lastWords], Grace) == 0 && lastWords.IsCompletedSuccessfully ? lastWords.Result : "";
        Stop(new HandlerProcessException(exitCode, words));
        lock (_lock)
            _process = null;
        process.StandardError.Dispose();
        process.Dispose();
    }

    private void Stop(Exception reason)
    {
        lock (_lock)
        {
            _stopped.TrySetResult(reason);
            _deadline?.Cancel();
            try
            {
                _process?.Kill();
            }
            catch (Exception error) when (error is InvalidOperationException or Win32Exception)
            {
                // It has ended by itself.
            }
            _connection?.Close(Stopped.Result);
        }
        _outgoing.Writer.TryComplete();
        // The application's callbacks must not run on the alarm thread.
        _ = _stopping.CancelAsync();
    }
}
