using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Weft.AspNetCore;
using Weft.Tests.Harness;

namespace Weft.Tests.AspNetCore;

/// <summary>Every server here is the test's own, on a free port of loopback.</summary>
public sealed class ServerTests : IDisposable
{
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false });
    private readonly Project _project = new(
        """
        --- site/index.html
        <!doctype html><img src="./logo.svg"><script type="module" src="/src/main.ts"></script>
        --- site/admin/index.html
        <!doctype html><p>admin
        --- site/src/main.ts
        const count: number = 1;
        export * from "./lazy-names";
        throw new Error(`${count} ${await import("./lazy")}`);
        --- site/src/lazy-names.ts
        export const passedOn = 1;
        --- site/src/lazy.ts
        export default "lazy words";
        --- site/src/unused.ts
        export default "private";
        --- site/logo.svg
        <svg/>
        --- site/public/a b.txt
        public words
        --- site/.env
        NOTE=private
        --- beside.txt
        private
        """
    );

    public void Dispose()
    {
        _client.Dispose();
        _project.Dispose();
    }

    [Fact]
    public async Task It_serves_pages_outputs_and_the_public_folder()
    {
        await using LocalServer server = await Develop(new());
        string page = await Text(server, "/orders/17", accept: "text/html");
        Assert.Equal(page, await Text(server, "/"));
        Assert.Contains("admin", await Text(server, "/admin/users/3", accept: "text/html"), StringComparison.Ordinal);
        Assert.Equal("public words\n", await Text(server, "/a%20b.txt"));
        string[] urls = [.. Regex.Matches(page, "src=\"([^\"]+)\"").Select(match => match.Groups[1].Value)];
        Assert.Equal("<svg/>\n", await Text(server, urls[0]));

        string script = await Text(server, urls[1]);
        Assert.Contains("as passedOn", script, StringComparison.Ordinal);
        Assert.DoesNotContain("lazy words", script, StringComparison.Ordinal);
        Assert.Contains("lazy words", await Text(server, "/@weft/modules.js?want=src/lazy.ts"), StringComparison.Ordinal);
        Assert.Contains(
            "const count: number",
            await Text(server, "/@weft/" + script.Split("sourceMappingURL=")[^1].Trim()),
            StringComparison.Ordinal
        );
        Assert.Contains("lazy-names.ts", await Text(server, "/@weft/graph"), StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.NotFound, (await Get(server, "/missing.js")).StatusCode);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task No_request_names_another_file(bool previews)
    {
        await using LocalServer server = previews
            ? await LocalServer.PreviewAsync(new(), _project.PathOf("site/public"), null)
            : await Develop(new());
        string[] targets =
        [
            "/.env",
            "/.env?raw",
            "/src/unused.ts",
            "/../.env",
            "/%2e%2e/.env",
            "/..%2f.env",
            "/..%5c.env",
            "/../../beside.txt",
            "/" + _project.PathOf("beside.txt"),
            "/@weft/../.env",
            "/@weft/files/../../.env",
            "/@weft/entry.js?id=src/unused.ts",
            "/@weft/modules.js?want=.env&want=../beside.txt",
            "/@weft/source?path=.env",
        ];
        foreach (string target in targets)
            Assert.DoesNotContain("private", await (await Get(server, target)).Content.ReadAsStringAsync(), StringComparison.Ordinal);
        Assert.Equal("public words\n", await Text(server, "/a%20b.txt"));
    }

    [Theory]
    [InlineData("other.example", null, HttpStatusCode.Forbidden)]
    [InlineData("localhost.other.example", null, HttpStatusCode.Forbidden)]
    [InlineData("localhost:1", "http://other.example", HttpStatusCode.Forbidden)]
    [InlineData("localhost:1", "http://localhost:2", HttpStatusCode.Forbidden)]
    [InlineData("localhost:1", "null", HttpStatusCode.Forbidden)]
    [InlineData("localhost:1", "http://localhost:1", HttpStatusCode.OK)]
    [InlineData("app.localhost", null, HttpStatusCode.OK)]
    [InlineData("[::1]:1", null, HttpStatusCode.OK)]
    [InlineData("a.mine.test", null, HttpStatusCode.OK)]
    public async Task It_checks_Host_and_Origin(string host, string? origin, HttpStatusCode status)
    {
        await using LocalServer server = await LocalServer.PreviewAsync(
            new() { AllowedHosts = [".mine.test"] },
            _project.PathOf("site"),
            null
        );
        HttpResponseMessage answer = await Get(server, "/", ("Host", host), ("Origin", origin));
        Assert.Equal(status, answer.StatusCode);
        Assert.DoesNotContain(answer.Headers, header => header.Key.StartsWith("Access-Control", StringComparison.OrdinalIgnoreCase));
        Assert.Equal(status == HttpStatusCode.OK, answer.Headers.Contains("Cross-Origin-Resource-Policy"));
    }

    [Fact]
    public async Task The_socket_wants_the_token_and_its_own_origin()
    {
        await using LocalServer server = await Develop(new());
        string token = Regex.Match(await Text(server, "/@weft/entry.js"), "token: \"(\\w+)\"").Groups[1].Value;
        await Assert.ThrowsAsync<WebSocketException>(() => Connect(server, "/@weft/socket"));
        await Assert.ThrowsAsync<WebSocketException>(() => Connect(server, "/@weft/socket?token=wrong"));
        await Assert.ThrowsAsync<WebSocketException>(() => Connect(server, $"/@weft/socket?token={token}", "http://other.example"));
        using ClientWebSocket socket = await Connect(server, $"/@weft/socket?token={token}");
        Assert.Contains("connected", await Receive(socket), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_proxy_forwards_requests_and_WebSockets_and_says_when_it_cannot()
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        await using WebApplication backend = builder.Build();
        backend.UseWebSockets().Run(Echo);
        await backend.StartAsync();
        var proxies = new Dictionary<string, Uri> { ["/api"] = new(backend.Urls.First()) };
        await using LocalServer server = await LocalServer.PreviewAsync(new() { Proxies = proxies }, _project.PathOf("site"), null);

        using HttpResponseMessage answer = await _client.PostAsync(UrlOf(server, "/api/a%20b?q=1"), new StringContent("body"));
        Assert.Equal(
            (HttpStatusCode.Created, "POST /api/a%20b?q=1 text/plain; charset=utf-8 body"),
            (answer.StatusCode, await answer.Content.ReadAsStringAsync())
        );
        Assert.Equal(["a=1", "b=2"], answer.Headers.GetValues("Set-Cookie"));
        Assert.Equal(UrlOf(server, "/api/next").ToString(), answer.Headers.Location!.ToString());
        const string Escaped = "/api/100%2541/a%40b%2Bc%2Fd?q=%26";
        using var empty = new StringContent("");
        using HttpResponseMessage bare = await _client.PutAsync(UrlOf(server, Escaped), empty);
        Assert.Equal($"PUT {Escaped} text/plain; charset=utf-8 ", await bare.Content.ReadAsStringAsync());
        Assert.Contains("logo.svg", await Text(server, "/apiary"), StringComparison.Ordinal);
        using (ClientWebSocket socket = await Connect(server, "/api/socket"))
        {
            await socket.SendAsync("there and back"u8.ToArray(), WebSocketMessageType.Text, true, default);
            Assert.Equal("there and back", await Receive(socket));
        }
        Assert.Equal(HttpStatusCode.BadGateway, (await Get(server, "/api/drop")).StatusCode);
    }

    [Fact]
    public async Task A_preview_keeps_the_public_path()
    {
        _project.Build(_project.ForWeb() with { PublicPath = "/app/" });
        await using LocalServer server = await LocalServer.PreviewAsync(new(), _project.PathOf("dist"), "/app/");
        Assert.Equal("/app/", (await Get(server, "/")).Headers.Location!.ToString());
        string page = await Text(server, "/app/deep/link", accept: "text/html");
        HttpResponseMessage script = await Get(server, Regex.Match(page, "module\" src=\"([^\"]+)\"").Groups[1].Value);
        Assert.Equal("text/javascript", script.Content.Headers.ContentType!.MediaType);
    }

    [Fact]
    public void A_port_in_use_and_wrong_flags_are_explained()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        int port = ((IPEndPoint)taken.LocalEndpoint).Port;
        Assert.Equal(
            new ProcessResult(1, "", $"error: Port {port} is in use. Stop the server that has it, or choose another with --port.\n"),
            Tools.Cli(_project.PathOf("site"), ["dev", "--port", $"{port}"])
        );
        Assert.Equal(2, Tools.Cli(_project.Folder, ["dev"]).ExitCode);
        Assert.Contains(
            "/api=http://localhost:5000",
            Tools.Cli(_project.PathOf("site"), ["dev", "--proxy", "api=5000"]).Error,
            StringComparison.Ordinal
        );
        Assert.Contains("There is no folder dist", Tools.Cli(_project.Folder, ["preview"]).Error, StringComparison.Ordinal);
    }

    private static async Task Echo(HttpContext context)
    {
        HttpRequest request = context.Request;
        if (request.Path == "/api/drop")
        {
            context.Abort();
        }
        else if (context.WebSockets.IsWebSocketRequest)
        {
            using WebSocket socket = await context.WebSockets.AcceptWebSocketAsync();
            await socket.SendAsync(Encoding.UTF8.GetBytes(await Receive(socket)), WebSocketMessageType.Text, true, default);
            await Receive(socket);
        }
        else
        {
            using var body = new StreamReader(request.Body);
            context.Response.StatusCode = 201;
            context.Response.Headers.SetCookie = new(["a=1", "b=2"]);
            context.Response.Headers.Location = $"http://{request.Host}/api/next";
            await context.Response.WriteAsync(
                $"{request.Method} {context.Features.Get<IHttpRequestFeature>()!.RawTarget} {request.ContentType} {await body.ReadToEndAsync()}"
            );
        }
    }

    private static Uri UrlOf(LocalServer server, string target) =>
        new(
            server.Origin.Replace("localhost", "127.0.0.1") + target,
            new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true }
        );

    private static async Task<ClientWebSocket> Connect(LocalServer server, string target, string? origin = null)
    {
        var socket = new ClientWebSocket { Options = { Proxy = null } };
        socket.Options.SetRequestHeader("Origin", origin);
        await socket.ConnectAsync(new Uri(server.Origin.Replace("http://localhost", "ws://127.0.0.1") + target), default);
        return socket;
    }

    private static async Task<string> Receive(WebSocket socket)
    {
        var buffer = new byte[4096];
        return Encoding.UTF8.GetString(buffer, 0, (await socket.ReceiveAsync(buffer, default)).Count);
    }

    private Task<LocalServer> Develop(ServerOptions options) =>
        LocalServer.DevelopAsync(
            options,
            () => new() { WorkingDirectory = _project.PathOf("site"), Entries = ["index.html", "admin/index.html"] },
            [],
            _ => { }
        );

    private async Task<HttpResponseMessage> Get(LocalServer server, string target, params (string Name, string? Value)[] headers)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, UrlOf(server, target));
        foreach ((string name, string? value) in headers.Where(header => header.Value is not null))
            request.Headers.TryAddWithoutValidation(name, value);
        return await _client.SendAsync(request);
    }

    private async Task<string> Text(LocalServer server, string target, string? accept = null) =>
        await (await Get(server, target, ("Accept", accept))).EnsureSuccessStatusCode().Content.ReadAsStringAsync();
}
