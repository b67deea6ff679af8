using System.Runtime.CompilerServices;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Printing;

/// <summary>Writes tokens with the white space that they need, and knows the line and column that it is at.</summary>
internal sealed class Writer(ByteBuffer buffer, bool minifies, MappingWriter? mappings)
{
    private const int DeepestIndent = 40;

    /// <summary>With its mappings, this much still fits buffers that stay in the cache.</summary>
    private const int BlockSize = 24_000;

    /// <summary>Where the line would start if every character on it were one byte.</summary>
    private int _lineStart;
    private int _mappedAt = -1;
    private int _regExpEnd = -1;
    private bool _owesSemicolon;
    private int _lengthOfBlocks;

    public bool Minifies => minifies;

    /// <summary>If it is set, the text is moved here from the buffer now and then, so that the buffer need not grow.</summary>
    public List<byte[]>? Blocks { get; init; }

    public int Length => _lengthOfBlocks + buffer.Length;

    public int Line { get; private set; }

    public int Column => buffer.Length - _lineStart;

    public int Indent { get; set; }

    /// <summary>Where the text ends in the buffer, if the rest is another writer's to keep.</summary>
    public (int Length, int Line, int Column)? End { get; private set; }

    /// <summary>Drops what has been written, which is another writer's to keep.</summary>
    public void Restart()
    {
        (buffer.Length, Line, _lineStart, _mappedAt, _regExpEnd, _owesSemicolon) = (0, 0, 0, -1, -1, false);
        _lengthOfBlocks = 0;
        Blocks?.Clear();
        mappings?.Clear();
    }

    public void Stop()
    {
        PaySemicolon();
        End = (buffer.Length, Line, Column);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(char ascii) => buffer.Append(ascii);

    public void Write(ReadOnlySpan<byte> ascii) => buffer.Append(ascii);

    /// <summary>Writes text that may hold any character, line terminators too.</summary>
    public void WriteText(ReadOnlySpan<byte> text)
    {
        buffer.Append(text);
        if (!text.ContainsAnyExceptInRange((byte)' ', (byte)'~'))
            return;
        if (System.Text.Ascii.IsValid(text) && !text.Contains((byte)'\r'))
        {
            Line += text.Count((byte)'\n');
            _lineStart = text.LastIndexOf((byte)'\n') is >= 0 and var last ? buffer.Length - text.Length + last + 1 : _lineStart;
            return;
        }
        int[] starts = Lines.FindStarts<int>(text, isAscii: false, out int lastStart);
        Line += starts.Length - 1;
        _lineStart = (starts.Length > 1 ? buffer.Length : _lineStart + text.Length) - Lines.Utf16Length(text[lastStart..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(Name name)
    {
        if (name.Length > Name.InlineLength || !name.IsAscii)
            WriteLong(name);
        else
            name.AppendInline(buffer);
    }

    private void WriteLong(Name name)
    {
        if (name is { IsAscii: true, IsIdentifierName: true })
            Write(name.Bytes);
        else
            WriteText(name.Bytes);
    }

    public void WriteInteger(int value)
    {
        value.TryFormat(buffer.Reserve(11), out int written, default, System.Globalization.CultureInfo.InvariantCulture);
        buffer.Length += written;
    }

    /// <summary>Keeps a word or a number apart from the one before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginWord()
    {
        byte last = buffer.Last;
        if (Characters.IsAsciiIdentifierPart(last) || last >= 0x80 || buffer.Length == _regExpEnd)
            buffer.Append(' ');
    }

    public void Word(Name word, int position = Node.Nowhere)
    {
        BeginWord();
        Map(position);
        Write(word);
    }

    /// <summary>
    /// Writes an operator so that it does not join the one before it: <c>a - -b</c>, <c>a-- &gt; b</c>, <c>a &lt; !--b</c>.
    /// </summary>
    public void Operator(Operator op, int position)
    {
        byte[] spelling = op.Spelling;
        byte first = spelling[0];
        if (op.IsWord)
            BeginWord();
        else if (first is (byte)'+' or (byte)'-' or (byte)'/' && buffer.Last == first)
            Write(' ');
        else if ((first == '>' && buffer.Span.EndsWith("--"u8)) || (first == '-' && buffer.Span.EndsWith("<!"u8)))
            Write(' ');
        Map(position);
        if (spelling.Length == 1)
            Write((char)first);
        else
            Write(spelling);
    }

    public void RegExp(byte[] text, int position)
    {
        if (buffer.Last is (byte)'/' or (byte)'<')
            Write(' ');
        Map(position);
        WriteText(text);
        _regExpEnd = buffer.Length;
    }

    /// <summary>Whether what was written since an offset is a whole number, which would take a following dot as its own.</summary>
    public bool IsIntegerSince(int start) =>
        Characters.IsDigit(buffer.Last)
        && start >= _lengthOfBlocks
        && !buffer.Span[(start - _lengthOfBlocks)..].TrimStart((byte)' ').ContainsAnyExceptInRange((byte)'0', (byte)'9');

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Space()
    {
        if (!minifies)
            buffer.Append(' ');
    }

    /// <summary>A comma or a colon, and the space after it.</summary>
    public void Separator(char separator)
    {
        buffer.Append(separator);
        Space();
        // No token joins a separator, so nothing needs to look back past one.
        if (buffer.Length > BlockSize && Blocks is not null && End is null)
            EndBlock();
    }

    private void EndBlock()
    {
        Blocks!.Add(buffer.ToArray());
        (_lengthOfBlocks, _lineStart) = (Length, _lineStart - buffer.Length);
        (buffer.Length, _mappedAt, _regExpEnd) = (0, -1, -1);
        mappings?.EndBlock();
    }

    /// <summary>A token with a space on each side.</summary>
    public void Spaced(ReadOnlySpan<byte> token)
    {
        Space();
        Write(token);
        Space();
    }

    public void Newline()
    {
        if (!minifies)
            ForceNewline();
    }

    public void ForceNewline()
    {
        buffer.Append('\n');
        (Line, _lineStart) = (Line + 1, buffer.Length);
    }

    /// <summary>Starts a statement or a member: with its indentation, or with the semicolon that the one before it owes.</summary>
    public void BeginLine()
    {
        if (minifies)
        {
            PaySemicolon();
            return;
        }
        int width = Math.Min(Indent, DeepestIndent) * 2;
        if (width == 0 || buffer.Length != _lineStart)
            return;
        buffer.Reserve(width)[..width].Fill((byte)' ');
        buffer.Length += width;
    }

    public void EndStatement()
    {
        _owesSemicolon = minifies;
        if (minifies)
            return;
        buffer.Append(';');
        ForceNewline();
    }

    public void PaySemicolon()
    {
        if (_owesSemicolon)
            buffer.Append(';');
        _owesSemicolon = false;
    }

    public void OpenBrace()
    {
        buffer.Append('{');
        Newline();
        Indent++;
    }

    public void CloseBrace()
    {
        (_owesSemicolon, Indent) = (false, Indent - 1);
        BeginLine();
        buffer.Append('}');
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Map(int position, Name? originalName = null)
    {
        if (mappings is null || position < 0 || _mappedAt == buffer.Length || End is not null)
            return;
        _mappedAt = buffer.Length;
        mappings.Add(Line, Column, position, originalName);
    }
}
