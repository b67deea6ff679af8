using System.IO.Hashing;
using System.Text;
using Weft.Diagnostics;

namespace Weft.Files;

/// <summary>
/// A file in the output folder that knows what Weft wrote there, so that stale outputs can be told from everything else. It holds only
/// fingerprints of paths and contents: it may be published with the site, and no edit of it can name a file outside the folder.
/// </summary>
internal sealed class OutputLedger(string folder, bool removesStale)
{
    public const string Name = ".weft-outputs";

    /// <summary>Notes outputs that have been written. An input is never removed, whoever made it.</summary>
    public IReadOnlyList<Diagnostic> Enter(IReadOnlyList<OutputFile> outputs, IReadOnlyList<string> inputs)
    {
        string path = Path.Join(folder, Name);
        try
        {
            Dictionary<string, string> known = Read(path),
                current = [];
            foreach (OutputFile output in outputs)
                current[KeyOf(output.Path!)] = Fingerprint(output.Blocks);
            Dictionary<string, string> stale = known.Where(entry => !current.ContainsKey(entry.Key)).ToDictionary();
            if (removesStale && stale.Count > 0)
                RemoveIn(new DirectoryInfo(folder), stale, [.. inputs]);
            IEnumerable<string> lines = current.Concat(removesStale ? [] : stale).Select(entry => $"{entry.Key} {entry.Value}\n");
            byte[] text = Encoding.ASCII.GetBytes(string.Concat(lines.Order(StringComparer.Ordinal)));
            return OutputWriter.Write([new OutputFile(path, OutputKind.Metafile, [text])]);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [Catalogue.WriteFailed.Anywhere($"The outputs are written, but earlier ones cannot be cleared away: {error.Message}")];
        }
    }

    private static Dictionary<string, string> Read(string path)
    {
        Dictionary<string, string> entries = [];
        foreach (string line in File.Exists(path) ? File.ReadAllLines(path) : [])
        {
            if (line.Split(' ') is [var key, var content])
                entries[key] = content;
        }
        return entries;
    }

    private static string Fingerprint(IEnumerable<ReadOnlyMemory<byte>> pieces)
    {
        var hash = new XxHash3();
        foreach (ReadOnlyMemory<byte> piece in pieces)
            hash.Append(piece.Span);
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    /// <summary>Where the disk ignores case, App.js is the new app.js.</summary>
    private string KeyOf(string path)
    {
        string relative = Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/');
        return Fingerprint([Encoding.UTF8.GetBytes(OperatingSystem.IsLinux() ? relative : relative.ToUpperInvariant())]);
    }

    /// <summary>A file that was changed since is somebody else's now. Links are not followed. Gives whether anything went.</summary>
    private bool RemoveIn(DirectoryInfo parent, Dictionary<string, string> stale, HashSet<string> inputs)
    {
        bool hasRemoved = false;
        var everything = new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint };
        foreach (FileSystemInfo entry in parent.GetFileSystemInfos("*", everything))
        {
            bool goes = entry is DirectoryInfo inner
                ? RemoveIn(inner, stale, inputs) && !inner.EnumerateFileSystemInfos().Any()
                : stale.TryGetValue(KeyOf(entry.FullName), out string? content)
                    && !inputs.Contains(entry.FullName)
                    && content == Fingerprint([File.ReadAllBytes(entry.FullName)]);
            if (goes)
                entry.Delete();
            hasRemoved |= goes;
        }
        return hasRemoved;
    }
}
