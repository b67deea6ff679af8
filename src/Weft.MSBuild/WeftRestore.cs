using Microsoft.Build.Framework;

namespace Weft.MSBuild;

/// <summary>Restores a project's npm packages, unless nothing has changed since it last did.</summary>
public sealed class WeftRestore : RunnerTask
{
    /// <summary>True, or frozen to fail where the lock file is out of date.</summary>
    public string Mode { get; set; } = "true";

    /// <summary>Whether only the cache is used.</summary>
    public bool IsOffline { get; set; }

    private protected override void Run()
    {
        bool isFrozen = Mode.Equals("frozen", StringComparison.OrdinalIgnoreCase);
        if (!isFrozen && !bool.TryParse(Mode, out _))
        {
            Fail("invalid-option", $"WeftRestore takes true, frozen or false, not \"{Mode}\".", ProjectFile);
            return;
        }
        BundleRequest request = NewRequest();
        (request.IsFrozen, request.IsOffline) = (isFrozen, IsOffline);
        BundleRecord record = Load(request);
        if (record.IsCurrent(request, allowsStaleOutputs: false))
        {
            Log.LogMessage(MessageImportance.Normal, "Weft: the packages are up to date.");
            record.Warnings.ForEach(Report);
        }
        else
        {
            StartRunner(request, RunnerMode.Restore);
        }
    }
}
