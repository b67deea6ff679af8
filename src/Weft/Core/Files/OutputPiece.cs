using System.Runtime.InteropServices;
using Weft.Text;

namespace Weft.Files;

/// <summary>
/// A run of an output's bytes. The sources in a source map are most of all output, so they are held as they were read, and only escaped
/// on their way out.
/// </summary>
internal readonly struct OutputPiece
{
    private const int Quotes = 2,
        Ahead = 8;

    /// <summary>This much stays in the cache between being gathered and being written.</summary>
    private const int BlockSize = 1 << 17;

    [ThreadStatic]
    private static ByteBuffer? _idleBlock;

    private readonly ArraySegment<byte> _bytes;

    private OutputPiece(ReadOnlyMemory<byte> bytes, long length)
    {
        _bytes = MemoryMarshal.TryGetArray(bytes, out ArraySegment<byte> segment) ? segment : bytes.ToArray();
        Length = length;
    }

    public long Length { get; }

    /// <summary>The bytes that it is made from, which are equal only if the pieces are.</summary>
    public ReadOnlySpan<byte> Source => _bytes;

    private bool IsJson => Length != _bytes.Count;

    public static implicit operator OutputPiece(ReadOnlyMemory<byte> bytes) => new(bytes, bytes.Length);

    public static implicit operator OutputPiece(Memory<byte> bytes) => new(bytes, bytes.Length);

    public static implicit operator OutputPiece(byte[] bytes) => new(bytes, bytes.Length);

    /// <summary>A text that is valid UTF-8, as a JSON string.</summary>
    public static OutputPiece AsJson(SourceText text) => new(text.Bytes.AsMemory(0, text.Length), text.JsonLength + Quotes);

    /// <summary>The bytes of some pieces, in runs that are worth a system call. Each run is only good until the next.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> BlocksOf(IReadOnlyList<OutputPiece> pieces, int start, int end)
    {
        ByteBuffer block = _idleBlock ?? new ByteBuffer(1 << 12);
        (_idleBlock, block.Length) = (null, 0);
        for (int i = start; i < end; i++)
        {
            OutputPiece piece = pieces[i];
            if (i + Ahead < end)
                pieces[i + Ahead].Fetch();
            if (!piece.IsJson && piece.Length > BlockSize)
            {
                yield return block.Memory;
                block.Length = 0;
                yield return piece._bytes;
                continue;
            }
            int at = 0;
            do
            {
                at = piece.AppendTo(block, at);
                if (block.Length >= BlockSize)
                {
                    yield return block.Memory;
                    block.Length = 0;
                }
            } while (at < piece._bytes.Count);
        }
        yield return block.Memory;
        _idleBlock = block;
    }

    private void Fetch() => Prefetch.Range(Prefetch.AddressOf(_bytes.Array!) + _bytes.Offset, Math.Min(_bytes.Count + 16, 1 << 10));

    /// <summary>Appends from an offset until the block is full, and gives the offset to go on from.</summary>
    private int AppendTo(ByteBuffer block, int start)
    {
        if (!IsJson)
        {
            block.Append(Source);
            return _bytes.Count;
        }
        int end = Math.Min(_bytes.Count, start + BlockSize - block.Length);
        if (start == 0)
            block.Append('"');
        block.AppendEscaped(Source[start..end]);
        if (end == _bytes.Count)
            block.Append('"');
        return end;
    }
}
