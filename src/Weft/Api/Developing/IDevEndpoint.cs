namespace Weft.Developing;

/// <summary>What a request gets. The extension of <paramref name="Name"/> gives its type.</summary>
internal sealed record DevFile(string Name, IReadOnlyList<ReadOnlyMemory<byte>> Pieces)
{
    /// <summary>Set if a browser may keep the file for as long as this stays the same.</summary>
    public string? Tag { get; init; }

    public byte[] ToArray() => new OutputFile(null, OutputKind.Asset, [.. Pieces]).ToArray();
}

/// <summary>A session as a server sees it, in its own process or in another.</summary>
internal interface IDevEndpoint
{
    /// <summary>Gives what has a name in the session's folder of URLs, or null. The query is as a URL has it.</summary>
    Task<DevFile?> FindAsync(string name, string query, CancellationToken cancellation);

    /// <summary>Passes a page its messages, until the result is disposed of. <paramref name="send"/> must not block.</summary>
    IDisposable Listen(Action<string> send);

    /// <summary>Takes a message from a page.</summary>
    void Receive(string message);
}

internal sealed class Subscription(Action end) : IDisposable
{
    public void Dispose() => end();
}
