using System.CommandLine;

namespace Weft.Cli.Commands;

internal sealed class BuildVerb : Verb
{
    private readonly Argument<string[]> _entries;
    private readonly Option<string[]> _outFile,
        _outFolder,
        _entryNames,
        _chunkNames,
        _assetNames,
        _outExtension,
        _publicPath,
        _metafile,
        _manifest,
        _banner,
        _footer;
    private readonly Option<string[]> _chunks;
    private readonly Option<string[]> _minChunkSize;
    private readonly Option<string[]> _legalComments;
    private readonly Option<bool> _standalone;
    private readonly Option<bool> _clean;
    private readonly Option<bool> _watch;
    private readonly PrintFlags _print;
    private readonly GraphFlags _graph;
    private readonly ResultReporter _reporter;

    public BuildVerb()
        : base("build", "Bundle a program into files that behave as its modules do")
    {
        _entries = Operands();
        _outFile = Value("--outfile", "FILE", "Write one file (default: standard output)");
        _outFolder = Value("--outdir", "DIR", "Write entries and chunks to a folder, split at each import()");
        _print = new PrintFlags(this);
        _graph = new GraphFlags(this);
        _entryNames = Value("--entry-names", "TEMPLATE", "Paths of entries, from [name], [dir] and [hash] (default: [name])");
        _chunkNames = Value("--chunk-names", "TEMPLATE", "Paths of chunks (default: [name]-[hash])");
        _assetNames = Value("--asset-names", "TEMPLATE", "Paths of copied files (default: [name]-[hash])");
        _outExtension = Value("--out-extension", ".EXT", "The extension of outputs in --outdir (default: .js)");
        _publicPath = Value("--public-path", "URL", "The URL of --outdir, for chunks to load each other by");
        _metafile = Value("--metafile", "FILE", "Describe the inputs and outputs, in esbuild's layout");
        _manifest = Value("--manifest", "FILE", "List the outputs of each source, in Vite's layout");
        _clean = Switch("--clean", "Remove what earlier builds wrote to --outdir and this one lacks");
        _banner = Value("--banner", "TEXT", "Text for the start of each JavaScript output");
        _footer = Value("--footer", "TEXT", "Text for the end of each JavaScript output");
        _chunks = Value("--chunk", "NAME=PATTERN", "Put these packages or paths, with what they need, in a chunk of this name");
        _minChunkSize = Value("--min-chunk-size", "BYTES", "Join shared lazy chunks that are smaller (default: 1500, and 0 for neutral)");
        _legalComments = Value("--legal-comments", "inline|eof|linked|external|none", "Where the licence comments of JavaScript go");
        _standalone = Switch("--standalone", "For Node: carry what the code needs on disk, so that the output's folder runs anywhere");
        _watch = Switch("--watch", "Build again whenever an input changes");
        _reporter = new ResultReporter(this);
    }

    public override IEnumerable<Option> Configurable => Command.Options.Where(option => option != Config);

    public override string Usage => "ENTRY... [flags]";

    public override string[] Examples =>
        [
            "weft build src/main.js --outfile dist/app.js --platform node --sourcemap",
            "weft build index.html --outdir dist --minify",
            "weft build src/app.tsx --outdir dist --minify",
            "weft build src/lib.ts --format umd --global-name Lib --external react --globals react=React",
        ];

    /// <summary>esbuild names the language, as in <c>--banner:js=TEXT</c>, which must not become part of the text.</summary>
    public override string[] Normalize(string[] arguments) =>
        base.Normalize([
            .. arguments.Select(argument =>
                argument.Split('=', 2) switch
                {
                    [("--banner:js" or "--footer:js") and var flag, var text] => $"{flag[..^":js".Length]}={text}",
                    [("--banner:css" or "--footer:css") and var flag, _] => throw new UsageException(
                        $"There is no {flag}: banners and footers are for JavaScript. Put a /*! comment */ in the stylesheet."
                    ),
                    _ => argument,
                }
            ),
        ]);

    public override ExitCode Run(Flags flags)
    {
        BuildOptions options = flags.WithPlugins(OptionsOf(flags), flags.Has(_watch) ? PluginUse.Watch : PluginUse.Build);
        if (
            Array.Find([options.OutFile, options.Metafile, options.Manifest], path =>
                path is [_, ..] && Path.GetFullPath(path) == flags.ConfigPath
            ) is
            { } taken
        )
        {
            throw new IOException($"{taken} holds this build's settings, so an output cannot replace it.");
        }

        return flags.Has(_watch) ? Watch(options, flags) : _reporter.Finish(() => Bundler.Build(options), flags);
    }

    public BuildOptions OptionsOf(Flags flags)
    {
        var defaults = new BuildOptions();
        return _graph.Apply(
            defaults with
            {
                Entries = flags.All(_entries),
                // Either one on the command line overrides the other in weft.json.
                OutFile = flags.Typed(_outFile) is [] && flags.Typed(_outFolder) is not [] ? null : flags.Last(_outFile),
                OutDirectory = flags.Typed(_outFolder) is [] && flags.Typed(_outFile) is not [] ? null : flags.Last(_outFolder),
                Format = _print.Format(flags) ?? defaults.Format,
                Target = _print.Target(flags),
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
                Chunks = flags.Lists(_chunks),
                MinChunkSize = flags.Count(_minChunkSize, least: 0),
                LegalComments = (LegalComments)(flags.Choice(_legalComments) ?? 0),
                Standalone = flags.Has(_standalone),
                Metafile = flags.Last(_metafile),
                Manifest = flags.Last(_manifest),
                Clean = flags.Has(_clean),
                AssetNames = flags.Last(_assetNames) ?? defaults.AssetNames,
                Banner = flags.All(_banner).LastOrDefault(),
                Footer = flags.All(_footer).LastOrDefault(),
            },
            flags
        );
    }

    /// <summary>Runs until the process is stopped, unless the flags are wrong, which no edit can mend.</summary>
    private ExitCode Watch(BuildOptions options, Flags flags)
    {
        if (options is { OutFile: null, OutDirectory: null })
            throw new UsageException("--watch needs --outfile or --outdir.");
        using var stop = new CancellationTokenSource();
        int builds = 0;
        Task watching = new BuildContext(options).WatchAsync(
            result =>
            {
                if (_reporter.Finish(() => result, flags) == ExitCode.Usage)
                    stop.Cancel();
                // The collector is set to wait for gigabytes. This is the time to run it: nobody is waiting for a build.
                GC.Collect(++builds % 64 == 0 ? 2 : 1, GCCollectionMode.Forced, blocking: true, compacting: builds % 64 == 0);
            },
            stop.Token
        );
        Task.WaitAny(watching);
        if (!stop.IsCancellationRequested)
            watching.GetAwaiter().GetResult();
        return ExitCode.Usage;
    }
}
