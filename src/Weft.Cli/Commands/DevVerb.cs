using System.CommandLine;
using Weft.AspNetCore;
using Weft.Cli.Output;

namespace Weft.Cli.Commands;

internal sealed class DevVerb : Verb
{
    private const string UsualPage = "index.html";

    private readonly Argument<string[]> _entries;
    private readonly Option<string[]> _publicPath,
        _target;
    private readonly ServerFlags _server;
    private readonly GraphFlags _graph;

    public DevVerb()
        : base("dev", "Serve a page, and update it in the browser as its files are saved")
    {
        _entries = Operands();
        _server = new ServerFlags(this, 5173);
        _publicPath = Value("--public-path", "URL", "The path that the site is served under");
        _target = Value("--target", "LIST", "The oldest engines that the code must run on");
        _graph = new GraphFlags(this);
    }

    public override IEnumerable<Option> Configurable => Command.Options.Where(option => option != Config);

    public override PluginUse? UseOfPlugins => PluginUse.Serve;

    public override string Usage => "[PAGE...] [flags]";

    public override string[] Examples => ["weft dev index.html --open", "weft dev --port 3000 --proxy /api=http://localhost:5000"];

    public override ExitCode Run(Flags flags)
    {
        BuildOptions? first = flags.WithPlugins(OptionsOf(flags), PluginUse.Serve);
        Flags latest = flags;
        BuildOptions ReadAgain()
        {
            latest.StopPlugins();
            latest = flags.Reread();
            return latest.WithPlugins(OptionsOf(latest), PluginUse.Serve);
        }
        if (flags.All(_entries) is [] && !File.Exists(UsualPage))
            throw new UsageException($"There is no {UsualPage} here. Name a page, as in weft dev src/app.html.");
        return ServerRun.Run(_server, flags, options =>
            LocalServer.DevelopAsync(
                options,
                () => Interlocked.Exchange(ref first, null) ?? ReadAgain(),
                flags.ConfigFiles,
                diagnostics => Terminal.WriteError(DiagnosticText.Render(diagnostics, Terminal.Colors))
            )
        );
    }

    private BuildOptions OptionsOf(Flags flags) =>
        _graph.Apply(
            new BuildOptions
            {
                Entries = flags.All(_entries) is [_, ..] named ? named : [UsualPage],
                PublicPath = flags.Last(_publicPath),
                Target = PrintFlags.TargetOf(_target, flags),
            },
            flags
        );
}
