using Weft.Hosting.Compiling;

namespace Weft.Hosting.Globals;

/// <summary>One request of a script's, with no redirect followed.</summary>
internal sealed record FetchRequest(string Url, string Method, byte[]? Body, List<KeyValuePair<string, string>> Headers);

internal sealed record ResponseHead(int Status, string StatusText, List<KeyValuePair<string, string>> Headers);

/// <summary>Turns what <c>fetch</c> asks for into .NET's messages, and back.</summary>
internal static class HttpMessages
{
    public static List<KeyValuePair<string, string>> HeadersOf(HttpResponseMessage response) =>
        [
            .. response
                .Headers.NonValidated.Concat(response.Content.Headers.NonValidated)
                .SelectMany(header => header.Value.Select(value => KeyValuePair.Create(header.Key, value))),
        ];

    public static HttpRequestMessage MessageOf(FetchRequest request, Uri allowed)
    {
        var message = new HttpRequestMessage(new HttpMethod(request.Method), AsWritten(request.Url, allowed));
        if (request.Body is { } body)
            message.Content = new ByteArrayContent(body);
        foreach ((string name, string value) in request.Headers)
        {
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

    public static HttpResponseMessage FromDataUrl(string url)
    {
        var response = new HttpResponseMessage { Content = new ByteArrayContent(DataUrls.ContentOf(url)) };
        string type = url["data:".Length..url.IndexOf(',', StringComparison.Ordinal)]
            .Replace(";base64", "", StringComparison.OrdinalIgnoreCase);
        response.Content.Headers.TryAddWithoutValidation("content-type", type.Length > 0 ? type : "text/plain;charset=US-ASCII");
        return response;
    }
}
