using Weft.Syntax;

namespace Weft.Scripts;

/// <summary>What a page's global object has before any script runs.</summary>
internal static class HostGlobals
{
    /// <summary>These are accessors, and assigning to one does not replace it: <c>name = f</c> stores the text of <c>f</c>.</summary>
    private const string Accessors =
        " name status closed history navigator opener frameElement customElements crypto caches indexedDB localStorage sessionStorage "
        + "isSecureContext crossOriginIsolated speechSynthesis cookieStore trustedTypes styleMedia ";

    /// <summary>The others that scripts declare or fill in, and so might seem to be the first to define.</summary>
    private const string Common =
        " window self top parent frames document location screen event length origin external performance console navigation scheduler "
        + "open close stop focus blur print find alert confirm prompt scroll scrollTo scrollBy fetch atob btoa escape unescape eval "
        + "addEventListener removeEventListener dispatchEvent postMessage getComputedStyle getSelection matchMedia structuredClone "
        + "requestAnimationFrame cancelAnimationFrame requestIdleCallback cancelIdleCallback innerWidth innerHeight devicePixelRatio "
        + "Node NodeList Element Text Comment Range Selection Document Window Attr Image Audio Option Location History Screen Storage Cache Lock "
        + "File FileReader Blob FormData Headers Request Response Worker Notification Animation Plugin Touch Path2D CSS Iterator Temporal "
        + "WebSocket EventSource EventTarget XMLHttpRequest AbortController AbortSignal MessageChannel BroadcastChannel AudioContext WebAssembly ";

    public static bool IsAccessor(Name name) =>
        name.ToString() is var text
        && (
            Accessors.Contains($" {text} ", StringComparison.Ordinal)
            || (text is ['o', 'n', _, _, _, ..] && text.All(char.IsAsciiLetterLower))
        );

    public static bool Has(Name name) =>
        name.ToString() is var text
        && (
            IsAccessor(name)
            || Evaluation.BuiltIns.IsDefined(name)
            || Common.Contains($" {text} ", StringComparison.Ordinal)
            || Array.Exists(["HTML", "SVG", "DOM"], start => text.StartsWith(start, StringComparison.Ordinal) && text != "DOMPurify")
            || Array.Exists(["Event", "Observer", "Stream"], end => text.EndsWith(end, StringComparison.Ordinal))
        );
}
