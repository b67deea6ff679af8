using System.CommandLine;

namespace Weft.Cli.Commands;

internal sealed class BuildVerb : Verb
{
    private readonly Argument<string[]> _entries;
    private readonly Option<string[]> _outFile, _outFolder, _entryNames, _chunkNames, _outExtension, _publicPath, _metafile;
    private readonly PrintFlags _print;
    private readonly GraphFlags _graph;
    private readonly ResultReporter _reporter;

    public BuildVerb() : base("build", "Bundle a program into files that behave as its modules do")
    {
        _entries = Operands();
        _outFile = Value("--outfile", "FILE", "Write one file (default: standard output)");
        _outFolder = Value("--outdir", "DIR", "Write entries and chunks to a folder, split at each import()");
        _print = new PrintFlags(this);
        _graph = new GraphFlags(this);
        _entryNames = Value("--entry-names", "TEMPLATE", "Paths of entries, from [name], [dir] and [hash] (default: [name])");
        _chunkNames = Value("--chunk-names", "TEMPLATE", "Paths of chunks (default: [name]-[hash])");
        _outExtension = Value("--out-extension", ".EXT", "The extension of outputs in --outdir (default: .js)");
        _publicPath = Value("--public-path", "URL", "The URL of --outdir, for chunks to load each other by");
        _metafile = Value("--metafile", "FILE", "Describe the inputs and outputs, in esbuild's layout");
        _reporter = new ResultReporter(this);
    }

    public override string Usage => "ENTRY... [flags]";

    public override string[] Examples =>
    [
        "weft build src/main.js --outfile dist/app.js --platform node --sourcemap",
        "weft build src/app.tsx --outdir dist --minify",
        "weft build src/lib.ts --format umd --global-name Lib --external react --globals react=React",
    ];

    public override ExitCode Run(Flags flags)
    {
        var defaults = new BuildOptions();
        BuildOptions options = _graph.Apply(defaults with
        {
            Entries = flags.All(_entries),
            OutFile = flags.Last(_outFile),
            OutDirectory = flags.Last(_outFolder),
            Format = _print.Format(flags) ?? defaults.Format,
            GlobalName = _print.GlobalName(flags),
            Globals = _print.Globals(flags),
            SourceMap = _print.SourceMap(flags),
            Minify = _print.Minify(flags),
            KeepNames = _print.KeepNames(flags),
            EntryNames = flags.Last(_entryNames) ?? defaults.EntryNames,
            ChunkNames = flags.Last(_chunkNames) ?? defaults.ChunkNames,
            // esbuild's spelling is .js=.mjs.
            OutExtension = flags.Last(_outExtension)?.Split('=')[^1] ?? defaults.OutExtension,
            PublicPath = flags.Last(_publicPath),
            Metafile = flags.Last(_metafile),
        }, flags);
        return _reporter.Finish(() => Bundler.Build(options), flags);
    }
}
