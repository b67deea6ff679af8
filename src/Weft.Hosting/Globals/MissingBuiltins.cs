using Weft.Diagnostics;
using Weft.Hosting.Compiling;

namespace Weft.Hosting.Globals;

/// <summary>What Node has and this host has not: the packages that can stand in for it, and the hint when none does.</summary>
internal static class MissingBuiltins
{
    public const string WebStreamsModule = "node:stream/web";

    /// <summary>The globals that the stand-in for <see cref="WebStreamsModule"/> brings.</summary>
    public static readonly string[] WebStreams =
    [
        "ByteLengthQueuingStrategy",
        "CountQueuingStrategy",
        "ReadableByteStreamController",
        "ReadableStream",
        "ReadableStreamBYOBReader",
        "ReadableStreamBYOBRequest",
        "ReadableStreamDefaultController",
        "ReadableStreamDefaultReader",
        "TransformStream",
        "TransformStreamDefaultController",
        "WritableStream",
        "WritableStreamDefaultController",
        "WritableStreamDefaultWriter",
    ];

    private static readonly string[] OtherGlobals =
    [
        "Blob",
        "BroadcastChannel",
        "CloseEvent",
        "CompressionStream",
        "Crypto",
        "CryptoKey",
        "DecompressionStream",
        "File",
        "FormData",
        "Navigator",
        "Performance",
        "PerformanceEntry",
        "PerformanceMark",
        "PerformanceMeasure",
        "PerformanceObserver",
        "SubtleCrypto",
        "TextDecoderStream",
        "TextEncoderStream",
        "URLPattern",
        "WebAssembly",
        "WebSocket",
    ];

    /// <summary>The packages for a built-in, best first. A slash keeps a package's name from meaning the built-in.</summary>
    public static string[] PackagesFor(string builtin) =>
        builtin["node:".Length..] switch
        {
            "stream/web" => ["web-streams-polyfill"],
            "stream" => ["stream-browserify", "readable-stream", "stream/"],
            "os" => ["os-browserify/browser.js"],
            "zlib" => ["browserify-zlib"],
            "querystring" => ["querystring-es3", "querystring/"],
            ("assert" or "buffer" or "events" or "punycode" or "string_decoder") and var name => [$"{name}/"],
            _ => [],
        };

    public static LoadFailure MissingExport(string builtin, string name, ModuleHostOptions options, string type = "Error") =>
        new(
            type,
            null,
            Catalogue.MissingBuiltin.Anywhere(
                $"This host's \"{builtin}\" has no export \"{name}\"",
                options.MissingBuiltinFix + Advice(builtin)
            )
        );

    /// <summary>A sentence to follow that of <see cref="ModuleHostOptions.MissingBuiltinFix"/>, or nothing.</summary>
    public static string Advice(string builtin) =>
        PackagesFor(builtin) is [var best, ..] ? $" Or install the package {best.Split('/')[0]}, which then stands in for it." : "";

    /// <summary>
    /// The hint for an error that a missing global caused, told from the engine's wording. A getter that threw would be surer, but would
    /// fail the scripts that only test for the global.
    /// </summary>
    public static string? HintFor(string? name, string message, string fix)
    {
        if (name is not ("ReferenceError" or "TypeError"))
            return null;
        string[] words = message.Split(' ', '.', '\'', '"');
        bool isAbsent =
            words is [.., "not", "defined"] or [.., "not", "a", _] || message.Contains("of undefined", StringComparison.Ordinal);
        string? missing = isAbsent ? words.Select(word => MissingThing(word, message)).FirstOrDefault(found => found is not null) : null;
        return missing is null
            ? null
            : $"This host has no {missing}. {fix}{(WebStreams.Contains(missing) ? Advice(WebStreamsModule) : "")}";
    }

    private static string? MissingThing(string word, string message) =>
        word switch
        {
            "digest"
            or "importKey"
            or "exportKey"
            or "generateKey"
            or "deriveKey"
            or "deriveBits"
            or "encrypt"
            or "decrypt"
            or "sign"
            or "verify" when message.Contains("of undefined", StringComparison.Ordinal) => "crypto.subtle",
            "instantiate" or "instantiateStreaming" when message.Contains("of undefined", StringComparison.Ordinal) => "WebAssembly",
            "blob" or "formData" or "pipeTo" or "pipeThrough" when message.EndsWith("a function", StringComparison.Ordinal) =>
                $"{word}() on a body",
            _ => WebStreams.Contains(word) || OtherGlobals.Contains(word) ? word : null,
        };
}
