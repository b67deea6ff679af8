using Weft.Compiling;
using Weft.Css;
using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Files;
using Weft.Graph;
using Weft.Printing;

namespace Weft.Styles;

/// <summary>What the URLs of a stylesheet become in an output.</summary>
/// <param name="OfFile">Gives the URL that stands for a source file, by its path.</param>
internal sealed record StyleUrls(Func<string, string> OfFile)
{
    /// <summary>Gives the URL for one that was not followed, such as <c>/logo.png</c>.</summary>
    public Func<string, string> OfOther { get; init; } = url => url;

    /// <summary>Gives the URL of a file, with a name like the given one, for rules that must be imported. With none they go into a <c>data:</c> URL.</summary>
    public Func<JoinedCss, string, string>? OfPart { get; init; }
}

/// <summary>A range of joined text that comes from one file. The offsets of its mappings count from its start.</summary>
internal sealed record MappedRun(Range Range, MappedSource Source, CssMapping[] Mappings);

/// <summary>Finished CSS: stylesheets in a row, with their imports inlined and their URLs filled in.</summary>
internal sealed class JoinedCss
{
    /// <summary>Its UTF-8, with no comment that names a source map.</summary>
    public required byte[] Text { get; init; }

    /// <summary>The number of bytes that come from each file.</summary>
    public required List<Share> Shares { get; init; }

    /// <summary>The ranges of the text that have mappings, if those were asked for.</summary>
    public required List<MappedRun> Runs { get; init; }

    /// <summary>The one way from modules of a loaded graph to CSS. It needs no link, and may be called from any thread.</summary>
    public static JoinedCss Of(IEnumerable<Module> sheets, CompileSettings settings, StyleUrls urls, DiagnosticLog log) =>
        new StyleWriter(settings, urls, log).Write(new CascadeOrder(log).Of(sheets));

    /// <summary>For a <c>style</c> element or a string, where <c>@charset</c> means nothing.</summary>
    public string ToInlineText() =>
        System
            .Text.Encoding.UTF8.GetString(Text.AsSpan(Text.AsSpan().StartsWith("@charset "u8) ? Array.IndexOf(Text, (byte)';') + 1 : 0))
            .Trim('\n');

    /// <summary>The stylesheet, and then its source map if that is a file. With no path, a map is inline.</summary>
    public List<OutputFile> ToFiles(string? path, SourceMapMode maps, string workingDirectory)
    {
        List<OutputFile> files =
            maps == SourceMapMode.None
                ? [new OutputFile(path, OutputKind.Stylesheet, [Text])]
                : new OutputAssembler(maps, workingDirectory).Assemble(path, OutputKind.Stylesheet, ToPieces());
        files[0] = new OutputFile(path, OutputKind.Stylesheet, files[0].Pieces) { Shares = Shares };
        return files;
    }

    private List<PrintedPiece> ToPieces()
    {
        List<PrintedPiece> pieces = [];
        int end = 0;
        foreach (MappedRun run in Runs)
        {
            pieces.Add(Print(end..run.Range.Start, null, []));
            pieces.Add(Print(run.Range, run.Source, run.Mappings));
            end = run.Range.End.Value;
        }
        pieces.Add(Print(end.., null, []));
        return pieces;
    }

    private PrintedPiece Print(Range range, MappedSource? source, CssMapping[] mappings) =>
        PrintedPiece.Of(Minification.None, source, Text.AsSpan(range).Length + 16, writer =>
        {
            ReadOnlySpan<byte> text = Text.AsSpan(range);
            int at = 0;
            foreach ((int offset, int position) in mappings)
            {
                WriteLines(writer, text[at..offset]);
                writer.Map(position);
                at = offset;
            }
            WriteLines(writer, text[at..]);
            return null;
        });

    /// <summary>The writer is only quick with text that has no line break.</summary>
    private static void WriteLines(Writer writer, ReadOnlySpan<byte> text)
    {
        for (int end; (end = text.IndexOf((byte)'\n')) >= 0; text = text[(end + 1)..])
        {
            writer.WriteText(text[..end]);
            writer.ForceNewline();
        }
        writer.WriteText(text);
    }
}
