using Microsoft.Build.Framework;

namespace Weft.MSBuild;

/// <summary>Removes the files that Weft wrote for a project, and no others.</summary>
public sealed class WeftClean : WeftTask
{
    /// <summary>The folder that the record's paths start from.</summary>
    [Required]
    public string ProjectDirectory { get; set; } = "";

    /// <summary>The file that remembers the last bundle.</summary>
    [Required]
    public string RecordFile { get; set; } = "";

    private protected override void Run()
    {
        using IDisposable turn = RecordLock.Take(RecordFile);
        var record = BundleRecord.Load(RecordFile, ProjectDirectory);
        record.Remove(record.Outputs.Keys);
        File.Delete(RecordFile);
    }
}
