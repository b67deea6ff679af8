using System.Collections.Concurrent;
using System.Diagnostics;
using System.Threading.Channels;

namespace Weft.Plugins;

/// <summary>
/// Dart Sass, running several compilations at once: https://github.com/sass/sass/blob/main/spec/embedded-protocol.md
/// It ends when its input is closed, as it is when this process ends.
/// </summary>
internal sealed class SassProcess : IDisposable
{
    private readonly Process _process;
    private readonly Lock _writing = new();
    private readonly ConcurrentDictionary<int, Channel<ProtoMessage>> _compilations = new();
    private volatile IOException? _end;

    public SassProcess(string dart, string snapshot)
    {
        _process = Process.Start(
            new ProcessStartInfo(dart, [snapshot, "--embedded"])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                CreateNoWindow = true,
            }
        )!;
        new Thread(Listen) { IsBackground = true }.Start();
    }

    public bool HasEnded => _end is not null;

    /// <summary>Sends a request, and gives each message for it to <paramref name="answer"/> until the response comes.</summary>
    public async Task<ProtoMessage> CompileAsync(
        ProtoWriter request,
        Func<ProtoMessage, ProtoWriter?> answer,
        CancellationToken cancellation
    )
    {
        // Answers are never written by the thread that reads, which would wait for the compiler while that waits for it.
        var inbox = Channel.CreateUnbounded<ProtoMessage>();
        int id = 1;
        while (!_compilations.TryAdd(id, inbox))
            id++;
        if (_end is { } end)
            throw end;
        Send(id, new ProtoWriter().Message(2, request));
        while (true)
        {
            ProtoMessage message;
            try
            {
                message = await inbox.Reader.ReadAsync(cancellation).ConfigureAwait(false);
            }
            catch (ChannelClosedException)
            {
                throw _end!;
            }
            if (message.Message(2) is { } response)
            {
                _compilations.TryRemove(id, out _);
                return response;
            }
            if (answer(message) is { } reply)
                Send(id, reply);
        }
    }

    public void Dispose()
    {
        try
        {
            _process.Kill();
        }
        catch (InvalidOperationException)
        {
            // It has ended by itself.
        }
    }

    private void Send(int id, ProtoWriter message)
    {
        ProtoWriter packet = new ProtoWriter().Sized([.. new ProtoWriter().Varint(id).Span, .. message.Span]);
        lock (_writing)
        {
            _process.StandardInput.BaseStream.Write(packet.Span);
            _process.StandardInput.BaseStream.Flush();
        }
    }

    private void Listen()
    {
        Task<string> errors = _process.StandardError.ReadToEndAsync();
        using var output = new BinaryReader(new BufferedStream(_process.StandardOutput.BaseStream, 1 << 16));
        try
        {
            while (true)
            {
                ReadOnlyMemory<byte> packet = output.ReadBytes(output.Read7BitEncodedInt());
                int id = (int)ProtoMessage.ReadVarint(ref packet);
                _compilations.GetValueOrDefault(id)?.Writer.TryWrite(new ProtoMessage(packet));
            }
        }
        catch (Exception error) when (error is IOException or FormatException or ArgumentException or IndexOutOfRangeException)
        {
            Dispose();
            _end = new IOException($"The Sass compiler has stopped. {errors.Result.Split('\n')[0]}");
        }
        foreach (Channel<ProtoMessage> inbox in _compilations.Values)
            inbox.Writer.TryComplete();
    }
}
