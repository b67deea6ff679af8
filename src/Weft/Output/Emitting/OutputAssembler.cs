using System.Buffers.Text;
using System.Text;
using Weft.Files;
using Weft.Printing;
using Weft.Text;

namespace Weft.Emitting;

/// <summary>Makes an output file, and its source map, of printed pieces.</summary>
internal sealed class OutputAssembler(SourceMapMode mode, string workingDirectory)
{
    /// <summary>Gives the text first. With no path there is nowhere for a map file to go, so the map is inline.</summary>
    public List<OutputFile> Assemble(string? path, OutputKind kind, List<PrintedPiece> pieces)
    {
        List<OutputPiece> text = new(pieces.Count + 2);
        foreach (PrintedPiece piece in pieces)
        {
            foreach (byte[] block in piece.Blocks)
                text.Add(block);
            text.Add(piece.Text);
        }
        if (pieces.FindLast(piece => !piece.Text.IsEmpty) is { LastColumn: > 0 })
            text.Add("\n"u8.ToArray());
        if (mode == SourceMapMode.None)
            return [new OutputFile(path, kind, text)];

        var map = new OutputFile(
            path is null ? null : path + ".map",
            OutputKind.SourceMap,
            SourceMapJoiner.Join(pieces, Path.GetDirectoryName(path) ?? workingDirectory, Path.GetFileName(path))
        );
        (string opening, string closing) = kind == OutputKind.Stylesheet ? ("/*#", " */\n") : ("//#", "\n");
        if (mode == SourceMapMode.Inline || (mode == SourceMapMode.Linked && path is null))
        {
            byte[] json = map.ToArray(),
                encoded = new byte[Base64.GetMaxEncodedToUtf8Length(json.Length)];
            Base64.EncodeToUtf8(json, encoded, out _, out _);
            return
            [
                new OutputFile(
                    path,
                    kind,
                    [
                        .. text,
                        Encoding.UTF8.GetBytes($"{opening} sourceMappingURL=data:application/json;base64,"),
                        encoded,
                        Encoding.UTF8.GetBytes(closing),
                    ]
                ),
            ];
        }
        if (mode == SourceMapMode.Linked)
            text.Add(
                Encoding.UTF8.GetBytes(
                    $"{opening} sourceMappingURL={Urls.Escape(Path.GetFileName(map.Path)!, escapesSpaces: true)}{closing}"
                )
            );
        return [new OutputFile(path, kind, text), map];
    }
}
