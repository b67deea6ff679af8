using System.Buffers.Binary;
using System.Collections.Concurrent;
using Weft.Hosting.Scheduling;

namespace Weft.Hosting.Isolating;

internal enum MessageKind : byte
{
    /// <summary>The answer to a question, in either direction.</summary>
    Answer,
    Failure,

    // From the pool.
    Start,
    Call,

    // From the child, with no answer.
    Began,
    Stopped,
    Write,
    CloseFetch,

    // From the child: what only the application can do.
    CallFunction,
    Fetch,
    ReadFetch,
    ReadFile,
    ListDirectory,
    ReadLink,
}

/// <summary>A message that has arrived. <paramref name="Id"/> pairs a question with its answer.</summary>
internal readonly record struct Message(MessageKind Kind, int Id, BinaryReader Body);

/// <summary>Messages between a pool and one child process, over the child's standard input and output. Any thread may send.</summary>
internal sealed class Connection(Stream input, Action<ReadOnlyMemory<byte>> write)
{
    /// <summary>
    /// Starts each message, before its length, kind and id. No UTF-8 text has this byte, so what an agent or a profiler prints is passed over.
    /// </summary>
    private const byte Mark = 0xFF;

    private const int HeadLength = 10;

    private readonly ConcurrentDictionary<int, TaskCompletionSource<Message>> _questions = new();
    private volatile Exception? _closed;
    private int _lastId;

    /// <summary>Reads on a thread of its own, so that a starved thread pool delays no answer. The handlers must not block.</summary>
    public void Listen(Action<Message> onMessage, Action onEnd) => ThreadCache.Start("Weft connection", () =>
        {
            try
            {
                using var buffered = new BufferedStream(input, 1 << 16);
                while (Read(buffered) is { } message)
                {
                    if (message.Kind is not (MessageKind.Answer or MessageKind.Failure))
                        onMessage(message);
                    else if (_questions.TryRemove(message.Id, out TaskCompletionSource<Message>? question))
                        question.TrySetResult(message);
                }
            }
            catch (Exception)
            {
                // A broken pipe, or a message that makes no sense: either way the other side is of no more use.
            }
            onEnd();
        });

    public void Send(MessageKind kind, Action<BinaryWriter>? body = null, int id = 0)
    {
        using var writer = new BinaryWriter(new MemoryStream());
        writer.Write(Mark);
        writer.Write(0);
        writer.Write((byte)kind);
        writer.Write(id);
        body?.Invoke(writer);
        var stream = (MemoryStream)writer.BaseStream;
        BinaryPrimitives.WriteInt32LittleEndian(stream.GetBuffer().AsSpan(1), (int)stream.Length - HeadLength);
        write(stream.GetBuffer().AsMemory(0, (int)stream.Length));
    }

    /// <summary>Gives the answer or the failure. It throws only once the connection is closed.</summary>
    public Task<Message> Ask(MessageKind kind, Action<BinaryWriter> body)
    {
        int id = Interlocked.Increment(ref _lastId);
        var question = _questions[id] = new TaskCompletionSource<Message>(TaskCreationOptions.RunContinuationsAsynchronously);
        if (_closed is { } reason)
            question.TrySetException(reason);
        else
            Send(kind, body, id);
        return question.Task;
    }

    public void Close(Exception reason)
    {
        _closed = reason;
        foreach (TaskCompletionSource<Message> question in _questions.Values)
            question.TrySetException(reason);
    }

    private static Message? Read(Stream stream)
    {
        for (int next = stream.ReadByte(); next != Mark; next = stream.ReadByte())
        {
            if (next < 0)
                return null;
        }
        Span<byte> head = stackalloc byte[HeadLength - 1];
        stream.ReadExactly(head);
        byte[] body = new byte[BinaryPrimitives.ReadInt32LittleEndian(head)];
        stream.ReadExactly(body);
        return new Message(
            (MessageKind)head[4],
            BinaryPrimitives.ReadInt32LittleEndian(head[5..]),
            new BinaryReader(new MemoryStream(body))
        );
    }
}
