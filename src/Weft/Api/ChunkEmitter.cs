using System.Text;
using Weft.Emitting;
using Weft.Formats;
using Weft.Graph;
using Weft.Linking;
using Weft.Printing;
using Weft.Styles;
using Weft.Text;
using Weft.Threading;

namespace Weft;

/// <summary>Turns a link's chunks into files: prints them on all threads, names them by their text, and joins the pieces.</summary>
internal sealed class ChunkEmitter(
    BuildOptions options,
    ChunkPaths paths,
    ResourceEmitter resources,
    StyleEmitter styles,
    PrintCache? cache
)
{
    /// <summary>Below this much text, starting another thread costs more than it saves.</summary>
    private const int SmallestSharedPrint = 1 << 16;

    /// <summary>The entries of the link that was last joined.</summary>
    public IEnumerable<EntryOutputs> Entries { get; private set; } = [];

    /// <summary>The chunks that an earlier build of the same link has made, and that need not be printed again.</summary>
    public Dictionary<Chunk, EmittedChunk> Kept { get; set; } = [];

    public List<ChunkPrinter> Print(Link link, Workers workers, Action meanwhile)
    {
        paths.Register(link.Chunks);
        var printers = new ChunkPrinter[link.Chunks.Count];
        ChunkPrinter Start(int i) => new(link, link.Chunks[i], SurroundingsOf(link.Chunks[i]));
        // What an entry exports, and how externals are imported, is asked of caches that have no lock.
        for (int i = 0; i < printers.Length; i++)
            printers[i] = Kept.GetValueOrDefault(link.Chunks[i])?.Printer
                ?? (link.Chunks[i] is { Entry: null, Externals: [] } ? null! : Start(i));
        link.ForEachChunk((i, _) => printers[i] ??= Start(i));
        List<(int Size, Action Run)> jobs =
        [
            .. printers.Where(printer => !Kept.ContainsKey(printer.Chunk)).SelectMany(printer => printer.Jobs),
        ];
        foreach (Module module in link.Graph.Modules.Where(static module => module.InputMap is not null))
        {
            if (module.InputMap is { } input && link.UnitOf(module) is { IsLive: true, File.Source: { } text })
                jobs.Add((text.Length / 2, () => SourceMapJoiner.ContentOf(text, input)));
        }
        // The long jobs go first, so that no thread is left with one at the end.
        long total = jobs.Sum(job => (long)job.Size);
        Action[] order = [meanwhile, .. jobs.OrderBy(job => job.Size <= total / 64).Select(job => job.Run)];
        workers.ForEach(order.Length, i => order[i](), isWorthSharing: total > SmallestSharedPrint);
        return [.. printers];
    }

    public List<EmittedChunk> Join(Link link, List<ChunkPrinter> printers, Workers workers)
    {
        var assembler = new OutputAssembler(options.SourceMap, link.Settings.WorkingDirectory);
        Dictionary<Chunk, JoinedCss> stylesheets = styles.JoinForEntries(link, paths);
        Dictionary<Chunk, byte[]> css = stylesheets.ToDictionary(each => each.Key, each => each.Value.Text);
        paths.FillInHashes(printers, css, workers);
        // An edit that makes two chunks alike, or parts them, changes the name of the second.
        if (Kept.Any(kept => kept.Value.Files[0].Path != paths.PathOf(kept.Key)))
        {
            Kept = [];
            paths.ForgetHashes();
            paths.FillInHashes(printers = Print(link, workers, static () => { }), css, workers);
        }
        Entries = EntryOutputs.Of(link, paths, stylesheets.Keys);
        foreach (Chunk chunk in link.Chunks)
        {
            if (stylesheets.TryGetValue(chunk, out JoinedCss? stylesheet))
                styles.Add(Path.ChangeExtension(paths.PathOf(chunk), ".css"), stylesheet);
        }
        var emitted = new EmittedChunk?[printers.Count];
        link.ForEachChunk((i, _) => emitted[i] = Kept.GetValueOrDefault(link.Chunks[i]) ?? Assemble(printers[i], assembler));
        return [.. emitted.OfType<EmittedChunk>()];
    }

    private EmittedChunk? Assemble(ChunkPrinter printer, OutputAssembler assembler)
    {
        Unit? entry = printer.Chunk.Entry;
        if (entry?.Module!.IsStylesheet == true)
            return null;
        string? path = paths.PathOf(printer.Chunk);
        List<PrintedPiece> pieces = printer.Pieces.ConvertAll(piece => piece.Text);
        List<OutputFile> licences = MoveLicences(printer, path, pieces);
        OutputKind kind = entry is null or { Module.IsStartedScript: true } ? OutputKind.Chunk : OutputKind.Entry;
        return new EmittedChunk(printer, [.. assembler.Assemble(path, kind, pieces), .. licences]);
    }

    private List<OutputFile> MoveLicences(ChunkPrinter printer, string? path, List<PrintedPiece> pieces)
    {
        if (printer.MovedLicences.Count == 0 || options.LegalComments is not (LegalComments.Linked or LegalComments.External))
            return [];
        var file = new OutputFile(
            path + ".LEGAL.txt",
            OutputKind.Licences,
            [Encoding.UTF8.GetBytes(string.Join("\n\n", printer.MovedLicences) + "\n")]
        );
        if (options.LegalComments == LegalComments.Linked)
        {
            string comment = $"/*! For licences see {Urls.Escape(Path.GetFileName(file.Path)!, escapesSpaces: true)} */";
            pieces.Add(printer.PieceOf([comment]));
        }
        return [file];
    }

    private ChunkSurroundings SurroundingsOf(Chunk chunk) =>
        new()
        {
            Globals = new GlobalNames(options.GlobalName, options.Globals),
            Maps = options.SourceMap != SourceMapMode.None,
            LegalComments = options.LegalComments,
            Banner = options.Banner,
            Footer = options.Footer,
            Cache = cache,
            PathOf = other => paths.QuotedSpecifier(chunk, other),
            UrlOf = resource => resources.UrlOf(resource.OutputPath!, Path.GetDirectoryName(paths.PathOf(chunk))!, resource.IsOnDisk),
        };
}
