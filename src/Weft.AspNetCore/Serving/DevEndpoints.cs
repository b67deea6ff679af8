using System.Net.WebSockets;
using System.Text;
using System.Threading.Channels;
using Microsoft.AspNetCore.Http;
using Weft.Developing;

namespace Weft.AspNetCore;

/// <summary>Serves what a session has under <c>/@weft/</c>, and its socket, which is closed at <paramref name="stopping"/>.</summary>
internal sealed class DevEndpoints(IDevEndpoint session, CancellationToken stopping)
{
    private const int LongestMessage = 1 << 20,
        MostUnsent = 4096;

    public async Task AnswerAsync(HttpContext context, string name)
    {
        DevFile? file = await session.FindAsync(name, context.Request.QueryString.Value ?? "", context.RequestAborted);
        if (name == "socket" && (file is null || !context.WebSockets.IsWebSocketRequest))
            await Replies.TextAsync(context, StatusCodes.Status403Forbidden, "This is a WebSocket for the server's own pages.");
        else if (name == "socket")
            await TalkAsync(await context.WebSockets.AcceptWebSocketAsync());
        else if (file is null)
            await Replies.NotFoundAsync(context);
        else if (name == "ping")
            context.Response.StatusCode = StatusCodes.Status204NoContent;
        else
            await Replies.FileAsync(context, file);
    }

    private async Task TalkAsync(WebSocket socket)
    {
        // A page that is held in a debugger reads nothing. If it misses an update, it reloads.
        var unsent = Channel.CreateBounded<string>(new BoundedChannelOptions(MostUnsent) { FullMode = BoundedChannelFullMode.DropOldest });
        using var over = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        using IDisposable listening = session.Listen(message => unsent.Writer.TryWrite(message));
        Task[] sides = [SendAsync(socket, unsent.Reader, over.Token), ReceiveAsync(socket, over.Token)];
        await Task.WhenAny(sides);
        await over.CancelAsync();
        // However a socket ends, its page has gone or will come back by itself.
        await Task.WhenAll(sides).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        socket.Dispose();
    }

    private static async Task SendAsync(WebSocket socket, ChannelReader<string> unsent, CancellationToken cancellation)
    {
        await foreach (string message in unsent.ReadAllAsync(cancellation))
            await socket.SendAsync(Encoding.UTF8.GetBytes(message), WebSocketMessageType.Text, endOfMessage: true, cancellation);
    }

    private async Task ReceiveAsync(WebSocket socket, CancellationToken cancellation)
    {
        var buffer = new byte[4096];
        using var message = new MemoryStream();
        while (message.Length < LongestMessage)
        {
            WebSocketReceiveResult part = await socket.ReceiveAsync(buffer, cancellation);
            if (part.MessageType == WebSocketMessageType.Close)
            {
                await socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, cancellation);
                return;
            }
            message.Write(buffer, 0, part.Count);
            if (!part.EndOfMessage)
                continue;
            session.Receive(Encoding.UTF8.GetString(message.ToArray()));
            message.SetLength(0);
        }
    }
}
