using System.Collections.ObjectModel;

namespace Weft;

/// <summary>How files are converted one by one, with no bundling.</summary>
public sealed record TransformOptions : SourceOptions
{
    /// <summary>The module format of the output. By default JavaScript keeps its kind and TypeScript follows its tsconfig.</summary>
    public OutputFormat? Format { get; init; }

    /// <summary>The folder that outputs go to. A folder of inputs needs one.</summary>
    public string? OutDirectory { get; init; }

    /// <summary>The global that receives the exports in <c>umd</c>; it may have dots.</summary>
    public string? GlobalName { get; init; }

    /// <summary>Specifiers, and the globals that hold them in <c>umd</c>.</summary>
    public IReadOnlyDictionary<string, string> Globals { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>
    /// The oldest engines that must run the output: an edition such as <c>es2017</c>, engines such as <c>chrome100,safari15</c>,
    /// <c>baseline</c>, browserslist queries, or <c>browserslist</c> for the project's own. By default nothing is lowered.
    /// </summary>
    public string? Target { get; init; }

    /// <summary>Whether source maps are made, and where they go.</summary>
    public SourceMapMode SourceMap { get; init; }

    /// <summary>The ways in which output is made smaller.</summary>
    public Minification Minify { get; init; }

    /// <summary>Whether functions and classes keep their <c>name</c> when the output is minified.</summary>
    public bool KeepNames { get; init; }

    /// <summary>
    /// Whether <see cref="Severity.Info"/> diagnostics tell what each file was taken to be, and which imports were elided.
    /// </summary>
    public bool Verbose { get; init; }
}
