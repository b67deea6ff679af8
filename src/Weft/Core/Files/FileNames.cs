namespace Weft.Files;

internal static class FileNames
{
    /// <summary>The extension in lower case, since cameras and older tools write <c>IMG.JPG</c> and <c>Old.JS</c>.</summary>
    public static ReadOnlySpan<char> ExtensionOf(ReadOnlySpan<char> path)
    {
        ReadOnlySpan<char> extension = Path.GetExtension(path);
        return extension.ContainsAnyInRange('A', 'Z') ? extension.ToString().ToLowerInvariant() : extension;
    }
}
