using System.Text;
using Weft.Content;
using Weft.Diagnostics;

namespace Weft.Hosting.Compiling;

/// <summary>Reads <c>data:</c> URLs: https://fetch.spec.whatwg.org/#data-urls</summary>
internal static class DataUrls
{
    public static ContentKind KindOf(string url, string? type) =>
        (type, url["data:".Length..].Split([',', ';'], 2)[0].Trim().ToLowerInvariant()) switch
        {
            ("text", _) => ContentKind.Text,
            ("bytes", _) => ContentKind.Bytes,
            (null or "json", "application/json") => ContentKind.Json,
            (null, "text/javascript" or "application/javascript") => ContentKind.Code,
            (_, var other) => throw new LoadFailure(
                "RangeError",
                "ERR_UNKNOWN_MODULE_FORMAT",
                Catalogue.UnknownFileType.Anywhere($"A data: URL of the type \"{other}\" is not a module")
            ),
        };

    /// <exception cref="FormatException">It is not valid.</exception>
    public static byte[] ContentOf(string url)
    {
        if (url.Split(',', 2) is not [var head, var body])
            throw new FormatException("A data: URL needs a comma.");
        byte[] bytes = Encoding.UTF8.GetBytes(body.Split('#')[0].Replace("+", "%2B", StringComparison.Ordinal));
        bytes = System.Net.WebUtility.UrlDecodeToBytes(bytes, 0, bytes.Length);
        if (!head.EndsWith(";base64", StringComparison.OrdinalIgnoreCase))
            return bytes;
        string digits = Encoding.Latin1.GetString(bytes).Trim();
        return Convert.FromBase64String(digits.PadRight((digits.Length + 3) / 4 * 4, '='));
    }
}
