using System.Security.Cryptography;

namespace Weft.Packages.Registry;

/// <summary>The hashes that an archive may have, by the strongest algorithm that its record names: <c>sha512-BASE64 sha1-BASE64</c>.</summary>
internal sealed class Integrity(string algorithm, byte[][] digests)
{
    private static readonly string[] Algorithms = ["sha512", "sha384", "sha256", "sha1"];

    /// <summary>Its place in the cache.</summary>
    public string FileName => $"{algorithm}-{Convert.ToHexStringLower(digests[0].AsSpan(0, Math.Min(32, digests[0].Length)))}.tgz";

    /// <summary>Gives null if the text has no hash that can be checked.</summary>
    public static Integrity? Parse(string text)
    {
        foreach (string algorithm in Algorithms)
        {
            byte[][] digests =
            [
                .. text.Split(' ')
                    .Where(hash => hash.StartsWith(algorithm + "-", StringComparison.Ordinal))
                    .Select(hash => hash[(algorithm.Length + 1)..].Split('?')[0])
                    .Select(digest => System.Buffers.Text.Base64.IsValid(digest) ? Convert.FromBase64String(digest) : []),
            ];
            if (digests.Length > 0)
                return new Integrity(algorithm, digests);
        }
        return null;
    }

    public static Integrity Of(Stream content) => new("sha512", [Hash("sha512", content)]);

    public bool Matches(Stream content) => Hash(algorithm, content) is var actual && digests.Any(digest => digest.SequenceEqual(actual));

    public override string ToString() => $"{algorithm}-{Convert.ToBase64String(digests[0])}";

    private static byte[] Hash(string algorithm, Stream content)
    {
        content.Position = 0;
        byte[] digest = CryptographicOperations.HashData(new HashAlgorithmName(algorithm.ToUpperInvariant()), content);
        content.Position = 0;
        return digest;
    }
}
