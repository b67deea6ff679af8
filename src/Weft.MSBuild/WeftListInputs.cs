using Microsoft.Build.Framework;

namespace Weft.MSBuild;

/// <summary>Lists the files that the last bundle read.</summary>
public sealed class WeftListInputs : WeftTask
{
    /// <summary>The folder that the record's paths start from.</summary>
    [Required]
    public string ProjectDirectory { get; set; } = "";

    /// <summary>The file that remembers the last bundle.</summary>
    [Required]
    public string RecordFile { get; set; } = "";

    /// <summary>Their full paths.</summary>
    [Output]
    public ITaskItem[] Inputs { get; private set; } = [];

    private protected override void Run()
    {
        using IDisposable turn = RecordLock.Take(RecordFile);
        var record = BundleRecord.Load(RecordFile, ProjectDirectory);
        Inputs = [.. record.Inputs.Keys.Select(record.FullPath).Where(File.Exists).Select(ItemFor)];
    }
}
