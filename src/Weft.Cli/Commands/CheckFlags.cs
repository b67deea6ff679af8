using System.CommandLine;

namespace Weft.Cli.Commands;

/// <summary>The flags of <see cref="CheckOptions"/>.</summary>
internal sealed class CheckFlags(Verb verb)
{
    private readonly Option<string[]> _allow = verb.Value("--allow", "CODE", "Do not report this kind of finding");
    private readonly Option<string[]> _warn = verb.Value("--warn", "CODE", "Report it as a warning, also in packages");
    private readonly Option<string[]> _deny = verb.Value("--deny", "CODE", "Report it as an error, also in packages");
    private readonly GraphFlags _graph = new(verb);

    public CheckOptions Read(string[] entries, Flags flags) =>
        flags.WithPlugins(
            _graph.Apply(
                new CheckOptions
                {
                    Entries = entries,
                    Allow = flags.List(_allow),
                    Warn = flags.List(_warn),
                    Deny = flags.List(_deny),
                },
                flags
            )
        );
}
