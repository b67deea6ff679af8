using System.Text;

namespace Weft.Packages.Registry;

/// <summary>Chooses what a request may prove itself with. Each credential is tied to one host and port, and goes to no other.</summary>
internal sealed class Credentials(NpmConfig config)
{
    /// <summary>The value of the Authorization header for a URL that is asked for on behalf of a package of <paramref name="registry"/>.</summary>
    public string? For(Uri url, Uri registry)
    {
        if (url.UserInfo.Length > 0)
            return Basic(Uri.UnescapeDataString(url.UserInfo));
        // A lock file or a redirect must not be able to move a token to an open line.
        if (url.Scheme == "http" && !config.Registries.Any(known => HasOrigin(url, known)))
            return null;
        return Configured(url) ?? (HasOrigin(url, registry) ? Configured(registry) ?? InUrl(registry) : null);
    }

    /// <summary>The start of the keys that could hold a setting for a URL, as in <c>//host/path/:_authToken</c>, longest first.</summary>
    public static IEnumerable<string> PrefixesOf(Uri url)
    {
        for (string path = url.AbsolutePath; ; path = path.EndsWith('/') ? path[..^1] : path[..(path.LastIndexOf('/') + 1)])
        {
            yield return $"//{url.Authority}{path}:";
            if (url.IsDefaultPort)
                yield return $"//{url.Authority}:{url.Port}{path}:";
            if (path.Length == 0)
                yield break;
        }
    }

    private static bool HasOrigin(Uri url, Uri other) => url.Scheme == other.Scheme && url.Authority == other.Authority;

    private static string? InUrl(Uri url) => url.UserInfo.Length > 0 ? Basic(Uri.UnescapeDataString(url.UserInfo)) : null;

    private static string Basic(string pair) =>
        "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes(pair.Contains(':') ? pair : pair + ":"));

    private string? Configured(Uri url)
    {
        foreach (string prefix in PrefixesOf(url))
        {
            if (Secret(prefix + "_authToken") is { } token)
                return "Bearer " + token;
            if (Secret(prefix + "_auth") is { } pair)
                return "Basic " + pair;
            if (config[prefix + "username"] is { } user && Secret(prefix + "_password") is { } password)
            {
                byte[] bytes = new byte[password.Length];
                return Convert.TryFromBase64String(password, bytes, out int length)
                    ? Basic($"{user}:{Encoding.UTF8.GetString(bytes, 0, length)}")
                    : throw new InstallException(InstallCodes.InvalidConfig, $"npm's setting \"{prefix}_password\" must be in base 64.");
            }
        }
        return null;
    }

    /// <summary>One whose variable is not set counts as missing, so that public packages still come.</summary>
    private string? Secret(string key) =>
        config[key]?.Trim() is not { } value || value.Contains("${", StringComparison.Ordinal) ? null
        : value.All(c => c is >= ' ' and <= '~') ? value
        : throw new InstallException(InstallCodes.InvalidConfig, $"npm's setting \"{key}\" holds a character that cannot be sent.");
}
