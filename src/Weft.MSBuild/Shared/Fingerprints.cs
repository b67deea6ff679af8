using System.Globalization;
using System.Security.Cryptography;
using System.Text;
#if NET
using System.IO.Hashing;
#endif

namespace Weft.MSBuild;

/// <summary>
/// Tells whether a path holds what it held. Times cannot: a checkout changes them for nothing, and a restored file has an old one.
/// </summary>
internal static class Fingerprints
{
    public const string Missing = "missing";

    /// <summary>Stands for content that nobody knows, and so matches nothing.</summary>
    public const string Unknown = "unknown";

    private const int Sha256Length = 44;

    public static bool Matches(string recorded, string current) => recorded == current && current != Unknown;

    public static string OfText(string text) => Of(new MemoryStream(Encoding.UTF8.GetBytes(text)));

#if NET
    public static string OfBytes(ReadOnlySpan<byte> bytes) => Spell(XxHash64.HashToUInt64(bytes));

    public static string OfPieces(IEnumerable<ReadOnlyMemory<byte>> pieces)
    {
        var hash = new XxHash64();
        foreach (ReadOnlyMemory<byte> piece in pieces)
            hash.Append(piece.Span);
        return Spell(hash.GetCurrentHashAsUInt64());
    }
#endif

    public static string OfFile(string path) => OfFile(path, Of);

    /// <summary>Whether a file is as a record of any release says. The first one wrote SHA-256, in base 64.</summary>
    public static bool FileMatches(string recorded, string path) =>
        Matches(recorded, recorded.Length == Sha256Length ? OfFile(path, Sha256Of) : OfFile(path));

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

    private static string OfFile(string path, Func<Stream, string> hash) =>
        Guarded(() =>
        {
            if (!File.Exists(path))
                return Directory.Exists(path) ? "folder" : Missing;
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 1);
            return hash(file);
        });

    private static string Of(Stream content)
    {
#if NET
        var hash = new XxHash64();
        hash.Append(content);
        return Spell(hash.GetCurrentHashAsUInt64());
#else
        return Spell(StreamHash.Of(content));
#endif
    }

    private static string Spell(ulong hash) => hash.ToString("x16", CultureInfo.InvariantCulture);

    private static string Sha256Of(Stream content)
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
