using Weft.Compiling;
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
}

/// <summary>Finished CSS: stylesheets in a row, with their imports inlined and their URLs filled in.</summary>
internal sealed class JoinedCss
{
    /// <summary>Its UTF-8, with no comment that names a source map.</summary>
    public required byte[] Text { get; init; }

    /// <summary>The number of bytes that come from each file.</summary>
    public required List<Share> Shares { get; init; }

    /// <summary>The same text with its mappings, if those were asked for.</summary>
    public List<PrintedPiece>? Pieces { get; init; }

    /// <summary>The one way from modules of a loaded graph to CSS. It needs no link, and may be called from any thread.</summary>
    public static JoinedCss Of(IEnumerable<Module> sheets, CompileSettings settings, StyleUrls urls, DiagnosticLog log)
    {
        List<Share> shares = [];
        byte[] text = new StylesheetBundler(settings.Minify.HasFlag(Minification.Whitespace), log).Bundle(sheets, urls, shares);
        return new JoinedCss { Text = text, Shares = shares };
    }

    /// <summary>For a <c>style</c> element or a string, where <c>@charset</c> means nothing.</summary>
    public string ToInlineText() =>
        System
            .Text.Encoding.UTF8.GetString(Text.AsSpan(Text.AsSpan().StartsWith("@charset "u8) ? Array.IndexOf(Text, (byte)';') + 1 : 0))
            .Trim('\n');

    /// <summary>The stylesheet, and then its source map if that is a file. With no path, a map is inline.</summary>
    public List<OutputFile> ToFiles(string? path, SourceMapMode maps, string workingDirectory)
    {
        List<OutputFile> files = Pieces is null
            ? [new OutputFile(path, OutputKind.Stylesheet, [Text])]
            : new OutputAssembler(maps, workingDirectory).Assemble(path, OutputKind.Stylesheet, Pieces);
        files[0] = new OutputFile(path, OutputKind.Stylesheet, files[0].Pieces) { Shares = Shares };
        return files;
    }
}
