using System.CommandLine;
using Weft.AspNetCore;

namespace Weft.Cli.Commands;

internal sealed class PreviewVerb : Verb
{
    private readonly Argument<string[]> _folder;
    private readonly Option<string[]> _outFolder,
        _publicPath;
    private readonly ServerFlags _server;

    public PreviewVerb()
        : base("preview", "Serve a finished build")
    {
        _folder = Operands();
        _server = new ServerFlags(this, 4173);
        _outFolder = Value("--outdir", "DIR", "The folder to serve, if none is named (default: dist)");
        _publicPath = Value("--public-path", "URL", "The path that the site was built for");
        // The port in weft.json is weft dev's, which may be running too.
        EndConfigurable("--host");
    }

    /// <summary>Of the flags that have keys in weft.json, those that are not <c>weft build</c>'s.</summary>
    public IEnumerable<Option> ServerKeys => Command.Options.TakeWhile(option => option != _outFolder);

    public override string Usage => "[DIR] [flags]";

    public override string[] Examples => ["weft preview dist"];

    public override ExitCode Run(Flags flags)
    {
        string folder = flags.Typed(_folder) switch
        {
            [] => flags.Last(_outFolder) ?? "dist",
            [var named] => named,
            _ => throw new UsageException("weft preview serves one folder."),
        };
        return Directory.Exists(folder)
            ? ServerRun.Run(_server, flags, options => LocalServer.PreviewAsync(options, Path.GetFullPath(folder), flags.Last(_publicPath)))
            : throw new IOException($"There is no folder {folder}. Make it with weft build index.html --outdir {folder}.");
    }
}
