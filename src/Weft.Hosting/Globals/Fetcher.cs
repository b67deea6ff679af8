using System.Net;
using System.Net.Http.Headers;
using System.Net.Sockets;
using Jint;
using Jint.Native;
using Jint.Native.Object;
using Weft.Hosting.Compiling;
using Weft.Hosting.Running;

namespace Weft.Hosting.Globals;

/// <summary>
/// Sends one HTTP request for <c>fetch</c>. Redirects come back to fetch.js, so each one passes the application's check again.
/// </summary>
internal sealed class Fetcher(ScriptRealm realm)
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

    /// <summary>Gives a promise of the response's head, and the function that ends the exchange.</summary>
    public JsValue Start(ObjectInstance request)
    {
        var exchange = new Exchange(realm.Supervisor.Stopping);
        Task<HttpResponseMessage> response = SendAsync(request, exchange);
        return realm.NewObject(
            ("head", realm.PromiseOf(response, head => Describe(head, exchange), Explain)),
            ("close", realm.Procedure("close", _ => exchange.Dispose()))
        );
    }

    private static HttpRequestMessage MessageOf(ObjectInstance request, Uri url)
    {
        var message = new HttpRequestMessage(new HttpMethod(request.Get("method").ToString()), url);
        if (request.Get("body") is JsTypedArray body)
            message.Content = new ByteArrayContent(body.AsUint8Array());
        foreach (JsValue pair in request.Get("headers").AsArray())
        {
            (string name, string value) = (pair.Get(0).ToString(), pair.Get(1).ToString());
            // These say where the request goes and where it ends, which is not the script's to choose.
            if (
                name.ToLowerInvariant() is "host" or "content-length" or "transfer-encoding" or "connection" or "upgrade"
                || value.AsSpan().ContainsAny('\r', '\n', '\0')
            )
            {
                continue;
            }
            if (!message.Headers.TryAddWithoutValidation(name, value))
                (message.Content ??= new ByteArrayContent([])).Headers.TryAddWithoutValidation(name, value);
        }
        return message;
    }

    /// <summary>Uri respells escapes, which breaks a signed URL. The spelling is only kept where it means what was allowed.</summary>
    private static Uri AsWritten(string text, Uri allowed) =>
        !text.AsSpan().ContainsAnyExceptInRange('!', '~')
        && Uri.TryCreate(
            text.Split('#')[0],
            new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true },
            out Uri? written
        )
        && Uri.UnescapeDataString(written.PathAndQuery) == Uri.UnescapeDataString(allowed.PathAndQuery)
            ? written
            : allowed;

    private static HttpResponseMessage FromDataUrl(string url)
    {
        var response = new HttpResponseMessage { Content = new ByteArrayContent(DataUrls.ContentOf(url)) };
        string type = url["data:".Length..url.IndexOf(',', StringComparison.Ordinal)]
            .Replace(";base64", "", StringComparison.OrdinalIgnoreCase);
        response.Content.Headers.TryAddWithoutValidation("content-type", type.Length > 0 ? type : "text/plain;charset=US-ASCII");
        return response;
    }

    private async Task<HttpResponseMessage> SendAsync(ObjectInstance request, Exchange exchange)
    {
        try
        {
            string text = request.Get("url").ToString();
            if (text.StartsWith("data:", StringComparison.Ordinal))
                return exchange.Response = FromDataUrl(text);
            if (!Uri.TryCreate(text, UriKind.Absolute, out Uri? url) || url.Scheme is not ("http" or "https"))
            {
                throw new NotSupportedException("Only http:, https: and data: URLs can be fetched");
            }
            if (realm.Options.AllowFetch?.Invoke(url) != true)
            {
                throw new UnauthorizedAccessException($"This host may not reach {url.GetLeftPart(UriPartial.Authority)}");
            }
            HttpClient client = realm.Options.HttpClient ?? Shared;
            return exchange.Response = await client
                .SendAsync(MessageOf(request, AsWritten(text, url)), HttpCompletionOption.ResponseHeadersRead, exchange.Token)
                .ConfigureAwait(false);
        }
        catch (Exception)
        {
            exchange.Dispose();
            throw;
        }
    }

    private JsObject Describe(HttpResponseMessage response, Exchange exchange)
    {
        IEnumerable<KeyValuePair<string, HeaderStringValues>> headers =
        [
            .. response.Headers.NonValidated,
            .. response.Content.Headers.NonValidated,
        ];
        return realm.NewObject(
            ("status", (int)response.StatusCode),
            ("statusText", response.ReasonPhrase ?? ""),
            ("headers", realm.NewArray(headers.SelectMany(header => header.Value.Select(value => realm.NewArray([header.Key, value]))))),
            (
                "read",
                realm.Function("read", _ =>
                    realm.PromiseOf(
                        exchange.ReadAsync(),
                        chunk => chunk.IsEmpty ? JsValue.Undefined : realm.Engine.Intrinsics.Uint8Array.Construct(chunk.Span),
                        Explain
                    )
                )
            )
        );
    }

    private JsValue Explain(Exception error)
    {
        string? code =
            error is UnauthorizedAccessException
                ? "ERR_ACCESS_DENIED"
                : (error.InnerException as SocketException)?.SocketErrorCode switch
                {
                    SocketError.ConnectionRefused => "ECONNREFUSED",
                    SocketError.ConnectionReset => "ECONNRESET",
                    SocketError.HostNotFound or SocketError.TryAgain => "ENOTFOUND",
                    SocketError.TimedOut => "ETIMEDOUT",
                    _ => null,
                };
        // Node's message is bare, but a refusal is no accident of the network, and should say what it is.
        ObjectInstance failure = realm.Errors.Create(
            "TypeError",
            error is UnauthorizedAccessException ? $"fetch failed: {error.Message}" : "fetch failed"
        );
        failure.DefineOwnProperty(
            "cause",
            new Jint.Runtime.Descriptors.PropertyDescriptor(
                realm.Errors.Create("Error", error.GetBaseException().Message, code),
                true,
                false,
                true
            )
        );
        return failure;
    }

    /// <summary>
    /// A request's connection. It is let go at the body's end, on abort, when the host stops, or when the script has dropped the response.
    /// </summary>
    private sealed class Exchange : IDisposable
    {
        private readonly CancellationTokenSource _closed = new();
        private readonly CancellationTokenRegistration _stopping;
        private byte[]? _buffer;

        public Exchange(CancellationToken stopping) =>
            _stopping = stopping.UnsafeRegister(
                static exchange => (((WeakReference)exchange!).Target as Exchange)?.Dispose(),
                new WeakReference(this)
            );

        ~Exchange() => Close();

        public HttpResponseMessage? Response { get; set; }

        public CancellationToken Token => _closed.Token;

        /// <summary>The next piece of the body, which is good until the next read; empty at the end.</summary>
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
}
