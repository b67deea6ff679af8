namespace Weft.Carrying;

internal static class Paths
{
    /// <summary>Whether an absolute path is a folder or lies below it.</summary>
    public static bool IsInside(string path, string folder) =>
        path.StartsWith(folder, StringComparison.Ordinal)
        && (path.Length == folder.Length || Path.EndsInDirectorySeparator(folder) || path[folder.Length] == Path.DirectorySeparatorChar);

    /// <summary>The place that is to <paramref name="newStart"/> as <paramref name="path"/> is to <paramref name="start"/>.</summary>
    public static string Moved(string path, string start, string newStart) =>
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(Path.GetRelativePath(start, path), newStart));
}
