namespace Weft.MSBuild;

/// <summary>Lists what a page must load for each entry, for the tags that Weft.AspNetCore writes.</summary>
internal static class EntryList
{
    private const string WebRoot = "wwwroot";

    /// <summary>Between tabs: a source, its format, its script or page, its stylesheet, and the chunks that it imports.</summary>
    public static IEnumerable<string> LinesOf(BuildResult result) =>
        from entry in result.Entries
        where Site.Holds(WebRoot, entry.Script ?? entry.Stylesheet ?? ".")
        select string.Join(
            '\t',
            [
                From(".", entry.Source),
                entry.Format.ToString(),
                .. entry.Chunks.Prepend(entry.Stylesheet).Prepend(entry.Script).Select(path => From(WebRoot, path)),
            ]
        );

    private static string From(string folder, string? path) => path is null ? "" : Path.GetRelativePath(folder, path).Replace('\\', '/');
}
