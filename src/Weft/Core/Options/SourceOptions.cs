using System.Collections.ObjectModel;

namespace Weft;

/// <summary>How source files are read and compiled. Every verb takes these.</summary>
public abstract record SourceOptions
{
    private protected SourceOptions() { }

    /// <summary>The folder that relative paths start from; by default the current one.</summary>
    public string? WorkingDirectory { get; init; }

    /// <summary>Where sources are read from; by default the disk.</summary>
    public FileSystem? FileSystem { get; init; }

    /// <summary>Global names or member chains, and the JavaScript expressions that replace them.</summary>
    public IReadOnlyDictionary<string, string> Define { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>A tsconfig.json that governs every file, in place of each file's nearest one.</summary>
    public string? Tsconfig { get; init; }

    /// <summary>
    /// What becomes of JSX; by default what the tsconfig says, or else <see cref="JsxMode.Classic"/> in a file that has its factory, and
    /// in any other the automatic runtime of the project's framework.
    /// </summary>
    public JsxMode? Jsx { get; init; }

    /// <summary>The function that classic JSX calls.</summary>
    public string? JsxFactory { get; init; }

    /// <summary>The value that stands for a fragment in classic JSX.</summary>
    public string? JsxFragment { get; init; }

    /// <summary>The package that automatic JSX imports from.</summary>
    public string? JsxImportSource { get; init; }

    /// <summary>What is taken out of the code.</summary>
    public Dropped Drop { get; init; }

    /// <summary>Global functions, by their names with dots, whose calls can be dropped where their values are not used.</summary>
    public IReadOnlyList<string> Pure { get; init; } = [];

    /// <summary>How many threads work; by default one for each core. The output does not depend on it.</summary>
    public int? Threads { get; init; }
}
