using System.Diagnostics;
using Microsoft.Build.Framework;

namespace Weft.MSBuild;

/// <summary>A task that leaves its work to a runner, and keeps a record by which the next build can skip it.</summary>
public abstract class RunnerTask : WeftTask, ICancelableTask
{
    /// <summary>Set once the native program has failed where the portable one works, as on a system older than it was built for.</summary>
    private static volatile bool _nativeFails;

    private volatile Runner? _runner;
    private volatile bool _isCancelled;

    /// <summary>The project, whose folder all paths start from.</summary>
    [Required]
    public string ProjectFile { get; set; } = "";

    /// <summary>The file that remembers the last run.</summary>
    [Required]
    public string RecordFile { get; set; } = "";

    /// <summary>The dotnet command; by default the one on the PATH.</summary>
    public string Dotnet { get; set; } = "";

    /// <summary>This machine's runtime identifier, such as linux-x64. Without it, the portable program runs.</summary>
    public string NativePlatform { get; set; } = "";

    /// <summary>Whether dotnet watch is asking. Errors are then left to the build that follows.</summary>
    public bool Watches { get; set; }

    private protected RunnerPrograms Programs => new(Dotnet, _nativeFails ? "" : NativePlatform);

    /// <inheritdoc/>
    public void Cancel()
    {
        _isCancelled = true;
        _runner?.Stop();
    }

    private protected BundleRequest NewRequest() => new(ProjectFile, Path.GetFullPath(RecordFile)) { Tool = RunnerPrograms.Identity };

    private protected BundleRecord Load(BundleRequest request, bool readsInputs = true)
    {
        using (RecordLock.Take(RecordFile))
            return BundleRecord.Load(RecordFile, request.ProjectDirectory, readsInputs);
    }

    private protected void Report(string line)
    {
        if (!Watches)
            Log.LogMessageFromText(line, MessageImportance.High);
    }

    private protected void StartRunner(BundleRequest request, RunnerMode mode)
    {
        ProcessStartInfo? native = Programs.Native(mode);
        if (native is not null && TryRun(native, request) is null)
            return;
        if (_isCancelled)
            return;
        string? failure = TryRun(Programs.Portable(mode), request);
        _nativeFails |= native is not null && failure is null;
        if (failure is not null && !Log.HasLoggedErrors && !Watches)
            Fail("runner-failed", $"Weft, which needs the .NET 10 runtime or a later one, {failure}", ProjectFile);
    }

    private string? TryRun(ProcessStartInfo start, BundleRequest request)
    {
        Log.LogMessage(MessageImportance.Low, "Weft: starting {0} {1}", start.FileName, start.Arguments);
        string? failure;
        try
        {
            using Runner runner = _runner = Runner.Start(start, request, watches: false);
            failure = runner.Finish(Report);
        }
        catch (IOException error)
        {
            failure = $"could not run. {error.Message}";
        }
        _runner = null;
        if (failure is not null)
            Log.LogMessage(MessageImportance.Normal, "Weft: {0} {1}", start.FileName, failure);
        return failure;
    }
}
