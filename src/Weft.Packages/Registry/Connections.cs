using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Weft.Packages.Registry;

/// <summary>An HTTP client for each server, with the proxy and the certificates that npm would use for it.</summary>
internal sealed class Connections(NpmConfig config) : IDisposable
{
    private readonly ConcurrentDictionary<string, Lazy<HttpClient>> _clients = [];

    public HttpClient For(Uri url)
    {
        string? identity = Credentials.PrefixesOf(url).FirstOrDefault(prefix => config[prefix + "certfile"] is not null);
        return _clients.GetOrAdd($"{url.Scheme} {url.Authority} {identity}", _ => new(() => Open(url, identity))).Value;
    }

    public void Dispose()
    {
        foreach (Lazy<HttpClient> client in _clients.Values.Where(client => client.IsValueCreated))
            client.Value.Dispose();
    }

    private HttpClient Open(Uri url, string? identity)
    {
        WebProxy? proxy = ProxyFor(url);
        var handler = new SocketsHttpHandler
        {
            // Each step of a redirect gets the credentials of its own host.
            AllowAutoRedirect = false,
            UseCookies = false,
            AutomaticDecompression = DecompressionMethods.None,
            UseProxy = proxy is not null,
            Proxy = proxy,
        };
        try
        {
            if (url.Scheme == "https")
                handler.SslOptions = SecurityOf(identity);
        }
        catch (Exception error) when (error is CryptographicException or IOException or UnauthorizedAccessException)
        {
            throw new InstallException(InstallCodes.InvalidConfig, $"A certificate in npm's settings cannot be read: {error.Message}");
        }
        return new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
    }

    private WebProxy? ProxyFor(Uri url)
    {
        string? Variable(string name) => config.Variable(name) ?? config.Variable(name.ToUpperInvariant());
        string? address = config["https-proxy"]
            ?? config["proxy"]
            ?? Variable("https_proxy")
            ?? (url.Scheme == "http" ? Variable("http_proxy") : null);
        string exempt = config["noproxy"] is null ? Variable("no_proxy") ?? "" : string.Join(',', config.All("noproxy"));
        if (address is null or "false" || exempt.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries).Any(domain => IsIn(url, domain)))
            return null;
        if (
            !Uri.TryCreate(
                address.Contains("://", StringComparison.Ordinal) ? address : "http://" + address,
                UriKind.Absolute,
                out Uri? proxy
            ) || proxy.Scheme is not ("http" or "https" or "socks4" or "socks4a" or "socks5")
        )
            throw new InstallException(InstallCodes.InvalidConfig, "The address of the proxy is not an http, https or socks URL.");
        string[] user = [.. proxy.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString), ""];
        return new WebProxy($"{proxy.Scheme}://{proxy.Authority}")
        {
            Credentials = proxy.UserInfo.Length > 0 ? new NetworkCredential(user[0], user[1]) : CredentialCache.DefaultCredentials,
        };
    }

    private static bool IsIn(Uri url, string domain) =>
        domain == "*"
        || ((string[])[url.Host, url.Authority]).Any(host =>
            ("." + host).EndsWith("." + domain.TrimStart('*', '.'), StringComparison.OrdinalIgnoreCase)
        );

    private SslClientAuthenticationOptions SecurityOf(string? identity)
    {
        var options = new SslClientAuthenticationOptions { CertificateRevocationCheckMode = X509RevocationMode.NoCheck };
        string own = config.PathOf("cafile") is { } file
            ? File.ReadAllText(file)
            : string.Join('\n', config.All("ca")).Replace("\\n", "\n");
        if (!config.IsOn("strict-ssl", byDefault: true))
        {
#pragma warning disable CA5359 // The user's .npmrc asks for it.
            options.RemoteCertificateValidationCallback = (_, _, _, _) => true;
#pragma warning restore CA5359
        }
        else if (own is not ("" or "null"))
        {
            options.CertificateChainPolicy = Trusting(own);
        }
        else if (config.Variable("NODE_EXTRA_CA_CERTS") is { } extra && File.Exists(extra))
        {
            options.RemoteCertificateValidationCallback = (_, certificate, chain, errors) =>
                errors == SslPolicyErrors.None
                || (errors == SslPolicyErrors.RemoteCertificateChainErrors && IsSignedBy(extra, (X509Certificate2)certificate!, chain!));
        }
        if (identity is not null)
        {
            using var pair = X509Certificate2.CreateFromPemFile(config.PathOf(identity + "certfile")!, config.PathOf(identity + "keyfile"));
            // Windows cannot sign a handshake with a key that was only ever in memory.
            options.ClientCertificates = [X509CertificateLoader.LoadPkcs12(pair.Export(X509ContentType.Pkcs12), null)];
        }
        return options;
    }

    private static bool IsSignedBy(string authorities, X509Certificate2 certificate, X509Chain sent)
    {
        using var chain = new X509Chain { ChainPolicy = Trusting(File.ReadAllText(authorities)) };
        chain.ChainPolicy.ExtraStore.AddRange(sent.ChainPolicy.ExtraStore);
        chain.ChainPolicy.ApplicationPolicy.Add(new Oid("1.3.6.1.5.5.7.3.1", "Server authentication"));
        return chain.Build(certificate);
    }

    private static X509ChainPolicy Trusting(string authorities)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.ImportFromPem(authorities);
        return policy;
    }
}
