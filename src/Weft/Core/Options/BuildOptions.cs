using System.Collections.ObjectModel;

namespace Weft;

/// <summary>What to bundle, and into what.</summary>
public sealed record BuildOptions : GraphOptions
{
    /// <summary>Starts from the defaults.</summary>
    public BuildOptions() { }

    internal BuildOptions(GraphOptions graph)
        : base(graph) { }

    /// <summary>The one file that a single entry is bundled into.</summary>
    public string? OutFile { get; init; }

    /// <summary>The folder for entries and chunks. In a format that can load chunks, it turns splitting on.</summary>
    public string? OutDirectory { get; init; }

    /// <summary>The module format of the output.</summary>
    public OutputFormat Format { get; init; }

    /// <summary>The global that receives the exports in <c>iife</c> and <c>umd</c>; it may have dots.</summary>
    public string? GlobalName { get; init; }

    /// <summary>External specifiers, and the globals that hold them in <c>iife</c> and <c>umd</c>.</summary>
    public IReadOnlyDictionary<string, string> Globals { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The path of each entry's output, from <c>[name]</c>, <c>[dir]</c> and <c>[hash]</c>.</summary>
    public string EntryNames { get; init; } = "[name]";

    /// <summary>The path of each chunk, from <c>[name]</c> and <c>[hash]</c>.</summary>
    public string ChunkNames { get; init; } = "[name]-[hash]";

    /// <summary>The path of each copied file, from <c>[name]</c> and <c>[hash]</c>. It keeps its extension.</summary>
    public string AssetNames { get; init; } = "[name]-[hash]";

    /// <summary>Names of chunks, and the packages or paths that go in each, with commas between them. <c>*</c> matches any text.</summary>
    public IReadOnlyDictionary<string, string> Chunks { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>
    /// The size in bytes below which chunks that several <c>import()</c> targets share are joined. By default it is 1,500, and 0 for
    /// the neutral platform.
    /// </summary>
    public int? MinChunkSize { get; init; }

    /// <summary>Where the licence comments of JavaScript go.</summary>
    public LegalComments LegalComments { get; init; }

    /// <summary>Text for the start of each JavaScript output, after any hashbang.</summary>
    public string? Banner { get; init; }

    /// <summary>Text for the end of each JavaScript output.</summary>
    public string? Footer { get; init; }

    /// <summary>The extension of JavaScript outputs in <see cref="OutDirectory"/>.</summary>
    public string OutExtension { get; init; } = ".js";

    /// <summary>The URL of <see cref="OutDirectory"/>, for outputs to load each other by, in place of relative paths.</summary>
    public string? PublicPath { get; init; }

    /// <summary>A file to describe the inputs and outputs in, in esbuild's layout.</summary>
    public string? Metafile { get; init; }

    /// <summary>A file to list the outputs of each source in, in Vite's layout, for pages that a server renders.</summary>
    public string? Manifest { get; init; }

    /// <summary>Whether writing also removes what earlier builds wrote to <see cref="OutDirectory"/> and this one lacks.</summary>
    public bool Clean { get; init; }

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
    /// For Node, whether the files that code needs on disk are carried into the output's folder, so that it runs with no other
    /// node_modules.
    /// </summary>
    public bool Standalone { get; init; }

    /// <summary>For an entry's file, the path of its output from <see cref="OutDirectory"/>, with no extension; or null for the template's.</summary>
    internal Func<string, string?>? PlaceOfEntry { get; init; }

    /// <summary>A target that was read already, perhaps from files that this build does not see.</summary>
    internal Targets.Target? KnownTarget { get; init; }

    /// <summary>For a bundle that runs where its sources are, the URL that a file keeps; or null if it takes the bundle's.</summary>
    internal Func<string, string?>? SourceUrlOf { get; init; }
}
