namespace Weft.Developing;

internal enum PipeVerb : byte
{
    Find,
    Listen,
    Leave,
    Receive,
    Found,
    NotFound,
    Message,
    Log,
}

/// <summary>One call or answer between a site and the process that holds its sessions.</summary>
/// <param name="Verb">What it is.</param>
/// <param name="Id">Pairs an answer with its call, and a message with its page.</param>
internal sealed record PipeFrame(PipeVerb Verb, int Id)
{
    public int Session { get; init; }

    /// <summary>A file's name, or a log line's severity.</summary>
    public string Name { get; init; } = "";

    /// <summary>A query, a file's tag, a message or a log line.</summary>
    public string Text { get; init; } = "";

    public IReadOnlyList<ReadOnlyMemory<byte>> Pieces { get; init; } = [];

    /// <summary>Gives each frame until the other side has gone.</summary>
    public static IEnumerable<PipeFrame> ReadAll(Stream stream)
    {
        using var reader = new BinaryReader(new BufferedStream(stream));
        while (TryRead(reader) is { } frame)
            yield return frame;
    }

    /// <summary>Writes each frame until the other side has gone.</summary>
    public static void WriteAll(Stream stream, IEnumerable<PipeFrame> frames)
    {
        try
        {
            using var writer = new BinaryWriter(new BufferedStream(stream, 1 << 16));
            foreach (PipeFrame frame in frames)
                frame.Write(writer);
        }
        catch (IOException)
        {
            // Whoever reads from that side finds its end too.
        }
    }

    private static PipeFrame? TryRead(BinaryReader reader)
    {
        try
        {
            return new PipeFrame((PipeVerb)reader.ReadByte(), reader.ReadInt32())
            {
                Session = reader.ReadInt32(),
                Name = reader.ReadString(),
                Text = reader.ReadString(),
                Pieces = [reader.ReadBytes(reader.ReadInt32())],
            };
        }
        catch (IOException)
        {
            return null;
        }
    }

    private void Write(BinaryWriter writer)
    {
        writer.Write((byte)Verb);
        writer.Write(Id);
        writer.Write(Session);
        writer.Write(Name);
        writer.Write(Text);
        writer.Write(Pieces.Sum(piece => piece.Length));
        foreach (ReadOnlyMemory<byte> piece in Pieces)
            writer.Write(piece.Span);
        writer.Flush();
    }
}
