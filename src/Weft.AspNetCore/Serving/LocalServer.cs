using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Weft.Developing;

namespace Weft.AspNetCore;

/// <summary>Where a server listens, and what it passes on.</summary>
internal sealed record ServerOptions
{
    /// <summary>0 takes any that is free.</summary>
    public int Port { get; init; }

    /// <summary>An address, or a name of this machine; null for loopback.</summary>
    public string? Host { get; init; }

    public IReadOnlyList<string> AllowedHosts { get; init; } = [];

    public IReadOnlyDictionary<string, Uri> Proxies { get; init; } = new Dictionary<string, Uri>();

    /// <summary>Gets a line for each thing that happens.</summary>
    public Action<string> Say { get; init; } = _ => { };
}

/// <summary>The server of <c>weft dev</c> and <c>weft preview</c>. It stops on Ctrl+C.</summary>
internal sealed class LocalServer : IAsyncDisposable
{
    private readonly WebApplication _app;
    private readonly ServerOptions _options;
    private readonly List<Proxy> _proxies;
    private DevSession? _session;

    private LocalServer(ServerOptions options)
    {
        // Any other builder would read the appsettings.json of the user's project.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Listen(kestrel, options));
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(1));
        (_app, _options) = (builder.Build(), options);
        _proxies =
        [
            .. options.Proxies.OrderByDescending(each => each.Key.Length).Select(each => new Proxy(each.Key, each.Value, options.Say)),
        ];
    }

    /// <summary>The URL of the site, with no last slash.</summary>
    public string Origin =>
        $"http://{(_options.Host is null or "0.0.0.0" or "::" ? "localhost" : new HostString(_options.Host).Host)}:{new Uri(_app.Urls.First()).Port}";

    /// <summary>The path of the site, from one slash to another.</summary>
    public string Root
    {
        get => _session?.Site.Urls.Root ?? field;
        private init;
    } = "/";

    /// <summary>Ends when the program has first been read.</summary>
    public Task Ready => _session?.Ready ?? Task.CompletedTask;

    /// <exception cref="IOException">It cannot listen.</exception>
    public static Task<LocalServer> DevelopAsync(
        ServerOptions options,
        Func<BuildOptions> readOptions,
        IReadOnlyList<string> configFiles,
        Action<IReadOnlyList<Diagnostic>> report
    )
    {
        var server = new LocalServer(options);
        var settings = new DevSettings(readOptions)
        {
            ConfigFiles = configFiles,
            Report = report,
            Say = options.Say,
        };
        DevSession session = server._session = new DevSession(settings);
        var endpoints = new DevEndpoints(session, server._app.Lifetime.ApplicationStopping);
        return server.StartAsync(
            (context, path) =>
                path.StartsWith(DevUrls.Folder, StringComparison.Ordinal)
                    ? endpoints.AnswerAsync(context, path[DevUrls.Folder.Length..])
                    : AnswerFromProjectAsync(context, path, session)
        );
    }

    /// <exception cref="IOException">It cannot listen.</exception>
    public static Task<LocalServer> PreviewAsync(ServerOptions options, string folder, string? publicPath) =>
        new LocalServer(options) { Root = DevUrls.RootOf(publicPath) }.StartAsync(
            (context, path) =>
                DevPages
                    .NamedBy(path)
                    .Concat(Replies.WantsPage(context.Request) ? DevPages.Above(path) : [])
                    .Select(name => Replies.FileIn(folder, name))
                    .FirstOrDefault(file => file is not null)
                    is { } found
                    ? Replies.DiskFileAsync(context, found)
                    : Replies.NotFoundAsync(context)
        );

    public Task WaitForStopAsync() => _app.WaitForShutdownAsync();

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync();
        await _app.DisposeAsync();
        _proxies.ForEach(proxy => proxy.Dispose());
        _session?.Dispose();
    }

    private static void Listen(KestrelServerOptions kestrel, ServerOptions options)
    {
        (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (false, null);
        // All servers on localhost share their cookies.
        kestrel.Limits.MaxRequestHeadersTotalSize = 1 << 17;
        if (options.Host is not (null or "localhost"))
            kestrel.Listen(
                IPAddress.TryParse(options.Host, out IPAddress? address) ? address : Dns.GetHostAddresses(options.Host)[0],
                options.Port
            );
        else if (options.Port == 0)
            kestrel.Listen(IPAddress.Loopback, 0);
        else
            kestrel.ListenLocalhost(options.Port);
    }

    private static Task AnswerFromProjectAsync(HttpContext context, string path, DevSession session)
    {
        if (session.Site.FindPage(path, isRoute: false) is { } page)
            return Replies.FileAsync(context, page);
        string? folder = session.Program?.Site.PublicFolder;
        if (DevPages.NamedBy(path).Select(name => Replies.FileIn(folder, name)).FirstOrDefault(found => found is not null) is { } file)
        {
            session.Site.WatchPublicFile(file, context.Request.Path.ToUriComponent());
            return Replies.DiskFileAsync(context, file);
        }
        return Replies.WantsPage(context.Request)
            ? Replies.FileAsync(context, session.Site.FindPage(path, isRoute: true)!)
            : Replies.NotFoundAsync(context);
    }

    /// <summary><paramref name="answer"/> gets the decoded path from the site's root.</summary>
    private async Task<LocalServer> StartAsync(Func<HttpContext, string, Task> answer)
    {
        var guard = new RequestGuard(
            [.. _options.AllowedHosts, .. Uri.CheckHostName(_options.Host) == UriHostNameType.Dns ? [_options.Host!] : (string[])[]],
            "If it is yours, add it with --allowed-hosts."
        );
        _app.UseWebSockets();
        ((IApplicationBuilder)_app).Run(async context =>
        {
            if (await guard.AdmitAsync(context))
                await RouteAsync(context, answer);
        });
        try
        {
            await _app.StartAsync();
            return this;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await DisposeAsync();
            throw new IOException(
                error.InnerException is AddressInUseException
                    ? $"Port {_options.Port} is in use. Stop the server that has it, or choose another with --port."
                    : $"The server cannot listen on {_options.Host ?? "localhost"}, port {_options.Port}: {error.GetBaseException().Message}."
            );
        }
    }

    private async Task RouteAsync(HttpContext context, Func<HttpContext, string, Task> answer)
    {
        await Ready;
        (string path, string root) = (context.Request.Path.Value ?? "/", Uri.UnescapeDataString(Root));
        bool isOwn = path.StartsWith(root + DevUrls.Folder, StringComparison.Ordinal);
        if (!isOwn && _proxies.Find(each => each.Covers(context.Request)) is { } proxy)
            await proxy.ForwardAsync(context, _app.Lifetime.ApplicationStopping);
        else if (!Replies.IsRead(context.Request))
            await Replies.TextAsync(
                context,
                StatusCodes.Status405MethodNotAllowed,
                "Only GET and HEAD are answered. --proxy forwards the others."
            );
        else if (path.StartsWith(root, StringComparison.Ordinal))
            await answer(context, path[root.Length..]);
        else if (path == "/" || path + "/" == root)
            context.Response.Redirect(Root);
        else
            await Replies.NotFoundAsync(context);
    }
}
