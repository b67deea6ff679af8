using System.CommandLine;
using System.Runtime.InteropServices;
using Weft.Cli.Output;
using Weft.Packages;

namespace Weft.Cli.Commands;

internal sealed class InstallVerb : Verb
{
    private readonly Argument<string[]> _packages;
    private readonly Option<bool> _dev,
        _frozen,
        _offline,
        _quiet;
    private readonly Option<string[]> _cache;

    public InstallVerb()
        : base("install", "Restore the project's npm packages, or add some, with no Node")
    {
        _packages = Operands();
        _dev = Switch("--dev", "Add the packages to devDependencies");
        _dev.Aliases.Add("-D");
        _dev.Aliases.Add("--save-dev");
        _frozen = Switch("--frozen", "Fail if package-lock.json is missing or out of date");
        _offline = Switch("--offline", "Use only the cache");
        _cache = Value("--cache", "DIR", "The cache of downloads (default: WEFT_CACHE, or weft in the user's cache folder)");
        _quiet = Switch("--quiet", "Show only errors");
    }

    public override string Usage => "[PACKAGE[@RANGE]...] [flags]";

    public override string[] Examples => ["weft install preact zod@4", "weft install typescript --dev", "weft install --frozen"];

    public override ExitCode Run(Flags flags)
    {
        string[] packages = flags.Typed(_packages);
        if (packages.Length > 0 && flags.Has(_frozen))
            throw new UsageException("--frozen changes no lock file, so it cannot add a package.");
        if (packages.Length == 0 && flags.Has(_dev))
            throw new UsageException("--dev needs a package to add. A plain \"weft install\" restores devDependencies too.");
        using var progress = new InstallProgressLine();
        var options = new InstallOptions
        {
            Folder = Environment.CurrentDirectory,
            Add = packages,
            AddsAsDev = flags.Has(_dev),
            IsFrozen = flags.Has(_frozen),
            IsOffline = flags.Has(_offline),
            CacheFolder = flags.Last(_cache),
            Environment = InstallOptions.ProcessEnvironment(),
            OnProgress = flags.Has(_quiet) ? null : progress.Show,
        };
        try
        {
            InstallResult result = RunUntilSignalled(options);
            progress.Dispose();
            if (!flags.Has(_quiet))
                Terminal.WriteError(InstallText.Of(result, Terminal.Colors));
            return ExitCode.Success;
        }
        catch (Exception error) when (error is InstallException or OperationCanceledException)
        {
            progress.Dispose();
            Terminal.WriteError(
                error is InstallException fault ? InstallText.Of(fault, Terminal.Colors) : "Stopped. Nothing was changed.\n"
            );
            return ExitCode.Fault;
        }
    }

    /// <summary>A signal stops the downloads, but waits for the renames that put the packages in place.</summary>
    public static InstallResult RunUntilSignalled(InstallOptions options)
    {
        using var stop = new CancellationTokenSource();
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stop.Cancel();
        }
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var termination = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        return Installer.Run(options, stop.Token).GetAwaiter().GetResult();
    }
}
