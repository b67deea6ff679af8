using Weft.Linking;
using Weft.SourceMaps;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Printing;

/// <summary>A file whose positions a piece's mappings point to, with the map that it came with.</summary>
internal sealed record MappedSource(SourceText Text, InputSourceMap? Input, NameTable Names);

/// <summary>Printed text, with what is needed to join it to others.</summary>
internal sealed class PrintedPiece
{
    /// <summary>A longer source gets buffers of its own, which are handed over with their text and not copied.</summary>
    private const int LongestSharingBuffers = 1 << 20;

    // Printing into a buffer that is already in the cache, and copying once, beats growing a new one.
    [ThreadStatic]
    private static ByteBuffer? _idleBuffer;

    [ThreadStatic]
    private static MappingWriter? _idleMappings;

    /// <summary>Its text before <see cref="Text"/>. Only the slice of a large module has any, and that has no <see cref="Paths"/>.</summary>
    public byte[][] Blocks { get; private init; } = [];

    public Memory<byte> Text { get; private init; }

    public int Length => Blocks.Sum(static block => block.Length) + Text.Length;

    /// <summary>How many line breaks it has.</summary>
    public int Lines { get; private init; }

    /// <summary>The length of its last line, in UTF-16 code units.</summary>
    public int LastColumn { get; private init; }

    public MappedSource? Source { get; private init; }

    public MappedPiece? Mappings { get; private init; }

    public List<(int Offset, Chunk Chunk)>? Paths { get; private init; }

    /// <summary>
    /// Runs <paramref name="print"/>, which gives back the printer that it used, if any. With a source, mappings are made.
    /// </summary>
    public static PrintedPiece Of(Minification minify, MappedSource? source, int sizeHint, Func<Writer, Printer?> print) =>
        Of(minify, source, sizeHint, print, static (print, writer) => print(writer));

    /// <summary>The same with no closure, for the piece that every module has.</summary>
    public static PrintedPiece Of<T>(
        Minification minify,
        MappedSource? source,
        int sizeHint,
        T state,
        Func<T, Writer, Printer?> print,
        bool makesBlocks = false
    )
    {
        bool isHandedOver = !makesBlocks && sizeHint > LongestSharingBuffers;
        // Of code with few comments, the minified text is under a half, and the mappings are a little more.
        int minified = sizeHint / 20 * 9;
        ByteBuffer buffer = isHandedOver
            ? new ByteBuffer(minify.HasFlag(Minification.Whitespace) ? minified : sizeHint)
            : _idleBuffer ?? new ByteBuffer(1 << 12);
        MappingWriter? mappings =
            source is null ? null
            : isHandedOver ? new MappingWriter(sizeHint / 5 * 3)
            : _idleMappings ?? new MappingWriter(1 << 12);
        if (buffer == _idleBuffer)
            _idleBuffer = null;
        if (mappings == _idleMappings)
            _idleMappings = null;
        buffer.Length = 0;
        mappings?.Begin(source!.Text, source.Input, source.Names);

        var writer = new Writer(buffer, minify.HasFlag(Minification.Whitespace), mappings) { Blocks = makesBlocks ? [] : null };
        Printer? printer = print(state, writer);
        writer.PaySemicolon();
        (buffer.Length, int lines, int lastColumn) = writer.End ?? (buffer.Length, writer.Line, writer.Column);
        // A thread must not keep a buffer that has grown this far.
        isHandedOver |= buffer.Length > 2 * LongestSharingBuffers;
        var piece = new PrintedPiece
        {
            Blocks = writer.Blocks?.ToArray() ?? [],
            Text = isHandedOver ? buffer.Memory : buffer.ToArray(),
            Lines = lines,
            LastColumn = lastColumn,
            Source = source,
            Mappings = mappings?.End(isHandedOver),
            Paths = printer?.Paths,
        };
        if (!isHandedOver)
            (_idleBuffer, _idleMappings) = (buffer, mappings ?? _idleMappings);
        return piece;
    }
}
