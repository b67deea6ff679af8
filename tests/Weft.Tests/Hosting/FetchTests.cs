using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Weft.Tests.Hosting;

/// <summary>Each test has a server of its own on loopback.</summary>
public sealed class FetchTests : IDisposable
{
    private readonly TcpListener _server = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<string> _paths = new();
    private readonly TaskCompletionSource _hungUp = new();

    public FetchTests()
    {
        _server.Start();
        _ = Task.Run(async () =>
        {
            while (true)
                _ = AnswerAsync(await _server.AcceptTcpClientAsync());
        });
    }

    public void Dispose() => _server.Dispose();

    [Fact]
    public async Task Nothing_is_fetched_until_it_is_allowed()
    {
        using Scripts scripts = With("export default await fetch(base).catch((error) => [error.name, error.cause.code]);", null);
        Assert.Equal("""["TypeError","ERR_ACCESS_DENIED"]""", await scripts.DefaultAsync());
        Assert.Empty(_paths);
    }

    [Fact]
    public async Task A_request_and_its_response_cross_whole()
    {
        using Scripts scripts = With(
            """
            const response = await fetch(new URL("/echo", base), { method: "PUT", headers: { "X-Name": "a" }, body: "x".repeat(200_000) });
            export default [response.status, response.ok, response.headers.get("x-seen"), (await response.text()).length, (await fetch(`${base}/none`)).status];
            """,
            _ => true
        );
        Assert.Equal("""[200,true,"PUT a text/plain;charset=UTF-8",200000,404]""", await scripts.DefaultAsync());
    }

    [Fact]
    public async Task A_URL_keeps_its_spelling()
    {
        using Scripts scripts = With("export default (await fetch(`${base}/e%7e/%41?q=%7e|#part`)).status;", _ => true);
        Assert.Equal("404", await scripts.DefaultAsync());
        Assert.Equal("/e%7e/%41?q=%7e|", Assert.Single(_paths));
    }

    [Fact]
    public async Task Each_redirect_must_be_allowed_too()
    {
        using Scripts scripts = With(
            """
            const followed = await fetch(`${base}/to/echo`, { method: "POST", body: "dropped" });
            export default [followed.redirected, followed.headers.get("x-seen"), (await fetch(`${base}/to/echo`, { redirect: "manual" })).status,
              await fetch(`${base}/to/private`).catch((error) => error.cause.code)];
            """,
            url => url.AbsolutePath != "/private"
        );
        Assert.Equal("""[true,"GET",302,"ERR_ACCESS_DENIED"]""", await scripts.DefaultAsync());
        Assert.DoesNotContain("/private", _paths);
    }

    [Fact]
    public async Task A_signal_ends_a_request_or_its_body_while_timers_run()
    {
        using Scripts scripts = With(
            """
            const controller = new AbortController();
            const body = (await fetch(`${base}/half`, { signal: controller.signal })).text();
            setTimeout(() => controller.abort(), 5);
            export default [await body.catch((error) => error.name), await fetch(`${base}/silent`, { signal: AbortSignal.timeout(20) }).catch((error) => error.name),
              await fetch(base, { signal: AbortSignal.abort("own") }).catch(String)];
            """,
            _ => true
        );
        Assert.Equal("""["AbortError","TimeoutError","own"]""", await scripts.DefaultAsync());
        await _hungUp.Task.WaitAsync(TimeSpan.FromMinutes(5));
    }

    private Scripts With(string code, Func<Uri, bool>? allow) =>
        new($"--- main.mjs\nconst base = 'http://{_server.LocalEndpoint}';\n{code}", options => options with { AllowFetch = allow });

    private async Task AnswerAsync(TcpClient client)
    {
        using var reader = new StreamReader(client.GetStream(), Encoding.Latin1);
        string[] request = (await reader.ReadLineAsync())!.Split(' ');
        Dictionary<string, string> headers = new(StringComparer.OrdinalIgnoreCase);
        while ((await reader.ReadLineAsync())?.Split(": ", 2) is [var name, var value])
            headers[name] = value;
        var body = new char[int.TryParse(headers.GetValueOrDefault("content-length"), out int length) ? length : 0];
        if (body.Length > 0)
            await reader.ReadBlockAsync(body);
        _paths.Enqueue(request[1]);
        string reply = request[1] switch
        {
            "/echo" =>
                $"200 OK\r\nX-Seen: {request[0]} {headers.GetValueOrDefault("x-name")} {headers.GetValueOrDefault("content-type")}\r\n\r\n{new string(body)}",
            "/half" => "200 OK\r\nContent-Length: 9\r\n\r\nhalf",
            ['/', 't', 'o', .. var target] => $"302 Found\r\nLocation: {target}\r\n\r\n",
            _ => "404 Not Found\r\n\r\n",
        };
        if (request[1] != "/silent")
            await client.GetStream().WriteAsync(Encoding.Latin1.GetBytes($"HTTP/1.0 {reply}"));
        if (request[1] is not ("/silent" or "/half"))
            return;
        await reader.ReadToEndAsync().ContinueWith(_ => _hungUp.TrySetResult(), TaskScheduler.Default);
    }
}
