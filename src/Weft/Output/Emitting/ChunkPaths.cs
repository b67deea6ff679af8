using System.IO.Hashing;
using Weft.Graph;
using Weft.Linking;
using Weft.Printing;
using Weft.Text;
using Weft.Threading;

namespace Weft.Emitting;

/// <summary>Where each chunk goes, and how chunks name each other. A hash has a fixed length, so it is filled in after printing.</summary>
internal sealed class ChunkPaths(BuildOptions options, string workingDirectory, IReadOnlyList<Module> entries)
{
    private static readonly string Blank = new('0', ContentHash.Length);

    private readonly Dictionary<Chunk, string> _hashes = [];
    private readonly Dictionary<Chunk, string> _names = [];
    private readonly HashSet<Module> _entries = [.. entries];

    /// <summary>Every import of a chunk asks for its path, from any thread, and that only changes when its hash is filled in.</summary>
    private readonly System.Collections.Concurrent.ConcurrentDictionary<Chunk, string> _paths = [];
    private string? _commonFolder;

    /// <summary>Null if there is only one file. With <c>--outfile</c> there are more only where a script shares chunks with the program.</summary>
    public string? Folder { get; } =
        options.OutDirectory is null && !entries[^1].IsStartedScript ? null : FolderOf(options, workingDirectory);

    private string Extension => options.OutFile is null ? options.OutExtension : Path.GetExtension(options.OutFile);

    /// <summary>The folder that outputs go to, or null if the one output goes to standard output.</summary>
    public static string? FolderOf(BuildOptions options, string workingDirectory) =>
        options.OutDirectory is not null ? Path.TrimEndingDirectorySeparator(Path.GetFullPath(options.OutDirectory, workingDirectory))
        : options.OutFile is null ? null
        : Path.GetDirectoryName(Path.GetFullPath(options.OutFile, workingDirectory));

    /// <summary>Where the template has no hash to tell them apart, chunks of one name get numbers.</summary>
    public void Register(List<Chunk> chunks)
    {
        Dictionary<string, int> counts = new(StringComparer.OrdinalIgnoreCase);
        foreach (Chunk chunk in chunks)
        {
            int count = counts[chunk.Name] = counts.GetValueOrDefault(chunk.Name) + 1;
            _names[chunk] =
                !IsNamedEntry(chunk) && count > 1 && !options.ChunkNames.Contains("[hash]", StringComparison.Ordinal)
                    ? $"{chunk.Name}{count}"
                    : chunk.Name;
        }
    }

    /// <summary>The absolute path, or null if the options name no place.</summary>
    public string? PathOf(Chunk chunk) =>
        Folder is not null
            ? _paths.GetOrAdd(chunk, static (chunk, paths) => Path.GetFullPath(paths.RelativePathOf(chunk), paths.Folder!), this)
        : options.OutFile is null ? null
        : Path.GetFullPath(options.OutFile, workingDirectory);

    public string? HashOf(Chunk chunk) => _hashes.GetValueOrDefault(chunk);

    /// <summary>The specifier, in quotes, by which one chunk loads another.</summary>
    public byte[] QuotedSpecifier(Chunk from, Chunk to)
    {
        string path =
            options.PublicPath is not null && options.Format != OutputFormat.Cjs ? RelativePathOf(to) : Between(PathOf(from)!, PathOf(to)!);
        path = options.Format is OutputFormat.Cjs ? path.Replace(Path.DirectorySeparatorChar, '/') : Urls.Escape(path);
        string prefix =
            options.PublicPath is not null && options.Format != OutputFormat.Cjs ? PublicPrefix
            : path.StartsWith("../", StringComparison.Ordinal) ? ""
            : "./";
        // RequireJS adds the extension to a relative id, and takes one that has it for a URL of the page.
        if (options is { Format: OutputFormat.Amd, PublicPath: null } && path.EndsWith(".js", StringComparison.Ordinal))
            path = path[..^3];
        return Literals.Quote(Wtf8.FromString(prefix + path)).ToArray();
    }

    private string PublicPrefix =>
        options.PublicPath!.Length == 0 || options.PublicPath.EndsWith('/') ? options.PublicPath : options.PublicPath + "/";

