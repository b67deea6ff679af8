using Weft.Content;

namespace Weft.Plugins;

/// <summary>An output that a plugin asked for. One with a reference is named by <c>import.meta.ROLLUP_FILE_URL_reference</c>.</summary>
internal sealed record EmittedFile(string Plugin, string FileName, ReadOnlyMemory<byte> Content)
{
    public string? Reference { get; init; }
}

/// <summary>
/// All that some hooks did beside answering. It stays with the module that they ran for, so that a rebuild which reuses the module repeats
/// it, and so that it is gathered in the graph's order and not in that of the threads.
/// </summary>
internal sealed class Effects
{
    public Lock Gate { get; } = new();

    public List<OtherFile> Files { get; } = [];

    public List<(string Path, IReadOnlyList<FileEntry>? Entries)> Folders { get; } = [];

    public List<EmittedFile> Emitted { get; } = [];

    public List<Diagnostic> Diagnostics { get; } = [];

    public Diagnostic? FirstError => Diagnostics.Find(diagnostic => diagnostic.Severity == Severity.Error);

    public bool IsEmpty => Files.Count + Folders.Count + Emitted.Count + Diagnostics.Count == 0;

    public void Add(Effects other)
    {
        lock (Gate)
        {
            Files.AddRange(other.Files);
            Folders.AddRange(other.Folders);
            Emitted.AddRange(other.Emitted);
            Diagnostics.AddRange(other.Diagnostics);
        }
    }

    /// <summary>Whether all that was read is still the same.</summary>
    public bool IsCurrent(FileSystem files) =>
        Files.TrueForAll(file => files.ReadText(file.Path) == file.Text)
        && Folders.TrueForAll(folder => (files.ListDirectory(folder.Path) ?? []).SequenceEqual(folder.Entries ?? []));
}
