namespace Weft;

/// <summary>Files that <see cref="BuildOptions.Standalone"/> has put beside the bundle for one reason.</summary>
public sealed class CarriedFiles
{
    internal CarriedFiles(string name, string reason, int count, long length) =>
        (Name, Reason, Count, Length) = (name, reason, count, length);

    /// <summary>The package, or the file or folder.</summary>
    public string Name { get; }

    /// <summary>Why the program needs them on disk.</summary>
    public string Reason { get; }

    /// <summary>How many files there are, with those of the packages that a whole package needs.</summary>
    public int Count { get; }

    /// <summary>Their size in bytes.</summary>
    public long Length { get; }
}
