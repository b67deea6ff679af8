using System.Text;
using System.Text.RegularExpressions;
using Weft.Binding;
using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Printing;
using Weft.SourceMaps;

namespace Weft.Hosting.Compiling;

/// <summary>
/// Leads from the code that the engine runs back to the file, and through the file's own source map. Maps are decoded when first needed.
/// </summary>
internal sealed partial class OriginalPositions(BoundFile file, List<PrintedPiece> pieces, string code, FileSystem files)
{
    private readonly Lazy<string[]> _lines = new(() => code.Split('\n'));

    private readonly Lazy<InputSourceMap?> _printed = new(() =>
        InputSourceMap.Parse(
            new OutputFile(null, OutputKind.SourceMap, SourceMapJoiner.Join(pieces, Path.GetTempPath(), null)).ToArray(),
            Path.GetTempPath(),
            out _
        )
    );

    private readonly Lazy<InputSourceMap?> _shipped = new(() =>
        file.Tree.Comments.SourceMapUrl is var (start, end) && Path.IsPathRooted(file.Source.Path)
            ? InputSourceMap.Load(file.Source, Encoding.UTF8.GetString(file.Source.Slice(start, end)).Trim(), files, out _)
            : null
    );

    /// <summary>Gives <c>file:line:column</c> for a range of the engine's, whose lines count from 1 and columns from 0.</summary>
    public string? Find(int line, int column, int endLine, int endColumn)
    {
        // As in Node, a construction is at its "new", and a call of a method at the method's name, which in a chain may be lines after its
        // start.
        if (endLine <= _lines.Value.Length && endLine > 0 && _lines.Value[endLine - 1] is var text && endColumn <= text.Length)
        {
            int start = endLine == line ? Math.Min(column, endColumn) : 0;
            if (text.AsSpan(0, start).EndsWith("new "))
                column -= "new ".Length;
            else if (LastProperty().Match(text, start, endColumn - start) is { Success: true } property)
                (line, column) = (endLine, property.Index + 1);
        }
        if (!TryMap(line, column, out OriginalPosition at))
            return null;
        string path = file.Source.Path;
        if (_shipped.Value is { } shipped && shipped.TryFind(at.Line, at.Column, out OriginalPosition first))
        {
            (at, path) = (first, shipped.Sources[first.Source].Path);
        }
        return $"{path}:{at.Line + 1}:{at.Column + 1}";
    }

    public SourceLocation? Locate(int line, int column) =>
        TryMap(line, column, out OriginalPosition at) ? file.Source.Locate(file.Source.LineStarts[at.Line] + at.Column) : null;

    [GeneratedRegex(@"\.[#\w$]+$", RegexOptions.RightToLeft)]
    private static partial Regex LastProperty();

    private bool TryMap(int line, int column, out OriginalPosition at)
    {
        at = default;
        return line >= 2 && _printed.Value?.TryFind(line - 2, column, out at) == true;
    }
}
