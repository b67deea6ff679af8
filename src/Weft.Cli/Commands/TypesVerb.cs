using System.CommandLine;

namespace Weft.Cli.Commands;

internal sealed class TypesVerb : Verb
{
    private readonly Argument<string[]> _modules;
    private readonly Option<string[]> _outFile;
    private readonly Option<bool> _verify,
        _declare;
    private readonly GraphFlags _graph;
    private readonly ResultReporter _reporter;

    public TypesVerb()
        : base("types", "Write a typed import() for a set of modules, or a declaration for a package with no types")
    {
        _modules = Operands();
        _outFile = Value("--outfile", "FILE", "The TypeScript file to write (default: standard output)");
        _verify = Switch("--verify", "Write nothing, and fail if the file is out of date");
        _declare = Switch("--declare", "Declare the exports that the named packages really have");
        _graph = new GraphFlags(this);
        _reporter = new ResultReporter(this);
    }

    public override string Usage => "GLOB|PACKAGE... [flags]";

    public override string[] Examples =>
        [
            "weft types \"src/pages/*.tsx\" zod --outfile src/modules.ts",
            "weft types \"src/pages/*.tsx\" zod --outfile src/modules.ts --verify",
            "weft types --declare left-pad --outfile src/left-pad.d.ts",
        ];

    public override ExitCode Run(Flags flags)
    {
        TypesOptions options = _graph.Apply(
            new TypesOptions
            {
                Entries = flags.Typed(_modules),
                OutFile = flags.Last(_outFile),
                Verify = flags.Has(_verify),
                // tsc resolves a package as Node does.
                Platform = Platform.Node,
            },
            flags
        );
        return _reporter.Finish(() => flags.Has(_declare) ? ModuleTypes.Declare(options) : ModuleTypes.Generate(options), flags);
    }
}
