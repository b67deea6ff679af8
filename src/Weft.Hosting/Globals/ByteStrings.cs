using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace Weft.Hosting.Globals;

/// <summary>The encodings of Node's <c>Buffer</c>, by the names that buffer.js settles on, and the digests of <c>node:crypto</c>.</summary>
internal static class ByteStrings
{
    public static string ToText(byte[] bytes, string encoding) =>
        encoding switch
        {
            "hex" => Convert.ToHexStringLower(bytes),
            "base64" => Convert.ToBase64String(bytes),
            "base64url" => Base64Url.EncodeToString(bytes),
            "latin1" => Encoding.Latin1.GetString(bytes),
            "ascii" => Encoding.Latin1.GetString(Array.ConvertAll(bytes, each => (byte)(each & 0x7F))),
            "utf16le" => new string(MemoryMarshal.Cast<byte, char>(bytes.AsSpan())),
            _ => Encoding.UTF8.GetString(bytes),
        };

    /// <summary>As in Node, nothing is refused: hexadecimal ends at the first other character, and Base64 passes over those.</summary>
    public static byte[] ToBytes(string text, string encoding) =>
        encoding switch
        {
            "hex" => Convert.FromHexString(text.AsSpan(0, text.TakeWhile(char.IsAsciiHexDigit).Count() & ~1)),
            "base64" or "base64url" => FromBase64(text),
            "latin1" or "ascii" => Array.ConvertAll(text.ToCharArray(), each => (byte)each),
            "utf16le" => MemoryMarshal.AsBytes(text.AsSpan()).ToArray(),
            _ => Encoding.UTF8.GetBytes(text),
        };

    /// <summary>The digest, or with a key the HMAC. Null if there is no such algorithm.</summary>
    public static byte[]? Digest(string algorithm, byte[] data, byte[]? key)
    {
        var name = new HashAlgorithmName(algorithm.Replace("-", "", StringComparison.Ordinal).ToUpperInvariant());
        return name.Name is not ("MD5" or "SHA1" or "SHA256" or "SHA384" or "SHA512") ? null
            : key is null ? CryptographicOperations.HashData(name, data)
            : CryptographicOperations.HmacData(name, key, data);
    }

    private static byte[] FromBase64(string text)
    {
        var digits = new StringBuilder(text.Length + 3);
        foreach (char each in text.Split('=', 2)[0].Replace('-', '+').Replace('_', '/'))
        {
            if (char.IsAsciiLetterOrDigit(each) || each is '+' or '/')
                digits.Append(each);
        }
        int length = (int)(digits.Length * 3L / 4);
        return Convert.FromBase64String(digits.Append('A', -digits.Length & 3).ToString())[..length];
    }
}
