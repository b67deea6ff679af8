using System.Buffers;
using System.IO.Compression;
using System.Net;
using System.Security.Authentication;

namespace Weft.Packages.Registry;

/// <summary>One thing to download. <paramref name="Subject"/> names it in messages.</summary>
internal sealed record Download(Uri Url, Uri Registry, string Subject)
{
    public bool IsJson { get; init; }

    /// <summary>The entity tag of the copy that is at hand.</summary>
    public string? KnownTag { get; init; }
}

/// <summary>Downloads a few things at a time, and tries again after a fault that may pass.</summary>
internal sealed class Downloader(NpmConfig config, bool isOffline) : IDisposable
{
    private const int MostRedirects = 10;

    private readonly Connections _connections = new(config);
    private readonly Credentials _credentials = new(config);
    private readonly SemaphoreSlim _slots = new(Math.Max(1, config.Number("maxsockets", 16)));
    private readonly int _retries = config.Number("fetch-retries", 4);
    private readonly int _shortestWait = config.Number("fetch-retry-mintimeout", 250);
    private readonly int _longestWait = config.Number("fetch-retry-maxtimeout", 60_000);
    private readonly int _longestSilence = config.Number("fetch-timeout", 60_000) is > 0 and var limit ? limit : Timeout.Infinite;

    public bool IsOffline => isOffline;

    /// <summary>
    /// Fills <paramref name="target"/>, and then asks <paramref name="check"/> what is wrong with it, since a body that was cut short can
    /// look complete. Gives the entity tag, and whether the copy at hand is still good.
    /// </summary>
    public async Task<(string? Tag, bool IsUnchanged)> Fetch(
        Download download,
        Stream target,
        Func<InstallException?> check,
        CancellationToken cancellation
    )
    {
        if (isOffline)
            throw new InstallException(InstallCodes.NotCached, $"{download.Subject} is not in the cache, and this install is offline.");
        for (int attempt = 0; ; attempt++)
        {
            InstallException? failure;
            TimeSpan? asked = null;
            await _slots.WaitAsync(cancellation);
            using var silence = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            try
            {
                silence.CancelAfter(_longestSilence);
                using HttpResponseMessage response = await Send(download, silence.Token);
                if (response.StatusCode == HttpStatusCode.NotModified && download.KnownTag is not null)
                    return (download.KnownTag, true);
                if (response.IsSuccessStatusCode)
                    await Copy(response, download, target, silence);
                failure = response.IsSuccessStatusCode ? check() : Explain(response, download);
                if (failure is null)
                    return (response.Headers.ETag?.ToString(), false);
                if (!MayPass(response.StatusCode, attempt))
                    throw failure;
                asked = response.Headers.RetryAfter?.Delta ?? (response.Headers.RetryAfter?.Date - DateTimeOffset.UtcNow);
            }
            catch (Exception error)
                when (error is HttpRequestException or IOException or InvalidDataException or OperationCanceledException)
            {
                cancellation.ThrowIfCancellationRequested();
                failure = Explain(error, download);
                if (error.InnerException is AuthenticationException)
                    throw failure;
            }
            finally
            {
                _slots.Release();
            }
            if (attempt >= _retries)
                throw failure;
            double wait = Math.Max(
                asked?.TotalMilliseconds ?? 0,
                _shortestWait * Math.Pow(2, attempt) * (1 + (Random.Shared.NextDouble() / 2))
            );
            await Task.Delay(TimeSpan.FromMilliseconds(Math.Min(wait, _longestWait)), cancellation);
        }
    }

    public void Dispose() => _connections.Dispose();

    /// <summary>A URL with neither its user nor its query, where credentials may be.</summary>
    public static string Show(Uri url) => $"{url.Scheme}://{url.Authority}{url.AbsolutePath}";

    /// <summary>A body that came whole and is wrong gets one more try.</summary>
    private static bool MayPass(HttpStatusCode status, int attempt) =>
        (int)status is 408 or 429 or >= 500 || ((int)status < 300 && attempt == 0);

