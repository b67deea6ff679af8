using System.Runtime.CompilerServices;
using Weft.SourceMaps;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Printing;

/// <summary>Encodes one piece's mappings while it is printed, as if the piece stood alone.</summary>
internal sealed class MappingWriter(int capacity)
{
    private readonly ByteBuffer _encoded = new(capacity);
    private readonly List<Name> _names = [];
    private readonly List<byte[]> _blocks = [];

    /// <summary>By a name's id, its place in <see cref="_names"/>; right only if that place holds the name.</summary>
    private int[] _nameIndexes = [];
    private SourcePositions _positions;
    private InputSourceMap? _input;
    private NameTable _table = null!;
    private Segment _first,
        _last;
    private int _firstNameAt,
        _lastName;
    private bool _hasAny;

    public void Begin(SourceText source, InputSourceMap? input, NameTable table)
    {
        (_positions, _input, _table) = (new SourcePositions(source), input, table);
        Clear();
    }

    public void Clear()
    {
        (_encoded.Length, _hasAny, _firstNameAt, _lastName, _last) = (0, false, -1, 0, default);
        _names.Clear();
        _blocks.Clear();
    }

    /// <summary>Moves what is encoded out of the buffer. The first block must hold the place of the first name.</summary>
    public void EndBlock()
    {
        if (_firstNameAt < 0)
            return;
        _blocks.Add(_encoded.ToArray());
        _encoded.Length = 0;
    }

    /// <summary>If the bytes are handed over, the writer cannot be used again.</summary>
    public MappedPiece? End(bool handsOver)
    {
        if (!_hasAny)
            return null;
        ByteBuffer last = _encoded;
        if (_blocks.Count > 0)
        {
            EndBlock();
            last = new ByteBuffer(_names.Sum(static name => name.Length + ",\"\"".Length) + Name.InlineLength);
        }
        int length = last.Length;
        foreach (Name name in _names)
        {
            last.Append(',');
            AppendName(last, name);
        }
        byte[][] blocks = [.. _blocks];
        _blocks.Clear();
        return new MappedPiece(
            blocks,
            handsOver || last != _encoded ? last.Memory : last.ToArray(),
            length,
            _first,
            _last,
            _firstNameAt,
            _lastName,
            _names.Count
        );
    }

    /// <summary><paramref name="name"/> is the original name of an identifier that was renamed.</summary>
    public void Add(int generatedLine, int generatedColumn, int offset, Name? name)
    {
        (int line, int column) = _positions.Find(offset);
        if (_input is null)
            Add(new Segment(generatedLine, generatedColumn, 0, line, column), name);
        else
            AddComposed(generatedLine, generatedColumn, line, column, name);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Segment segment, Name? name)
    {
        Span<byte> into = _encoded.Reserve(Vlq.LongestSegment + segment.GeneratedLine - _last.GeneratedLine);
        int at = 0;
        // The first segment, and the first name, are relative to the piece before; they are written when pieces are joined.
        if (_hasAny)
            at = Vlq.Write(into, segment, _last);
        else
            (_first, _hasAny) = (segment, true);
        _last = segment;
        if (name is not null)
        {
            int index = IndexOf(name);
            if (_firstNameAt < 0)
                _firstNameAt = _encoded.Length + at;
            else
                at = Vlq.Write(into, at, index - _lastName);
            _lastName = index;
        }
        _encoded.Length += at;
    }

    private static void AppendName(ByteBuffer json, Name name)
    {
        if (!name.IsIdentifierName)
        {
            json.AppendJson(name.Bytes, name.IsAscii);
            return;
        }
        json.Append('"');
        if (name.Length > Name.InlineLength)
            json.Append(name.Bytes);
        else
            name.AppendInline(json);
        json.Append('"');
    }

    private void AddComposed(int generatedLine, int generatedColumn, int line, int column, Name? name)
    {
        if (!_input!.TryFind(line, column, out OriginalPosition original))
            return;
        Add(
            new Segment(generatedLine, generatedColumn, original.Source, original.Line, original.Column),
            original is { Name: >= 0, IsExact: true } ? _table.Intern(_input.Names[original.Name]) : name
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int IndexOf(Name name)
    {
        if (name.Id >= _nameIndexes.Length)
            Array.Resize(ref _nameIndexes, Math.Max(name.Id + 1, _table.Count));
        int index = _nameIndexes[name.Id];
        if (index < _names.Count && _names[index] == name)
            return index;
        _names.Add(name);
        return _nameIndexes[name.Id] = _names.Count - 1;
    }
}

/// <summary>
/// A piece's mappings without the fields of its first segment, and without its first name, which belongs at <paramref name="FirstNameAt"/>.
/// They are the <paramref name="Blocks"/>, or if there are none the start of <paramref name="Bytes"/>.
/// </summary>
internal sealed record MappedPiece(
    byte[][] Blocks,
    ReadOnlyMemory<byte> Bytes,
    int EncodedLength,
    Segment First,
    Segment Last,
    int FirstNameAt,
    int LastName,
    int NameCount
)
{
    public ReadOnlyMemory<byte> Encoded => Bytes[..EncodedLength];

    /// <summary>As JSON, each after a comma.</summary>
    public ReadOnlyMemory<byte> Names => Bytes[EncodedLength..];
}
