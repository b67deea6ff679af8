namespace Weft;

/// <summary>
/// A program to examine, and how much each kind of finding matters. The lists hold codes, such as <c>await-waterfall</c>.
/// </summary>
public sealed record CheckOptions : GraphOptions
{
    /// <summary>Starts from the defaults.</summary>
    public CheckOptions() { }

    internal CheckOptions(GraphOptions program)
        : base(program) { }

    /// <summary>
    /// Whether types are checked too, by the project's own TypeScript in a process of its own. That reads the disk, whatever
    /// <see cref="SourceOptions.FileSystem"/> is. With it, there need be no entries.
    /// </summary>
    public bool Types { get; init; }

    /// <summary>Whether the entries are a list of classic scripts, as they are for <see cref="OutputFormat.Script"/>.</summary>
    public bool ClassicScripts { get; init; }

    /// <summary>The codes that are not reported.</summary>
    public IReadOnlyList<string> Allow { get; init; } = [];

    /// <summary>The codes that are reported as warnings, also if they are off by default, and also in packages.</summary>
    public IReadOnlyList<string> Warn { get; init; } = [];

    /// <summary>The codes that are reported as errors, also if they are off by default, and also in packages.</summary>
    public IReadOnlyList<string> Deny { get; init; } = [];
}
