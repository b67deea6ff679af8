using System.Text;
using System.Text.Unicode;

namespace Weft.Text;

/// <summary>The UTF-8 text of one file. Positions everywhere in Weft are byte offsets into it.</summary>
internal sealed class SourceText
{
    /// <summary>Zero bytes after the text, so that scanners can look ahead a whole vector with no bounds test.</summary>
    public const int Padding = 64;

    private const int BlockBits = 9;

    private long _jsonLength;
    private LineStarts? _lineStarts;
    private string?[]? _lines;

    private SourceText(string path, byte[] bytes, int length)
    {
        Path = path;
        Bytes = bytes;
        Length = length;
        IsAscii = Ascii.IsValid(Span);
        IsValidUtf8 = IsAscii || Utf8.IsValid(Span);
    }

    /// <summary>The absolute path, or a name such as <c>&lt;stdin&gt;</c>.</summary>
    public string Path { get; }

    /// <summary>The text, followed by at least <see cref="Padding"/> zero bytes.</summary>
    public byte[] Bytes { get; }

    public int Length { get; }

    public bool IsAscii { get; }

    public bool IsValidUtf8 { get; }

    public ReadOnlySpan<byte> Span => Bytes.AsSpan(0, Length);

    /// <summary>Where each line starts, by ECMAScript's line terminators. Computed on first use.</summary>
    public LineStarts LineStarts => _lineStarts ??= new LineStarts(Span, IsAscii);

    /// <summary>Its length between the quotes of a JSON string. Computed on first use.</summary>
    public long JsonLength => _jsonLength > 0 ? _jsonLength : _jsonLength = JsonString.EscapedLength(Span);

    /// <summary>For a text that a plugin made, gives the place where a zero-based line and column of it were written.</summary>
    public Func<int, int, (SourceText Text, int Offset)?>? FindOriginal { get; set; }

    public static SourceText FromString(string path, string text) => Decode(path, Encoding.UTF8.GetBytes(text));

    public static SourceText Decode(string path, ReadOnlySpan<byte> content)
    {
        var padded = new byte[content.Length + Padding];
        content.CopyTo(padded);
        return Adopt(path, padded, content.Length);
    }

    /// <summary>Takes over a buffer that already has its padding. The one place where byte-order marks are read.</summary>
    public static SourceText Adopt(string path, byte[] padded, int length) =>
        padded.AsSpan(0, length) switch
        {
            [0xEF, 0xBB, 0xBF, .. var rest] => Decode(path, rest),
            [0xFF, 0xFE, .. var rest] => FromString(path, Encoding.Unicode.GetString(rest)),
            [0xFE, 0xFF, .. var rest] => FromString(path, Encoding.BigEndianUnicode.GetString(rest)),
            _ => new SourceText(path, padded, length),
        };

    /// <summary>Finds what a source map will ask for, which is cheapest while the text is still in the cache.</summary>
    public void PrepareForMap() => _ = (LineStarts, JsonLength, IsAscii ? null : WideBlocks);

    /// <summary>False if a range is surely ASCII. Most text that is not has a few such characters, and this spares reading the rest again.</summary>
    public bool MayBeWide(int start, int end) =>
        WideBlocks.AsSpan((start >> BlockBits)..((Math.Min(end, Length) >> BlockBits) + 1)) is var blocks
        && (blocks[0] || blocks.Contains(true));

    private bool[] WideBlocks => field ??= FindWideBlocks();

    private bool[] FindWideBlocks()
    {
        var blocks = new bool[(Length >> BlockBits) + 1];
        for (
            int at = 0;
            at < Length && Span[at..].IndexOfAnyExceptInRange((byte)0, (byte)0x7F) is >= 0 and var next;
            at = (at | ((1 << BlockBits) - 1)) + 1
        )
            blocks[(at += next) >> BlockBits] = true;
        return blocks;
    }

    public ReadOnlySpan<byte> Slice(int start, int end) => Bytes.AsSpan(start, end - start);

    /// <summary>The zero-based line of an offset.</summary>
    public int LineOf(int offset) => LineStarts.LineOf(offset);

    /// <summary>The offset of a zero-based line and UTF-16 column, which stops at the line's end.</summary>
    public int OffsetOf(int line, int column) =>
        LineStarts[line] + Encoding.UTF8.GetByteCount(TextOfLine(line).AsSpan(0, Math.Clamp(column, 0, TextOfLine(line).Length)));

    /// <summary>
    /// A zero-based line without its terminator. It is kept, since one line of minified code may have thousands of diagnostics.
    /// </summary>
    public string TextOfLine(int line) =>
        line >= LineStarts.Length
            ? ""
            : (_lines ??= new string?[LineStarts.Length])[line] ??= Encoding
                .UTF8.GetString(Slice(LineStarts[line], line + 1 < LineStarts.Length ? LineStarts[line + 1] : Length))
                .TrimEnd('\r', '\n', '\u2028', '\u2029');

    public override string ToString() => Encoding.UTF8.GetString(Span);
}
