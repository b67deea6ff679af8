namespace Weft.Files;

/// <summary>The paths that only Windows has.</summary>
internal static class WindowsPaths
{
    /// <summary>
    /// Whether a full path is on a share or a device that <paramref name="known"/> is not on. Merely asking about <c>\\host\share\a.js</c>
    /// connects to that host and offers it the user's credentials, so such a path from a package is refused unasked.
    /// </summary>
    public static bool IsOnOtherShare(string path, string known) =>
        OperatingSystem.IsWindows()
        && path is ['\\' or '/', '\\' or '/', ..] or ['\\' or '/', '?', '?', '\\' or '/', ..]
        && !string.Equals(Path.GetPathRoot(path), Path.GetPathRoot(known), StringComparison.OrdinalIgnoreCase);

    /// <summary>A volume that is mounted in a folder is stored as a link to <c>Volume{GUID}\</c>, which is no path. The folder is its only name.</summary>
    public static bool IsVolume(string linkTarget) =>
        linkTarget.AsSpan().TrimStart(@"\?").TrimEnd('\\') is var name
        && name.StartsWith("Volume{", StringComparison.OrdinalIgnoreCase)
        && name.EndsWith('}');
}
