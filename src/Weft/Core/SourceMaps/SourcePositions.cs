using System.Runtime.CompilerServices;
using Weft.Text;

namespace Weft.SourceMaps;

/// <summary>
/// Turns offsets into lines and UTF-16 columns. It remembers its place, since the printer mostly moves forward in small steps.
/// </summary>
internal struct SourcePositions(SourceText source)
{
    private readonly LineStarts _lineStarts = source.LineStarts;
    private int _line;
    private int _lineStart;
    private int _lineEnd;

    /// <summary>For a line that is not ASCII, the column of each of its bytes.</summary>
    private int[]? _columns;
    private Dictionary<int, int[]>? _columnsByLine;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Line, int Column) Find(int offset)
    {
        if (offset < _lineStart || offset >= _lineEnd)
            MoveTo(offset);
        return (_line, _columns is null ? offset - _lineStart : _columns[Math.Min(offset - _lineStart, _columns.Length - 1)]);
    }

    private void MoveTo(int offset)
    {
        LineStarts starts = _lineStarts;
        int line = offset < _lineStart || (_line + 16 < starts.Length && offset >= starts[_line + 16]) ? starts.LineOf(offset) : _line,
            end;
        while (offset >= (end = line + 1 < starts.Length ? starts[line + 1] : int.MaxValue))
            line++;
        (_line, _lineStart, _lineEnd) = (line, starts[line], end);
        if (!source.IsAscii)
            _columns = source.MayBeWide(_lineStart, _lineEnd)
                ? ColumnsOf(source.Slice(_lineStart, Math.Min(_lineEnd, source.Length)))
                : null;
    }

    private int[]? ColumnsOf(ReadOnlySpan<byte> text)
    {
        if (_columnsByLine?.GetValueOrDefault(_line) is { } known)
            return known;
        if (System.Text.Ascii.IsValid(text))
            return null;
        var columns = new int[text.Length + 1];
        for (int i = 0; i < text.Length; i++)
            columns[i + 1] = columns[i] + Lines.Utf16Length(text.Slice(i, 1));
        return (_columnsByLine ??= [])[_line] = columns;
    }
}
