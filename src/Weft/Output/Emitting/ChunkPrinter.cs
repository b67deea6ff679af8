using System.Runtime.InteropServices;
using System.Text;
using Weft.Binding;
using Weft.Formats;
using Weft.Linking;
using Weft.Printing;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Emitting;

/// <summary>What a chunk's text depends on beside the link.</summary>
internal sealed record ChunkSurroundings
{
    public required GlobalNames Globals { get; init; }

    public bool Maps { get; init; }

    public LegalComments LegalComments { get; init; }

    public string? Banner { get; init; }

    public string? Footer { get; init; }

    public PrintCache? Cache { get; init; }

    public Func<Chunk, byte[]>? PathOf { get; init; }

    public Func<Resource, string>? UrlOf { get; init; }
}

/// <summary>Prints one chunk. Each piece is a job of its own, so that a chunk is printed on all threads.</summary>
internal sealed class ChunkPrinter
{
    /// <summary>About how many bytes of source a thread takes at once.</summary>
    private const int RunSize = 1 << 15;

    /// <summary>One piece to print, and its place in <see cref="Pieces"/>.</summary>
    private readonly record struct Job(Piece Piece, List<string>? Licences, bool ContinuesVar, bool LeavesVarOpen, int Size)
    {
        public Slice? Slice { get; init; }
        public int Slot { get; init; }
    }

    private readonly List<Job> _jobs = [];
    private readonly Link _link;
    private readonly PrintContext _context;
    private readonly ChunkSurroundings _around;
    private readonly HashSet<string> _licences = [];

    public ChunkPrinter(Link link, Chunk chunk, ChunkSurroundings around)
    {
        (_link, Chunk, _around) = (link, chunk, around);
        _context = new PrintContext(link.Settings.Minify, link.Settings.KeepsNames)
        {
            Link = link,
            Results = link.Results,
            Chunk = chunk,
            SlotNames = chunk.SlotNames,
            PathOf = around.PathOf,
            UrlOf = around.UrlOf,
        };
        Frame frame = Frame.Of(link, chunk, around.Globals);
        Add(PrintedPiece.Of(_context.Minify, null, 0, PrintFirstLines));
        AddLines(around.Banner, "");
        Add(PrintedPiece.Of(_context.Minify, null, 0, PrintOtherLicences));
        Add(frame.Print(_context, static frame => frame.Open()));
        AddJobs(chunk.Outer);
        Add(frame.Print(_context, static frame => frame.BeforeDeclared()));
        AddJobs(chunk.Declared);
        Add(frame.Print(_context, static frame => frame.BeforeRunning()));
        AddJobs(chunk.Running);
        Add(frame.Print(_context, static frame => frame.Close()));
        if (around.LegalComments == LegalComments.Eof && MovedLicences.Count > 0)
            Add(PieceOf(MovedLicences));
        AddLines(around.Footer, _context.Minify.HasFlag(Minification.Whitespace) ? "\n" : "");
    }

    public Chunk Chunk { get; }

    /// <summary>The licence comments that do not stand before their code.</summary>
    public List<string> MovedLicences { get; } = [];

    /// <summary>The chunk's text in order, with the module that each piece is of. It is whole once <see cref="Jobs"/> have run.</summary>
    public List<(PrintedPiece Text, Unit? Unit)> Pieces { get; } = [];

    /// <summary>The chunks whose paths it holds, once for each place. Ask only once it is whole.</summary>
    public List<Chunk> Named => field ??= [.. PiecesWithPaths.SelectMany(static piece => piece.Paths!).Select(static path => path.Chunk)];

    public IEnumerable<PrintedPiece> PiecesWithPaths =>
        Pieces.Select(static piece => piece.Text).Where(static text => text.Paths is not null);

    /// <summary>The hash of its text while those paths were blank.</summary>
    public ulong? OwnHash { get; set; }

    /// <summary>The work that is left, with about how many bytes each job prints.</summary>
    public IEnumerable<(int Size, Action Run)> Jobs
    {
        get
        {
            for (int start = 0, end = 0; start < _jobs.Count; start = end)
            {
                int size = 0;
                while (end < _jobs.Count && (end == start || size + _jobs[end].Size < RunSize))
                    size += _jobs[end++].Size;
                (int first, int last) = (start, end);
                yield return (size, () => Run(first, last));
            }
        }
    }

