namespace Weft.Resolution;

/// <summary>Which URLs something can be expected to load at run time.</summary>
internal static class UrlSchemes
{
    /// <summary>The scheme of a URL that nothing on the platform loads, as in <c>virtual:pwa-register</c>; otherwise null.</summary>
    public static string? UnknownIn(string url, Platform platform) =>
        url.StartsWith("//", StringComparison.Ordinal)
            ? null
            : url[..url.IndexOf(':', StringComparison.Ordinal)].ToLowerInvariant() switch
            {
                "http" or "https" or "data" or "blob" or "node" => null,
                "chrome-extension" or "moz-extension" or "safari-web-extension" when platform == Platform.Browser => null,
                // These belong to Deno, Bun and Workers, which are what "neutral" is for.
                "npm" or "jsr" or "bun" or "cloudflare" when platform == Platform.Neutral => null,
                var other => other,
            };
}
