using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Weft.Hosting.Globals;
using Weft.Hosting.Running;

namespace Weft.Hosting.Isolating;

/// <summary>Does for one child what needs the application: its modules in C#, its files, its output and its network.</summary>
internal sealed class ChildServices(ModuleHostOptions options, Connection connection, CancellationToken stopping)
{
    /// <summary>A script may catch errors for ever, so only the latest of the application's exceptions are kept for their callers.</summary>
    private const int KeptFaults = 64;

    private readonly ConcurrentDictionary<int, Exception> _faults = new();
    private readonly ConcurrentDictionary<int, Exchange> _exchanges = new();
    private int _lastFault;

    public Exception? FindFault(int number) => _faults.GetValueOrDefault(number);

    /// <summary>Called in the order of the messages. Output is written here, so that it is complete when a call's reply arrives.</summary>
    public void Serve(Message message)
    {
        BinaryReader body = message.Body;
        switch (message.Kind)
        {
            case MessageKind.Write:
                options.Write(isError: body.ReadBoolean(), body.ReadString());
                break;
            case MessageKind.CloseFetch:
                if (_exchanges.TryRemove(body.ReadInt32(), out Exchange? closed))
                    closed.Dispose();
                break;
            case MessageKind.Fetch:
                int id = body.ReadInt32();
                Exchange exchange = _exchanges[id] = new Exchange(options, stopping);
                Answer(message, () => FetchAsync(body, id, exchange));
                break;
            case MessageKind.ReadFetch:
                Answer(message, () => ReadFetchAsync(body));
                break;
            case MessageKind.CallFunction:
                Answer(message, () => CallAsync(body));
                break;
            default:
                Answer(message, () => Task.FromResult(LookUp(message.Kind, body.ReadString())));
                break;
        }
    }

    /// <summary>On the thread pool, since the application's code may block, and the connection's thread must go on reading.</summary>
    private void Answer(Message question, Func<Task<Action<BinaryWriter>>> work) =>
        _ = Task.Run(async () =>
        {
            try
            {
                connection.Send(MessageKind.Answer, await work().ConfigureAwait(false), question.Id);
            }
            catch (Exception error)
            {
                Exception told = question.Kind == MessageKind.CallFunction ? Keep(error) : error;
                connection.Send(MessageKind.Failure, writer => writer.WriteException(told), question.Id);
            }
        });

    private ApplicationFault Keep(Exception error)
    {
        int number = Interlocked.Increment(ref _lastFault);
        _faults[number] = error;
        _faults.TryRemove(number - KeptFaults, out _);
        return new ApplicationFault(error.Message, number);
    }

    private Action<BinaryWriter> LookUp(MessageKind kind, string subject) =>
        kind switch
        {
            MessageKind.ReadFile => writer =>
                writer.WriteOptional(options.FileSystem!.ReadFile(subject), bytes => writer.WriteBlock(bytes)),
            MessageKind.ReadLink => writer => writer.WriteText(options.FileSystem!.ReadLink(subject)),
            _ => writer => writer.WriteOptional(options.FileSystem!.ListDirectory(subject), entries => writer.WriteList(entries, entry =>
                    {
                        writer.Write(entry.Name);
                        writer.Write((int)entry.Kind);
                    })),
        };

    private async Task<Action<BinaryWriter>> CallAsync(BinaryReader body)
    {
        object export = options.Modules[body.ReadString()].Exports[body.ReadString()];
        List<JsonNode?> arguments = body.ReadList(() => JsonValues.ToNode(body.ReadString()));
        JsonNode? result = export is Func<IReadOnlyList<JsonNode?>, JsonNode?> function
            ? function(arguments)
            : await ((Func<IReadOnlyList<JsonNode?>, CancellationToken, Task<JsonNode?>>)export)(arguments, stopping).ConfigureAwait(false);
        return writer => writer.Write(JsonValues.ToText(result));
    }

    private async Task<Action<BinaryWriter>> FetchAsync(BinaryReader body, int id, Exchange exchange)
    {
        try
        {
            var request = new FetchRequest(
                body.ReadString(),
                body.ReadString(),
                body.ReadOptional(body.ReadBlock),
                body.ReadPairs(body.ReadString)
            );
            ResponseHead head = await exchange.SendAsync(request).ConfigureAwait(false);
            return writer =>
            {
                writer.Write(head.Status);
                writer.Write(head.StatusText);
                writer.WritePairs(head.Headers, writer.Write);
            };
        }
        catch (Exception)
        {
            _exchanges.TryRemove(id, out _);
            throw;
        }
    }

    private async Task<Action<BinaryWriter>> ReadFetchAsync(BinaryReader body)
    {
        ReadOnlyMemory<byte> piece = await _exchanges[body.ReadInt32()].ReadAsync().ConfigureAwait(false);
        return writer => writer.WriteBlock(piece.Span);
    }
}