    private async Task<HttpResponseMessage> Send(Download download, CancellationToken cancellation)
    {
        Uri url = download.Url;
        for (int redirects = 0; ; redirects++)
        {
            var request = new HttpRequestMessage(HttpMethod.Get, url)
            {
                Version = url.Scheme == "https" ? HttpVersion.Version20 : HttpVersion.Version11,
            };
            request.Headers.TryAddWithoutValidation("User-Agent", "weft");
            request.Headers.TryAddWithoutValidation("Accept", download.IsJson ? "application/json" : "*/*");
            if (download.IsJson)
                request.Headers.TryAddWithoutValidation("Accept-Encoding", "gzip");
            if (download.KnownTag is not null)
                request.Headers.TryAddWithoutValidation("If-None-Match", download.KnownTag);
            if (_credentials.For(url, download.Registry) is { } authorization)
                request.Headers.TryAddWithoutValidation("Authorization", authorization);
            HttpResponseMessage response = await _connections
                .For(url)
                .SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            if ((int)response.StatusCode is not (301 or 302 or 303 or 307 or 308) || response.Headers.Location is not { } next)
                return response;
            response.Dispose();
            next = new Uri(url, next);
            // A manifest has no hash, so it is only as safe as the line that it comes on.
            bool isAllowed = next.Scheme == "https" || (next.Scheme == "http" && (url.Scheme == "http" || !download.IsJson));
            if (redirects == MostRedirects || !isAllowed)
                throw Failed(download, isAllowed ? "it redirects without end" : $"it redirects to {Show(next)}, which is not secure");
            url = next;
        }
    }

    private async Task Copy(HttpResponseMessage response, Download download, Stream target, CancellationTokenSource silence)
    {
        if (target.Length > 0)
            target.SetLength(0);
        Stream raw = await response.Content.ReadAsStreamAsync(silence.Token);
        await using Stream body =
            download.IsJson && response.Content.Headers.ContentEncoding.Contains("gzip")
                ? new GZipStream(raw, CompressionMode.Decompress)
                : raw;
        using IMemoryOwner<byte> buffer = MemoryPool<byte>.Shared.Rent(1 << 17);
        for (int count; (count = await body.ReadAsync(buffer.Memory, silence.Token)) > 0; silence.CancelAfter(_longestSilence))
            target.Write(buffer.Memory.Span[..count]);
    }

    /// <summary>The server's own words are left out, since they may repeat what it was sent.</summary>
    private static InstallException Explain(HttpResponseMessage response, Download download)
    {
        Uri url = response.RequestMessage!.RequestUri!;
        bool hadCredentials = response.RequestMessage.Headers.NonValidated.Contains("Authorization");
        return (int)response.StatusCode switch
        {
            (401 or 403) and var status => new(
                InstallCodes.Refused,
                $"{url.Authority} refuses {download.Subject} ({status}). "
                    + (
                        hadCredentials
                            ? "The credentials in npm's settings are wrong, have expired, or do not cover it."
                            : $"No credentials are set for it: put \"//{url.Authority}/:_authToken=${{NPM_TOKEN}}\" in .npmrc, and set that variable."
                    )
            ),
            404 => new(
                InstallCodes.NotFound,
                $"{download.Subject} is not at {Show(download.Url)} (404). Check the name{(hadCredentials ? "" : "; a private package also needs credentials in .npmrc")}."
            ),
            429 => Failed(download, "the server has too many requests (429)"),
            407 => Failed(download, "the proxy wants a user and a password (407)"),
            var status => Failed(download, $"the server answers {status}"),
        };
    }

    private InstallException Explain(Exception error, Download download) =>
        Failed(
            download,
            error switch
            {
                OperationCanceledException => $"nothing came for {_longestSilence} ms",
                { InnerException: AuthenticationException } =>
                    "its certificate is not trusted. Name the authority's file as \"cafile\" in .npmrc",
                HttpIOException or HttpRequestException { HttpRequestError: HttpRequestError.ResponseEnded } => "the connection was cut",
                HttpRequestException { HttpRequestError: HttpRequestError.InvalidResponse } => "the answer is not HTTP",
                _ => error.GetBaseException().Message.TrimEnd('.'),
            }
        );

    private static InstallException Failed(Download download, string cause) =>
        new(InstallCodes.DownloadFailed, $"{download.Subject} cannot be fetched from {Show(download.Url)}: {cause}.");
}