    /// <summary>
    /// A chunk's hash covers its own text and that of every chunk that it names, directly or not, and the stylesheet that takes its name.
    /// </summary>
    public void FillInHashes(List<ChunkPrinter> printed, Dictionary<Chunk, byte[]> stylesheets, Workers workers)
    {
        if (Folder is null || (printed.Count == 1 && !TemplateOf(printed[0].Chunk).Contains("[hash]", StringComparison.Ordinal)))
            return;
        Dictionary<Chunk, int> indexes = printed.Select((printer, i) => (printer.Chunk, i)).ToDictionary();
        List<ChunkPrinter> fresh = printed.FindAll(static printer => printer.OwnHash is null);
        workers.ForEach(
            fresh.Count,
            i => fresh[i].OwnHash = HashOfText(fresh[i], stylesheets.GetValueOrDefault(fresh[i].Chunk)),
            isWorthSharing: fresh.Count >= 16
        );
        List<List<int>> named = printed.ConvertAll(printer => printer.Named.ConvertAll(chunk => indexes[chunk]));
        ulong[] own = [.. printed.Select(static printer => printer.OwnHash!.Value)],
            whole = new ulong[printed.Count];
        var components = new Components(printed.Count, [], index => named[index]);
        foreach (int[] members in components.Members)
        {
            // A sum, so that it does not matter where a cycle was entered.
            ulong shared = 0;
            foreach (int member in members)
            {
                shared += Mix([
                    own[member],
                    .. named[member].Select(next => components.Of[next] == components.Of[member] ? own[next] : whole[next]),
                ]);
            }

            foreach (int member in members)
                whole[member] = Mix([own[member], shared]);
        }
        HashSet<string> used = new(StringComparer.OrdinalIgnoreCase);
        for (int i = 0; i < printed.Count; i++)
        {
            // Two modules with the same text are still two instances, and need two files.
            do
            {
                _hashes[printed[i].Chunk] = ContentHash.Spell(whole[i]++);
                _paths.TryRemove(printed[i].Chunk, out _);
            } while (!used.Add(PathOf(printed[i].Chunk)!) && TemplateOf(printed[i].Chunk).Contains("[hash]", StringComparison.Ordinal));
        }
        foreach (ChunkPrinter printer in fresh)
        {
            foreach (PrintedPiece piece in printer.PiecesWithPaths)
            {
                foreach ((int offset, Chunk target) in piece.Paths!)
                    QuotedSpecifier(printer.Chunk, target).CopyTo(piece.Text.Span[offset..]);
            }
        }
    }

    public void ForgetHashes()
    {
        _hashes.Clear();
        _paths.Clear();
    }

    private static ulong HashOfText(ChunkPrinter printer, byte[]? stylesheet)
    {
        var hash = new XxHash3();
        foreach ((PrintedPiece piece, _) in printer.Pieces)
        {
            foreach (byte[] block in piece.Blocks)
                hash.Append(block);
            hash.Append(piece.Text.Span);
        }
        hash.Append(stylesheet.AsSpan());
        return hash.GetCurrentHashAsUInt64();
    }

    private static ulong Mix(ReadOnlySpan<ulong> values) =>
        XxHash3.HashToUInt64(System.Runtime.InteropServices.MemoryMarshal.AsBytes(values));

    /// <summary>Whether the user asked for it by name. A page's scripts are entries too, but only the page has to find them.</summary>
    public bool IsNamedEntry(Chunk chunk) =>
        chunk.Entry?.Module!.IsStartedScript != true && chunk.Entry is not null && _entries.Contains(chunk.Entry.Module!);

    private string TemplateOf(Chunk chunk) => IsNamedEntry(chunk) ? options.EntryNames : options.ChunkNames;

    private string RelativePathOf(Chunk chunk)
    {
        if (options.OutFile is not null && IsNamedEntry(chunk))
            return Path.GetFileName(options.OutFile);

        if (options.PlaceOfEntry is not null && IsNamedEntry(chunk) && options.PlaceOfEntry(chunk.Entry!.Module!.Path) is { } place)
            return place + options.OutExtension;
        string template = TemplateOf(chunk)
            .Replace("[hash]", _hashes.GetValueOrDefault(chunk, Blank))
            .Replace("[ext]", Extension.TrimStart('.'));
        // One pass, so that a file whose name looks like a placeholder stays what it is.
        string path = string.Join(
            _names[chunk],
            template
                .Split("[name]")
                .Select(part => part.Contains("[dir]", StringComparison.Ordinal) ? part.Replace("[dir]", FolderOf(chunk)) : part)
        );
        return Path.GetRelativePath(Folder!, Path.Join(Folder, path + Extension));
    }

    /// <summary>An entry's folder, from the deepest one that holds all entries.</summary>
    private string FolderOf(Chunk chunk) =>
        !IsNamedEntry(chunk)
            ? "."
            : Path.GetRelativePath(
                _commonFolder ??= CommonFolderOf([.. entries.Where(entry => options.PlaceOfEntry?.Invoke(entry.Path) is null)]),
                Path.GetDirectoryName(chunk.Entry!.Module!.Path)!
            );

    public static string CommonFolderOf(IReadOnlyList<Module> entries) =>
        Site.CommonFolderOf([.. entries.Where(entry => !entry.IsStartedScript).Select(entry => entry.Path)]);

    private static string Between(string from, string to) =>
        Path.GetDirectoryName(from.AsSpan()).SequenceEqual(Path.GetDirectoryName(to.AsSpan()))
            ? Path.GetFileName(to)
            : Path.GetRelativePath(Path.GetDirectoryName(from)!, to);
}