    private void Add(PrintedPiece piece)
    {
        if (!piece.Text.IsEmpty)
            Pieces.Add((piece, null));
    }

    private void AddLines(string? text, string before)
    {
        if (string.IsNullOrEmpty(text))
            return;
        Add(PrintedPiece.Of(_context.Minify, null, 0, writer =>
            {
                writer.WriteText(Encoding.UTF8.GetBytes($"{before}{text.TrimEnd('\n')}\n"));
                return null;
            }));
    }

    /// <summary>A hashbang or a script manager's block. A banner with a hashbang of its own takes its place.</summary>
    private Printer? PrintFirstLines(Writer writer)
    {
        if (Chunk.Entry?.Module?.File is not { } entry || _around.Banner?.StartsWith("#!", StringComparison.Ordinal) == true)
            return null;
        ReadOnlySpan<byte> first =
            _link.Format == OutputFormat.Userscript ? UserscriptFrame.MetadataOf(entry.Source.Span)
            : entry.Tree.Comments.Hashbang is var (start, end) ? entry.Source.Slice(start, end)
            : [];
        if (!first.IsEmpty)
        {
            writer.WriteText(first);
            writer.ForceNewline();
            // A script manager's block may name a licence, and must not be printed twice.
            foreach (string line in Encoding.UTF8.GetString(first).Split('\n'))
                _licences.Add(line.Trim());
        }
        return null;
    }

    /// <summary>The licences of the entry, and of modules that have no code of their own left.</summary>
    private Printer? PrintOtherLicences(Writer writer)
    {
        if (Chunk.Entry is not { } entry)
            return null;
        foreach (
            Unit unit in Chunk != _link.Chunks[0]
                ? [entry]
                : _link.Units.Where(unit => unit == entry || unit is { IsLive: false, IsReached: true, HasSideEffects: true })
        )
            PrintLicences(writer, NewLicencesOf(unit.Module?.File));
        return null;
    }

    private void AddJobs(List<Piece> pieces)
    {
        bool joinsVars = _context.Minify.HasFlag(Minification.Syntax | Minification.Whitespace);
        Name? open = null;
        _jobs.EnsureCapacity(_jobs.Count + pieces.Count);
        Pieces.EnsureCapacity(Pieces.Count + pieces.Count + 4);
        UnitsAhead ahead = pieces.ConvertAll(static piece => piece.Unit).Ahead();
        foreach (Piece piece in pieces)
        {
            if (joinsVars)
                ahead.MoveNext();
            if (piece.Statements.Count == 0)
                continue;
            List<string>? licences = piece.IsMain && piece.Unit.Summary.HasLicences ? NewLicencesOf(piece.Unit.File) : null;
            bool continuesVar = open is not null && licences is null && Printer.JoinableKeywordOf(piece.Statements[0], _context) == open;
            if (continuesVar)
                LeaveVarOpen();
            open = joinsVars ? Printer.JoinableKeywordOf(piece.Statements[^1], _context) : null;
            AddSlices(new Job(piece, licences, continuesVar, LeavesVarOpen: false, piece.IsMain ? piece.Unit.Summary.Length : 0));
        }
    }

    /// <summary>For the last piece, in all of its slices.</summary>
    private void LeaveVarOpen()
    {
        for (int i = _jobs.Count - 1; i >= 0 && ReferenceEquals(_jobs[i].Piece, _jobs[^1].Piece); i--)
            _jobs[i] = _jobs[i] with { LeavesVarOpen = true };
    }

    private void AddSlices(Job job)
    {
        // The paths of other chunks are noted by their offsets, which a slice would move.
        bool namesChunks = _link.Splits && (job.Piece.Unit.LazyTargets is not null || _link.Settings.Standalone);
        if ((namesChunks ? null : Slices.Of(job.Piece.Statements, job.Size)) is not { } slices)
            AddJob(job);
        else
            foreach (Slice slice in slices)
                AddJob(job with { Slice = slice, Size = slice.SourceLength });
    }

