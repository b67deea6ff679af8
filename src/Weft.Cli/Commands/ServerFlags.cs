using System.CommandLine;
using System.Globalization;

namespace Weft.Cli.Commands;

/// <summary>The flags of <c>weft dev</c> and <c>weft preview</c>. They name no type of the server, which only those verbs load.</summary>
internal sealed class ServerFlags(Verb verb, int usualPort)
{
    private readonly Option<string[]> _port = verb.Value("--port", "PORT", $"The port to listen on; 0 takes any (default: {usualPort})");
    private readonly Option<string[]> _host = verb.Value(
        "--host",
        "ADDRESS",
        "The address to listen on; 0.0.0.0 is all (default: localhost)"
    );
    private readonly Option<string[]> _allowedHosts = verb.Value("--allowed-hosts", "A,B", "More names that the server may be reached by");
    private readonly Option<string[]> _proxy = verb.Value("--proxy", "PATH=URL", "Forward the requests under a path to another server");
    private readonly Option<bool> _open = verb.Switch("--open", "Open the site in the browser");

    public int Port(Flags flags) =>
        flags.Last(_port) is not { } text ? usualPort
        : ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out ushort port) ? port
        : throw new UsageException($"--port takes a number from 0 to 65535, not \"{text}\".");

    public string? Host(Flags flags) => flags.Last(_host);

    public string[] AllowedHosts(Flags flags) => flags.List(_allowedHosts);

    public bool Opens(Flags flags) => flags.Has(_open);

    public Dictionary<string, Uri> Proxies(Flags flags) =>
        flags
            .Pairs(_proxy)
            .ToDictionary(
                pair => pair.Key,
                pair =>
                    pair.Key is ['/', ..]
                    && Uri.TryCreate(pair.Value is ['w', 's', .. var rest] ? "http" + rest : pair.Value, UriKind.Absolute, out Uri? url)
                    && url.Scheme is "http" or "https"
                        ? url
                        : throw new UsageException(
                            $"--proxy takes a path and a URL, as in /api=http://localhost:5000, not \"{pair.Key}={pair.Value}\"."
                        )
            );
}
