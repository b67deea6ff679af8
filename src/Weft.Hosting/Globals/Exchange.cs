using System.Net;

namespace Weft.Hosting.Globals;

/// <summary>One request and its response.</summary>
internal interface IExchange : IDisposable
{
    Task<ResponseHead> SendAsync(FetchRequest request);

    /// <summary>The next piece of the body, which is good until the next read; empty at the end.</summary>
    Task<ReadOnlyMemory<byte>> ReadAsync();
}

/// <summary>
/// A request's connection. It is let go at the body's end, on abort, when the host stops, or when the script has dropped the response.
/// </summary>
internal sealed class Exchange : IExchange
{
    private const int ChunkSize = 1 << 16;

    /// <summary>All hosts share its connections, so it keeps no cookies.</summary>
    private static readonly HttpClient Shared = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            AutomaticDecompression = DecompressionMethods.All,
            PooledConnectionLifetime = TimeSpan.FromMinutes(2),
            RequestHeaderEncodingSelector = static (_, _) => System.Text.Encoding.Latin1,
        }
    )
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };

    private readonly ModuleHostOptions _options;
    private readonly CancellationTokenSource _closed = new();
    private readonly CancellationTokenRegistration _stopping;
    private byte[]? _buffer;

    public Exchange(ModuleHostOptions options, CancellationToken stopping)
    {
        _options = options;
        _stopping = stopping.UnsafeRegister(
            static exchange => (((WeakReference)exchange!).Target as Exchange)?.Dispose(),
            new WeakReference(this)
        );
    }

    ~Exchange() => Close();

    private HttpResponseMessage? Response { get; set; }

    private CancellationToken Token => _closed.Token;

    public async Task<ResponseHead> SendAsync(FetchRequest request)
    {
        HttpResponseMessage response = await RespondAsync(request).ConfigureAwait(false);
        return new ResponseHead((int)response.StatusCode, response.ReasonPhrase ?? "", HttpMessages.HeadersOf(response));
    }

    private async Task<HttpResponseMessage> RespondAsync(FetchRequest request)
    {
        try
        {
            string text = request.Url;
            if (text.StartsWith("data:", StringComparison.Ordinal))
                return Response = HttpMessages.FromDataUrl(text);
            if (!Uri.TryCreate(text, UriKind.Absolute, out Uri? url) || url.Scheme is not ("http" or "https"))
            {
                throw new NotSupportedException("Only http:, https: and data: URLs can be fetched");
            }
            if (_options.AllowFetch?.Invoke(url) != true)
            {
                throw new UnauthorizedAccessException($"This host may not reach {url.GetLeftPart(UriPartial.Authority)}");
            }
            HttpClient client = _options.HttpClient ?? Shared;
            return Response = await client
                .SendAsync(HttpMessages.MessageOf(request, url), HttpCompletionOption.ResponseHeadersRead, Token)
                .ConfigureAwait(false);
        }
        catch (Exception)
        {
            Dispose();
            throw;
        }
    }

    public async Task<ReadOnlyMemory<byte>> ReadAsync()
    {
        Stream body = await Response!.Content.ReadAsStreamAsync(Token).ConfigureAwait(false);
        _buffer ??= new byte[Math.Clamp(Response.Content.Headers.ContentLength ?? ChunkSize, 1, ChunkSize)];
        return _buffer.AsMemory(0, await body.ReadAsync(_buffer, Token).ConfigureAwait(false));
    }

    public void Dispose()
    {
        Close();
        GC.SuppressFinalize(this);
    }

    private void Close()
    {
        _stopping.Unregister();
        _closed.Cancel();
        Response?.Dispose();
    }
}
