using System.Security.Cryptography;
using System.Text;

namespace Weft.MSBuild;

/// <summary>
/// Tells whether a path holds what it held. Times cannot: a checkout changes them for nothing, and a restored file has an old one.
/// </summary>
internal static class Fingerprints
{
    public const string Missing = "missing";

    /// <summary>Stands for content that nobody knows, and so matches nothing.</summary>
    public const string Unknown = "unknown";

    public static bool Matches(string recorded, string current) => recorded == current && current != Unknown;

    public static string OfText(string text) => Of(new MemoryStream(Encoding.UTF8.GetBytes(text)));

#if NET
    public static string OfBytes(ReadOnlySpan<byte> bytes) => Convert.ToBase64String(SHA256.HashData(bytes));

    public static string OfPieces(IEnumerable<ReadOnlyMemory<byte>> pieces)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (ReadOnlyMemory<byte> piece in pieces)
            hash.AppendData(piece.Span);
        return Convert.ToBase64String(hash.GetHashAndReset());
    }
#endif

    public static string OfFile(string path) =>
        Guarded(() =>
        {
            if (!File.Exists(path))
                return Directory.Exists(path) ? "folder" : Missing;
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return Of(file);
        });

    /// <summary>
    /// A folder counts for its names alone. A link that is pointed elsewhere is made anew, so its time stands for its target.
    /// </summary>
    public static string OfFolder(string path) =>
        Guarded(() =>
            !Directory.Exists(path)
                ? Missing
                : OfText(
                    string.Join(
                        "\0",
                        new DirectoryInfo(path)
                            .EnumerateFileSystemInfos()
                            .Select(entry =>
                                entry.Attributes.HasFlag(FileAttributes.ReparsePoint) ? $"{entry.Name}>{entry.LastWriteTimeUtc.Ticks}"
                                : entry is DirectoryInfo ? entry.Name + "/"
                                : entry.Name
                            )
                            .OrderBy(name => name, StringComparer.Ordinal)
                    )
                )
        );

    private static string Of(Stream content)
    {
        using var hash = SHA256.Create();
        return Convert.ToBase64String(hash.ComputeHash(content));
    }

    private static string Guarded(Func<string> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Unknown;
        }
    }
}
