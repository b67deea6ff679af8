using System.Buffers;
using System.Buffers.Binary;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Weft.Plugins;

/// <summary>
/// The frames on their way to Node. A thread of its own writes them, so that the one which reads never waits for Node while Node waits
/// for it. Those that gather meanwhile go in one write.
/// </summary>
internal sealed class Outbox
{
    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly object _gate = new();
    private ArrayBufferWriter<byte> _gathered = new();
    private bool _isClosed;

    public void Send(JsonNode message)
    {
        var body = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(body, Options))
            message.WriteTo(json);
        lock (_gate)
        {
            BinaryPrimitives.WriteInt32LittleEndian(_gathered.GetSpan(sizeof(int)), body.WrittenCount);
            _gathered.Advance(sizeof(int));
            _gathered.Write(body.WrittenSpan);
            Monitor.Pulse(_gate);
        }
    }

    public void Close()
    {
        lock (_gate)
        {
            _isClosed = true;
            Monitor.Pulse(_gate);
        }
    }

    /// <summary>Returns once this is closed, or Node has ended.</summary>
    public void WriteTo(Stream node)
    {
        try
        {
            for (ArrayBufferWriter<byte>? frames = Exchange(new()); frames is not null; frames = Exchange(frames))
            {
                node.Write(frames.WrittenSpan);
                node.Flush();
                frames.ResetWrittenCount();
            }
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            // The thread that reads reports it.
        }
    }

    private ArrayBufferWriter<byte>? Exchange(ArrayBufferWriter<byte> empty)
    {
        lock (_gate)
        {
            while (_gathered.WrittenCount == 0 && !_isClosed)
                Monitor.Wait(_gate);
            (ArrayBufferWriter<byte> frames, _gathered) = (_gathered, empty);
            return frames.WrittenCount > 0 ? frames : null;
        }
    }
}