    private void AddJob(Job job)
    {
        _jobs.Add(job with { Slot = Pieces.Count });
        Pieces.Add(default);
    }

    private void Run(int start, int end)
    {
        for (int i = start; i < end; i++)
        {
            Job job = _jobs[i];
            FetchAhead(i, start, end);
            CollectionsMarshal.AsSpan(Pieces)[job.Slot] = (
                _around.Cache is { } cache && job is { Licences: null, Slice: null } ? PrintOrReuse(job, cache) : Print(job),
                job.Piece.Unit
            );
        }
    }

    /// <summary>A unit says where its file is, and that where its text is.</summary>
    private void FetchAhead(int at, int start, int end)
    {
        if (at + 3 < end)
            UnitsAhead.Fetch(_jobs[at + 3].Piece.Unit);
        for (int i = at == start ? at : at + 1; i <= at + 1 && i < end; i++)
        {
            if (_jobs[i] is not { Piece: { IsMain: true, Unit: var unit }, Slice: null })
                continue;
            Prefetch.From(unit.Module!, 128);
            if (_around.Cache is null)
                unit.Summary.Footprint.FetchTree();
            else
                unit.Summary.Footprint.FetchOutline();
            _link.FetchNames(unit);
        }
    }

    private PrintedPiece PrintOrReuse(Job job, PrintCache cache) =>
        cache.Get(job.Piece, _link, (job.ContinuesVar ? 1 : 0) | (job.LeavesVarOpen ? 2 : 0) | (Chunk.IsSloppy ? 4 : 0), () => Print(job));

    private PrintedPiece Print(Job job)
    {
        Unit unit = job.Piece.Unit;
        MappedSource? source =
            _around.Maps && unit is { Kind: not UnitKind.Runtime, File: { } file }
                ? new MappedSource(file.Source, unit.Module!.InputMap, file.Names)
                : null;
        return PrintedPiece.Of(
            _context.Minify,
            source,
            job.Size,
            (Self: this, Job: job),
            static (state, writer) => state.Self.Print(state.Job, writer),
            makesBlocks: job.Slice is not null
        );
    }

    private Printer Print(Job job, Writer writer)
    {
        (Unit unit, List<Stmt> statements) = job.Piece;
        if (job.Piece.IsMain && !writer.Minifies && _link.Settings.Bundles && unit.Kind != UnitKind.Facade)
            writer.WriteLineComment(_link.Settings.Display(unit.Module!.Path) + unit.Module.Suffix);
        PrintLicences(writer, job.Licences);
        var printer = new Printer(writer, _context, unit.File, unit) { Slice = job.Slice };
        if (job.Slice is { IsOfTopLevel: true })
            printer.PrintStatements(job.Slice.List, job.ContinuesVar, job.LeavesVarOpen);
        else
            printer.PrintRun(CollectionsMarshal.AsSpan(statements), job.ContinuesVar, job.LeavesVarOpen);
        return printer;
    }

    /// <summary>Many files of a package often have the same comment, which the chunk needs once.</summary>
    public PrintedPiece PieceOf(List<string> licences) => PrintedPiece.Of(_context.Minify, null, 0, writer =>
        {
            PrintLicences(writer, licences);
            return null;
        });

    private List<string>? NewLicencesOf(BoundFile? file)
    {
        if (file?.Tree.Comments.Licences is not { Count: > 0 } || LicencesOf(file.Tree).FindAll(_licences.Add) is not { Count: > 0 } added)
            return null;
        if (_around.LegalComments == LegalComments.Inline)
            return added;
        MovedLicences.AddRange(added);
        return null;
    }

    public static List<string> LicencesOf(SyntaxTree tree) =>
        [
            .. tree.Comments.Licences.Select(range =>
                Encoding.UTF8.GetString(tree.Source.Slice(range.Start, range.End)).Replace("\r\n", "\n").Trim()
            ),
        ];

    public static void PrintLicences(Writer writer, List<string>? licences)
    {
        foreach (string licence in licences ?? [])
        {
            writer.WriteGuarded(Encoding.UTF8.GetBytes(licence));
            writer.ForceNewline();
        }
    }
}
