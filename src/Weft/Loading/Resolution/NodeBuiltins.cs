namespace Weft.Resolution;

/// <summary>The modules built into Node 24.</summary>
internal static class NodeBuiltins
{
    public const string Prefix = "node:";

    public static bool Contains(string specifier) =>
        specifier.StartsWith(Prefix, StringComparison.Ordinal)
            ? NeedsNoPrefix(specifier.AsSpan(Prefix.Length)) || NeedsPrefix(specifier.AsSpan(Prefix.Length))
            : NeedsNoPrefix(specifier);

    public static string WithPrefix(string specifier) =>
        specifier.StartsWith(Prefix, StringComparison.Ordinal) ? specifier : Prefix + specifier;

    private static bool NeedsPrefix(ReadOnlySpan<char> name) => name is "sea" or "sqlite" or "test" or "test/reporters";

    private static bool NeedsNoPrefix(ReadOnlySpan<char> name) =>
        name
            is "_http_agent"
                or "_http_client"
                or "_http_common"
                or "_http_incoming"
                or "_http_outgoing"
                or "_http_server"
                or "_stream_duplex"
                or "_stream_passthrough"
                or "_stream_readable"
                or "_stream_transform"
                or "_stream_wrap"
                or "_stream_writable"
                or "_tls_common"
                or "_tls_wrap"
                or "assert"
                or "assert/strict"
                or "async_hooks"
                or "buffer"
                or "child_process"
                or "cluster"
                or "console"
                or "constants"
                or "crypto"
                or "dgram"
                or "diagnostics_channel"
                or "dns"
                or "dns/promises"
                or "domain"
                or "events"
                or "fs"
                or "fs/promises"
                or "http"
                or "http2"
                or "https"
                or "inspector"
                or "inspector/promises"
                or "module"
                or "net"
                or "os"
                or "path"
                or "path/posix"
                or "path/win32"
                or "perf_hooks"
                or "process"
                or "punycode"
                or "querystring"
                or "readline"
                or "readline/promises"
                or "repl"
                or "stream"
                or "stream/consumers"
                or "stream/promises"
                or "stream/web"
                or "string_decoder"
                or "sys"
                or "timers"
                or "timers/promises"
                or "tls"
                or "trace_events"
                or "tty"
                or "url"
                or "util"
                or "util/types"
                or "v8"
                or "vm"
                or "wasi"
                or "worker_threads"
                or "zlib";
}
