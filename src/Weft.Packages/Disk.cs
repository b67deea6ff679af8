namespace Weft.Packages;

/// <summary>Changes to files that are whole or not at all.</summary>
internal static class Disk
{
    private const int Attempts = 12;

    public static string TemporaryBeside(string path) => Path.Join(Path.GetDirectoryName(path), $".weft-{Guid.NewGuid():N}.tmp");

    /// <summary>A link is followed, and the file keeps its permissions.</summary>
    public static void Replace(string path, ReadOnlySpan<byte> content)
    {
        if (IsLink(path))
            path = File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName;
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        string temporary = TemporaryBeside(path);
        try
        {
            File.WriteAllBytes(temporary, content);
            if (!OperatingSystem.IsWindows() && File.Exists(path))
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(path));
            Patiently(() => File.Move(temporary, path, overwrite: true));
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    public static bool IsLink(string path) => new FileInfo(path).LinkTarget is not null;

    /// <summary>Also true of a link that leads nowhere.</summary>
    public static bool Exists(string path) => Path.Exists(path) || IsLink(path);

    /// <summary>Moves a folder, a file or a link.</summary>
    public static void Move(string from, string to)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(to)!);
        Patiently(() => Directory.Move(from, to));
    }

    /// <summary>A link is removed, and never what it leads to.</summary>
    public static void Delete(string path)
    {
        if (Directory.Exists(path))
            Patiently(() => Directory.Delete(path, recursive: true));
        else if (Exists(path))
            Patiently(() => File.Delete(path));
    }

    /// <summary>Windows refuses while a virus scanner or an indexer has a file open, as they do with every new one.</summary>
    public static void Patiently(Action change)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                change();
                return;
            }
            catch (Exception error)
                when (OperatingSystem.IsWindows() && attempt < Attempts && error is IOException or UnauthorizedAccessException)
            {
                Thread.Sleep(10 * attempt * attempt);
            }
        }
    }
}
