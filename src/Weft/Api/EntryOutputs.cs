using Weft.Emitting;
using Weft.Linking;

namespace Weft;

/// <summary>The paths of the outputs that a page loads at once for an entry. For an entry that is a page, <paramref name="Script"/> is that.</summary>
internal sealed record EntryOutputs(string Source, OutputFormat Format, string? Script, string? Stylesheet, List<string> Chunks)
{
    public static IEnumerable<EntryOutputs> Of(Link link, ChunkPaths paths, ICollection<Chunk> styled) =>
        from chunk in link.Chunks
        where chunk.Entry is { Module.IsStartedScript: false }
        let path = paths.PathOf(chunk)
        select new EntryOutputs(
            chunk.Entry!.Module!.Path,
            link.Format,
            chunk.Entry.Module.IsStylesheet ? null : path,
            styled.Contains(chunk) ? Path.ChangeExtension(path, ".css") : null,
            [.. chunk.WithImports([]).Skip(1).Select(paths.PathOf).OfType<string>()]
        );

    public static IEnumerable<EntryOutputs> OfPages(List<OutputFile> pages, Site site, ChunkPaths paths) =>
        from page in pages
        select new EntryOutputs(
            Path.Join(site.Root, Path.GetRelativePath(paths.Folder!, page.Path!)),
            OutputFormat.Esm,
            page.Path,
            null,
            []
        );
}
