using Weft.Files;

namespace Weft.Resolution;

/// <summary>
/// A package's own <c>imports</c> and <c>exports</c> name what tsc writes, as in <c>"#lib/*": "./dist/lib/*.js"</c>. tsc reads those as the
/// sources that they come from, and so does this, whether or not the output exists.
/// </summary>
internal static class OutputSources
{
    public static FolderEntry? Find(PackageJson package, string target, in Request request)
    {
        if (request.Project is not { OutDir: { } output } project || package.Folder.IsInNodeModules)
            return null;
        if (
            Below(package.Folder.Path, project.Path) is null
            || Below(output, Specifiers.Absolute(target, package.Folder.Path)) is not { } rest
        )
            return null;
        if (project.RootDir is { } root)
            return request.From.Walk(root) is { } folder ? FileLookup.FindExactly(folder, rest, request) : null;

        // With no rootDir, the root is the folder that all inputs share: one of those that hold the importer.
        FolderEntry? outermost = null;
        for (Folder? folder = request.From; folder is not null && folder != package.Folder.Parent; folder = folder.Parent)
            outermost = FileLookup.FindExactly(folder, rest, request) ?? outermost;
        return outermost;
    }

    private static string? Below(string folder, string path) =>
        Path.GetRelativePath(folder, path) is var rest && !Specifiers.IsRelative(rest) && !Path.IsPathRooted(rest)
            ? Specifiers.WithSlashes(rest)
            : null;
}
