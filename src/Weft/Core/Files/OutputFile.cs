using System.Text;
using Weft.Files;

namespace Weft;

/// <summary>What an output is for.</summary>
public enum OutputKind
{
    /// <summary>The JavaScript of an entry, or of a transformed file.</summary>
    Entry,

    /// <summary>JavaScript that entries load.</summary>
    Chunk,

    /// <summary>A source map.</summary>
    SourceMap,

    /// <summary>The description of a build.</summary>
    Metafile,

    /// <summary>The CSS of an entry or of a lazily loaded module.</summary>
    Stylesheet,

    /// <summary>A copied file, or a worker's bundle.</summary>
    Asset,

    /// <summary>An HTML entry, with the URLs of its outputs.</summary>
    Page,

    /// <summary>A file that <c>--standalone</c> has carried along.</summary>
    Carried,

    /// <summary>The list from which a server learns the outputs of each source.</summary>
    Manifest,

    /// <summary>The licence comments that <c>--legal-comments</c> has moved out of an output.</summary>
    Licences,
}

/// <summary>A file that Weft made, held in memory until it is written.</summary>
public sealed class OutputFile
{
    // The pieces are printed on many threads and are never joined on the way to the disk.
    private readonly IReadOnlyList<OutputPiece> _pieces;

    internal OutputFile(string? path, OutputKind kind, IReadOnlyList<OutputPiece> pieces)
    {
        (Path, Kind, _pieces) = (path, kind, pieces);
        for (int i = 0; i < pieces.Count; i++)
            Length += pieces[i].Length;
    }

    /// <summary>The absolute path that it belongs at, or null if the options named no place.</summary>
    public string? Path { get; }

    /// <summary>What it is for.</summary>
    public OutputKind Kind { get; }

    /// <summary>Its size in bytes.</summary>
    public long Length { get; }

    internal IReadOnlyList<Share> Shares { get; init; } = [];

    /// <summary>Kept for a series of builds, which gives the same object for a chunk that has not changed.</summary>
    internal UInt128? Fingerprint { get; set; }

    internal bool IsExecutable { get; init; }

    internal IReadOnlyList<OutputPiece> Pieces => _pieces;

    /// <inheritdoc cref="OutputPiece.BlocksOf"/>
    internal IEnumerable<ReadOnlyMemory<byte>> Blocks => OutputPiece.BlocksOf(_pieces, 0, _pieces.Count);

    /// <summary>Gives a copy of its bytes.</summary>
    public byte[] ToArray()
    {
        var bytes = new byte[Length];
        CopyTo(new MemoryStream(bytes));
        return bytes;
    }

    /// <summary>Gives its bytes read as UTF-8.</summary>
    public string ToText() => Encoding.UTF8.GetString(ToArray());

    /// <summary>Writes its bytes to a stream.</summary>
    public void CopyTo(Stream destination)
    {
        ArgumentNullException.ThrowIfNull(destination);
        foreach (ReadOnlyMemory<byte> block in Blocks)
            destination.Write(block.Span);
    }
}
