using System.Text;
using System.Text.Json.Nodes;
using Weft.Hosting.Globals;
using Weft.Hosting.Running;

namespace Weft.Hosting.Isolating;

/// <summary>The application as a child process sees it. <see cref="ChildServices"/> is the other side.</summary>
internal sealed class Application(Connection connection)
{
    private int _lastFetch;

    public async Task<JsonNode?> CallAsync(string module, string name, IReadOnlyList<JsonNode?> arguments)
    {
        BinaryReader answer = await AskAsync(MessageKind.CallFunction, writer =>
            {
                writer.Write(module);
                writer.Write(name);
                writer.WriteList(arguments, argument => writer.Write(JsonValues.ToText(argument)));
            })
            .ConfigureAwait(false);
        return JsonValues.ToNode(answer.ReadString());
    }

    public IExchange OpenExchange() => new RemoteExchange(this, Interlocked.Increment(ref _lastFetch));

    public TextWriter Output(bool isError) => new Writer(connection, isError);

    public FileSystem Files() => new RemoteFiles(this);

    private BinaryReader Ask(MessageKind kind, string text) => AskAsync(kind, writer => writer.Write(text)).GetAwaiter().GetResult();

    private async Task<BinaryReader> AskAsync(MessageKind kind, Action<BinaryWriter> body)
    {
        Message answer = await connection.Ask(kind, body).ConfigureAwait(false);
        return answer.Kind == MessageKind.Answer ? answer.Body : throw answer.Body.ReadException();
    }

    private void CloseFetch(int id) => connection.Send(MessageKind.CloseFetch, writer => writer.Write(id));

    private sealed class Writer(Connection connection, bool isError) : TextWriter
    {
        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => Write(value.ToString());

        public override void Write(string? value) => connection.Send(MessageKind.Write, writer =>
            {
                writer.Write(isError);
                writer.Write(value ?? "");
            });
    }

    private sealed class RemoteFiles(Application application) : FileSystem
    {
        public override byte[]? ReadFile(string path) =>
            application.Ask(MessageKind.ReadFile, path) is var answer ? answer.ReadOptional(answer.ReadBlock) : null;

        public override string? ReadLink(string path) => application.Ask(MessageKind.ReadLink, path).ReadText();

        public override IReadOnlyList<FileEntry>? ListDirectory(string path)
        {
            BinaryReader answer = application.Ask(MessageKind.ListDirectory, path);
            return answer.ReadOptional(() => answer.ReadList(() => new FileEntry(answer.ReadString(), (FileKind)answer.ReadInt32())));
        }
    }

    /// <summary>The application checks and sends each request, so all instances share its client and its connections.</summary>
    private sealed class RemoteExchange(Application application, int id) : IExchange
    {
        ~RemoteExchange() => application.CloseFetch(id);

        public async Task<ResponseHead> SendAsync(FetchRequest request)
        {
            BinaryReader head = await application
                .AskAsync(MessageKind.Fetch, writer =>
                {
                    writer.Write(id);
                    writer.Write(request.Url);
                    writer.Write(request.Method);
                    writer.WriteOptional(request.Body, bytes => writer.WriteBlock(bytes));
                    writer.WritePairs(request.Headers, writer.Write);
                })
                .ConfigureAwait(false);
            return new ResponseHead(head.ReadInt32(), head.ReadString(), head.ReadPairs(head.ReadString));
        }

        public async Task<ReadOnlyMemory<byte>> ReadAsync() =>
            (await application.AskAsync(MessageKind.ReadFetch, writer => writer.Write(id)).ConfigureAwait(false)).ReadBlock();

        public void Dispose()
        {
            application.CloseFetch(id);
            GC.SuppressFinalize(this);
        }
    }
}
