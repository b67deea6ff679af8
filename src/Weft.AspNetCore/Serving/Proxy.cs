using System.Net;
using System.Net.Security;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Primitives;

namespace Weft.AspNetCore;

/// <summary>Forwards the requests under one path to another server, WebSockets too.</summary>
internal sealed class Proxy(string prefix, Uri target, Action<string> say) : IDisposable
{
    /// <summary>The headers that are about one connection: https://www.rfc-editor.org/rfc/rfc9110#section-7.6.1</summary>
    private static readonly HashSet<string> OwnHeaders = new(StringComparer.OrdinalIgnoreCase)
    {
        "Connection",
        "Expect",
        "Host",
        "Keep-Alive",
        "Proxy-Authorization",
        "Proxy-Connection",
        "TE",
        "Transfer-Encoding",
        "Upgrade",
    };

    private readonly HttpMessageInvoker _client = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = false,
            // A server on this machine has a development certificate, which the system may not trust.
            SslOptions = { RemoteCertificateValidationCallback = (_, _, _, errors) => errors == SslPolicyErrors.None || target.IsLoopback },
        }
    );

    public bool Covers(HttpRequest request) => request.Path.StartsWithSegments(prefix.TrimEnd('/'), StringComparison.Ordinal);

    public async Task ForwardAsync(HttpContext context, CancellationToken stopping)
    {
        using var over = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
        IHttpUpgradeFeature? upgrade = context.Features.Get<IHttpUpgradeFeature>() is { IsUpgradableRequest: true } feature
            ? feature
            : null;
        try
        {
            using HttpRequestMessage request = RequestFor(context, upgrade is not null);
            using HttpResponseMessage answer = await _client.SendAsync(request, over.Token);
            CopyHead(answer, context);
            await using Stream theirs = await answer.Content.ReadAsStreamAsync(over.Token);
            if (answer.StatusCode != HttpStatusCode.SwitchingProtocols || upgrade is null)
            {
                await context.Response.Body.FlushAsync(over.Token);
                await theirs.CopyToAsync(context.Response.Body, over.Token);
                return;
            }
            context.Response.Headers.Upgrade = answer.Headers.Upgrade.ToString();
            await using Stream ours = await upgrade.UpgradeAsync();
            Task[] sides = [ours.CopyToAsync(theirs, over.Token), theirs.CopyToAsync(ours, over.Token)];
            await Task.WhenAny(sides);
            await over.CancelAsync();
            await Task.WhenAll(sides).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        catch (Exception error) when (error is HttpRequestException or IOException or OperationCanceledException)
        {
            if (context.Response.HasStarted || over.IsCancellationRequested)
            {
                context.Abort();
                return;
            }
            string message = $"{context.Request.Path} could not be forwarded to {target}: {error.Message}";
            say(message);
            context.Response.Clear();
            await Replies.TextAsync(context, StatusCodes.Status502BadGateway, message);
        }
    }

    public void Dispose() => _client.Dispose();

    /// <summary>Keeps the escapes as they were sent: the decoded path cannot tell <c>%2541</c> from <c>%41</c>.</summary>
    private static string PathAndQueryOf(HttpContext context) =>
        context.Features.Get<IHttpRequestFeature>()?.RawTarget is ['/', ..] sent
            ? new Uri("http://localhost" + sent.Replace("\\", "%5C", StringComparison.Ordinal)).PathAndQuery
            : context.Request.Path.ToUriComponent() + context.Request.QueryString;

    private HttpRequestMessage RequestFor(HttpContext context, bool isUpgrade)
    {
        HttpRequest given = context.Request;
        var url = new Uri(target.GetLeftPart(UriPartial.Path).TrimEnd('/') + PathAndQueryOf(context));
        var request = new HttpRequestMessage(HttpMethod.Parse(given.Method), url);
        if (context.Features.Get<IHttpRequestBodyDetectionFeature>()?.CanHaveBody == true && !isUpgrade)
            request.Content = new StreamContent(given.Body);
        else if (given.ContentType is not null && !isUpgrade)
            request.Content = new ByteArrayContent([]); // Only content can carry the header.
        foreach ((string name, StringValues values) in given.Headers.Where(header => !OwnHeaders.Contains(header.Key)))
        {
            if (!request.Headers.TryAddWithoutValidation(name, (IEnumerable<string?>)values))
                request.Content?.Headers.TryAddWithoutValidation(name, (IEnumerable<string?>)values);
        }
        request.Headers.TryAddWithoutValidation("X-Forwarded-Host", given.Host.Value);
        request.Headers.TryAddWithoutValidation("X-Forwarded-Proto", given.Scheme);
        if (isUpgrade)
        {
            request.Headers.TryAddWithoutValidation("Connection", "Upgrade");
            request.Headers.TryAddWithoutValidation("Upgrade", given.Headers.Upgrade.ToString());
        }
        return request;
    }

    private void CopyHead(HttpResponseMessage answer, HttpContext context)
    {
        context.Response.StatusCode = (int)answer.StatusCode;
        foreach ((string name, var values) in answer.Headers.NonValidated.Concat(answer.Content.Headers.NonValidated))
        {
            if (!OwnHeaders.Contains(name))
                context.Response.Headers[name] = values.ToArray();
        }
        // A redirect within the other server must not take the browser away from this one.
        string start = target.GetLeftPart(UriPartial.Path).TrimEnd('/') + "/";
        if (
            context.Response.Headers.Location.ToString() is var location
            && location.StartsWith(start + prefix.Trim('/'), StringComparison.Ordinal)
        )
            context.Response.Headers.Location = $"{context.Request.Scheme}://{context.Request.Host}/{location[start.Length..]}";
    }
}
