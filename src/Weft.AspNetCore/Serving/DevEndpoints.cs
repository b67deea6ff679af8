using System.Net.WebSockets;
using System.Text;
using System.Text.Json;
using System.Threading.Channels;
using Microsoft.AspNetCore.Http;
using Weft.Developing;

namespace Weft.AspNetCore;

/// <summary>Serves what a session has under <c>/@weft/</c>, and its socket.</summary>
internal sealed class DevEndpoints(DevSession session, CancellationToken stopping)
{
    private const int LongestMessage = 1 << 20,
        MostUnsent = 4096;

    public async Task AnswerAsync(HttpContext context, string name)
    {
        IQueryCollection query = context.Request.Query;
        bool hasToken = session.Site.IsToken(query["token"]);
        if (name == "ping")
            context.Response.StatusCode =
                hasToken || !query.ContainsKey("token") ? StatusCodes.Status204NoContent : StatusCodes.Status403Forbidden;
        else if (name == "socket" && !(hasToken && context.WebSockets.IsWebSocketRequest))
            await Replies.TextAsync(context, StatusCodes.Status403Forbidden, "This is a WebSocket for the server's own pages.");
        else if (name == "socket")
            await TalkAsync(await context.WebSockets.AcceptWebSocketAsync());
        else if (await session.Site.FindAsync(name, key => [.. query[key].OfType<string>()], context.RequestAborted) is { } file)
            await Replies.FileAsync(context, file);
        else
            await Replies.NotFoundAsync(context);
    }

    private async Task TalkAsync(WebSocket socket)
    {
        // A page that is held in a debugger reads nothing. If it misses an update, it reloads.
        var unsent = Channel.CreateBounded<string>(new BoundedChannelOptions(MostUnsent) { FullMode = BoundedChannelFullMode.DropOldest });
        Action<string> send = message => unsent.Writer.TryWrite(message);
        using var over = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        lock (session.Gate)
            session.Listeners.Add(send, session.Version);
        Task[] sides = [SendAsync(socket, unsent.Reader, over.Token), ReceiveAsync(socket, over.Token)];
        await Task.WhenAny(sides);
        session.Listeners.Remove(send);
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
            using (JsonDocument json = JsonDocument.Parse(message.ToArray()))
            {
                string data = json.RootElement.TryGetProperty("data", out JsonElement value) ? value.GetRawText() : "null";
                session.Hooks.Receive?.Invoke(json.RootElement.GetProperty("event").ToString(), data);
            }
            message.SetLength(0);
        }
    }
}
