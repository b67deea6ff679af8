using System.Net;
using Microsoft.AspNetCore.Http;

namespace Weft.AspNetCore;

/// <summary>Keeps other sites that are open in the developer's browser from reading the project.</summary>
internal sealed class RequestGuard(IReadOnlyCollection<string> allowedHosts, string howToAllow)
{
    /// <summary>Gives false after it has answered with a refusal.</summary>
    public async ValueTask<bool> AdmitAsync(HttpContext context)
    {
        if (RefusalOf(context.Request) is { } refusal)
        {
            await Replies.TextAsync(context, StatusCodes.Status403Forbidden, refusal);
            return false;
        }
        context.Response.Headers["Cross-Origin-Resource-Policy"] = "same-origin";
        return true;
    }

    private string? RefusalOf(HttpRequest request)
    {
        // Another site can point its own name at this machine, but neither an address nor "localhost".
        string host = request.Host.Host;
        if (!IPAddress.TryParse(host, out _) && !Matches(".localhost", host) && !IsListed(host))
            return $"The host \"{host}\" is not allowed. {howToAllow}";
        string origin = request.Headers.Origin.ToString();
        bool isOwn =
            origin.Length == 0
            || origin.Split("://", 2)[^1].Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)
            || IsThroughTunnel(origin, host);
        return isOwn ? null : "Pages of another origin may not use this server.";
    }

    /// <summary>A tunnel may put its own Host in place of the allowed name that the page has.</summary>
    private bool IsThroughTunnel(string origin, string host) =>
        !IsListed(host) && Uri.TryCreate(origin, UriKind.Absolute, out Uri? url) && IsListed(url.Host) && !url.IsLoopback;

    private bool IsListed(string host) => allowedHosts.Any(allowed => Matches(allowed, host));

    /// <summary>A name that starts with a dot also stands for all that are under it.</summary>
    private static bool Matches(string allowed, string host) =>
        allowed is ['.', ..]
            ? $".{host}".EndsWith(allowed, StringComparison.OrdinalIgnoreCase)
            : host.Equals(allowed, StringComparison.OrdinalIgnoreCase);
}
