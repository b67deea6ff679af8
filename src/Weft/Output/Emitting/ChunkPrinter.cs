using System.Runtime.InteropServices;
using System.Text;
using Weft.Binding;
using Weft.Formats;
using Weft.Linking;
using Weft.Printing;
using Weft.Syntax;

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
    private sealed record Job(
        Piece Piece,
        Stmt[] Statements,
        List<string>? Licences,
        bool ContinuesVar,
        bool LeavesVarOpen,
        int Size,
        Slice? Slice = null
    );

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

    /// <summary>The work that is left, with about how many bytes each job prints.</summary>
    public List<(int Size, Action Run)> Jobs { get; } = [];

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
        pieces = pieces.FindAll(static piece => piece.Statements.Count > 0);
        List<string>?[] licences =
        [
            .. pieces.Select(piece => piece.IsMain && piece.Unit.Summary.HasLicences ? NewLicencesOf(piece.Unit.File) : null),
        ];
        bool joinsVars = _context.Minify.HasFlag(Minification.Syntax | Minification.Whitespace),
            continuesVar = false;
        for (int i = 0; i < pieces.Count; i++)
        {
            Piece piece = pieces[i];
            bool leavesOpen =
                joinsVars
                && i + 1 < pieces.Count
                && licences[i + 1] is null
                && Printer.JoinableKeywordOf(piece.Statements[^1], _context) is { } keyword
                && Printer.JoinableKeywordOf(pieces[i + 1].Statements[0], _context) == keyword;
            int size = piece.IsMain ? piece.Unit.Summary.Length : 0;
            var job = new Job(piece, [.. piece.Statements], licences[i], continuesVar, leavesOpen, size);
            // The paths of other chunks are noted by their offsets, which a slice would move.
            List<Slice?> slices =
                _link.Splits && (piece.Unit.LazyTargets is not null || _link.Settings.Standalone)
                    ? [null]
                    : Slices.Of(job.Statements, size);
            foreach (Slice? slice in slices)
                AddJob(slice is null ? job : job with { Slice = slice, Size = size / slices.Count });
            continuesVar = leavesOpen;
        }
    }

    private void AddJob(Job job)
    {
        int slot = Pieces.Count;
        Pieces.Add(default);
        Jobs.Add(
            (job.Size, () =>
                CollectionsMarshal.AsSpan(Pieces)[slot] = (
                    _around.Cache is { } cache && job is { Licences: null, Slice: null }
                        ? cache.Get(
                            job.Piece,
                            _link,
                            (job.ContinuesVar ? 1 : 0) | (job.LeavesVarOpen ? 2 : 0) | (Chunk.IsSloppy ? 4 : 0),
                            () => Print(job)
                        )
                        : Print(job),
                    job.Piece.Unit
                )
            )
        );
    }

    private PrintedPiece Print(Job job)
    {
        Piece piece = job.Piece;
        Unit unit = piece.Unit;
        if (piece.IsMain && job.Slice is null)
            unit.Summary.Footprint.FetchTree();
        MappedSource? source =
            _around.Maps && unit is { Kind: not UnitKind.Runtime, File: { } file }
                ? new MappedSource(file.Source, unit.Module!.InputMap, file.Names)
                : null;
        return PrintedPiece.Of(_context.Minify, source, job.Size, writer =>
        {
            if (piece.IsMain && !writer.Minifies && _link.Settings.Bundles && unit.Kind != UnitKind.Facade)
                writer.WriteLineComment(_link.Settings.Display(unit.Module!.Path) + unit.Module.Suffix);
            PrintLicences(writer, job.Licences);
            var printer = new Printer(writer, _context, unit.File, unit) { Slice = job.Slice };
            printer.PrintStatements(job.Statements, job.ContinuesVar, job.LeavesVarOpen);
            return printer;
        });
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
        [.. tree.Comments.Licences.Select(range => Encoding.UTF8.GetString(tree.Source.Slice(range.Start, range.End)).Replace("\r\n", "\n").Trim())];

    public static void PrintLicences(Writer writer, List<string>? licences)
    {
        foreach (string licence in licences ?? [])
        {
            writer.WriteGuarded(Encoding.UTF8.GetBytes(licence));
            writer.ForceNewline();
        }
    }
}
