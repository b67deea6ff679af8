using System.CommandLine;
using Weft.Cli.Output;

namespace Weft.Cli.Commands;

internal sealed class TransformVerb : Verb
{
    private readonly Argument<string[]> _inputs;
    private readonly Option<string[]> _outFolder,
        _inputName;
    private readonly Option<bool> _verbose;
    private readonly PrintFlags _print;
    private readonly SourceFlags _source;
    private readonly ResultReporter _reporter;

    public TransformVerb()
        : base("transform", "Convert files one by one between TypeScript, ES modules, CommonJS and older formats")
    {
        _inputs = Operands();
        _outFolder = Value("--outdir", "DIR", "Write to a folder (default: standard output)");
        _inputName = Value(
            "--stdin-name",
            "NAME",
            "What standard input is, as a file name (default: whichever of stdin.js, .ts and .tsx reads it)"
        );
        _verbose = Switch("--verbose", "Tell what each file was taken to be, and which imports were elided");
        _print = new PrintFlags(this);
        _source = new SourceFlags(this);
        _reporter = new ResultReporter(this);
    }

    public override string Usage => "[FILE | FOLDER | -] [flags]";

    public override string[] Examples =>
        [
            "weft transform src/util.ts",
            "weft transform src --outdir lib --format cjs",
            "cat view.tsx | weft transform --stdin-name view.tsx --jsx automatic",
        ];

    public override ExitCode Run(Flags flags)
    {
        TransformOptions options = _source.Apply(
            new TransformOptions
            {
                OutDirectory = flags.Last(_outFolder),
                Format = _print.Format(flags),
                Target = _print.Target(flags),
                GlobalName = _print.GlobalName(flags),
                Globals = _print.Globals(flags),
                SourceMap = _print.SourceMap(flags),
                Minify = _print.Minify(flags),
                KeepNames = _print.KeepNames(flags),
                Verbose = flags.Has(_verbose),
            },
            flags
        );
        return flags.All(_inputs) switch
        {
            [] or ["-"] => _reporter.Finish(() => TransformInput(Terminal.ReadInput(), flags.Last(_inputName), options), flags),
            [var path] => _reporter.Finish(() => Transformer.Transform(path, options), flags),
            _ => throw new UsageException("weft transform takes one file or one folder."),
        };
    }

    /// <summary>
    /// With no name to go by, the first language that reads the text is taken; if none does, the one that read furthest explains why.
    /// </summary>
    private static BuildResult TransformInput(byte[] content, string? name, TransformOptions options)
    {
        List<BuildResult> failures = [];
        foreach (string candidate in name is null ? ["stdin.js", "stdin.ts", "stdin.tsx"] : (string[])[name])
        {
            BuildResult result = Transformer.TransformBytes(content, candidate, options);
            if (!result.Diagnostics.Any(diagnostic => diagnostic.Code == "syntax-error"))
                return result;
            failures.Add(result);
        }
        return failures.MaxBy(failure =>
            failure.Diagnostics.Select(diagnostic => (diagnostic.Location?.Line, diagnostic.Location?.Column)).Max()
        )!;
    }
}
