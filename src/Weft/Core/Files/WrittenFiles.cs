using System.Collections.Concurrent;
using System.IO.Hashing;

namespace Weft.Files;

/// <summary>
/// What a series of builds has written, so that a rebuild writes only the chunks that changed. Entries and pages are always written, since
/// other tools wait for them.
/// </summary>
internal sealed class WrittenFiles
{
    private readonly ConcurrentDictionary<string, (UInt128 Hash, DateTime Time)> _written = [];

    public IReadOnlyList<Diagnostic> Write(IReadOnlyList<OutputFile> outputs)
    {
        Dictionary<OutputFile, UInt128> changed = [];
        List<OutputFile> toWrite = [];
        foreach (OutputFile output in outputs)
        {
            if (output is { Path: { } path, Kind: not (OutputKind.Entry or OutputKind.Page) } && !IsOnlyMap(output, outputs))
            {
                UInt128 hash = output.Fingerprint ??= HashOf(output);
                if (_written.TryGetValue(path, out var known) && known == (hash, File.GetLastWriteTimeUtc(path)))
                    continue;
                changed[output] = hash;
            }
            toWrite.Add(output);
        }
        IReadOnlyList<Diagnostic> failures = OutputWriter.Write(toWrite);
        foreach ((OutputFile output, UInt128 hash) in failures.Count == 0 ? changed : [])
            _written[output.Path!] = (hash, File.GetLastWriteTimeUtc(output.Path!));
        return failures;
    }

    /// <summary>The one map of a single bundle changes with every edit, and is too large to hash for nothing.</summary>
    private static bool IsOnlyMap(OutputFile output, IReadOnlyList<OutputFile> outputs) =>
        outputs.Count == 2 && output.Kind == OutputKind.SourceMap;

    private static UInt128 HashOf(OutputFile output)
    {
        var hash = new XxHash128();
        foreach (OutputPiece piece in output.Pieces)
            hash.Append(piece.Source);
        return hash.GetCurrentHashAsUInt128();
    }
}
