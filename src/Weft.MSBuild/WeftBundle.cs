using Microsoft.Build.Framework;

namespace Weft.MSBuild;

/// <summary>Bundles a project's entries, unless nothing that the last bundle read or wrote has changed.</summary>
public sealed class WeftBundle : WeftTask, ICancelableTask
{
    private volatile Runner? _runner;

    /// <summary>The WeftEntry items. Their metadata OutDir, Format and Args stand in for the properties of those names.</summary>
    public ITaskItem[] Entries { get; set; } = [];

    /// <summary>The WeftDefine items: a global name, with the expression that replaces it as Value.</summary>
    public ITaskItem[] Defines { get; set; } = [];

    /// <summary>The folder for the outputs.</summary>
    public string OutDir { get; set; } = "";

    /// <summary>The module format.</summary>
    public string Format { get; set; } = "";

    /// <summary>The oldest engines that must run the output.</summary>
    public string Target { get; set; } = "";

    /// <summary>True or false; empty leaves it to weft.json and the configuration.</summary>
    public string Minify { get; set; } = "";

    /// <summary>True, false or a value of --sourcemap; empty leaves it to weft.json and the configuration.</summary>
    public string SourceMap { get; set; } = "";

    /// <summary>A file to read in place of weft.json.</summary>
    public string Config { get; set; } = "";

    /// <summary>More flags of <c>weft build</c>.</summary>
    public string Args { get; set; } = "";

    /// <summary>Whether the defaults are those of a release: minified, with no source maps.</summary>
    public bool IsRelease { get; set; }

    /// <summary>Whether dotnet watch is asking. Errors are then left to the build that follows.</summary>
    public bool Watches { get; set; }

    /// <summary>The project, whose folder all paths start from.</summary>
    [Required]
    public string ProjectFile { get; set; } = "";

    /// <summary>The file that remembers the last bundle.</summary>
    [Required]
    public string RecordFile { get; set; } = "";

    /// <summary>The dotnet command; by default the one on the PATH.</summary>
    public string Dotnet { get; set; } = "";

    /// <summary>The files of the bundle, relative to the project.</summary>
    [Output]
    public ITaskItem[] Outputs { get; private set; } = [];

    /// <inheritdoc/>
    public void Cancel() => _runner?.Stop();

    private protected override void Run()
    {
        if (ReadRequest() is not { } request)
            return;
        BundleRecord record = Load(request);
        if (record.IsCurrent(request, allowsStaleOutputs: Watches))
        {
            Log.LogMessage(MessageImportance.Normal, "Weft: the bundle is up to date.");
            record.Warnings.ForEach(Report);
            // Visual Studio compares the inputs' times with this one.
            using (RecordLock.Take(RecordFile))
                File.SetLastWriteTimeUtc(RecordFile, DateTime.UtcNow);
        }
        else
        {
            Bundle(request);
            record = Load(request);
        }
        if (Watches)
            BackgroundBundles.Keep(request, Dotnet);
        Outputs = [.. record.Outputs.Keys.Except(record.Metafiles).Select(ItemFor)];
    }

    private BundleRecord Load(BundleRequest request)
    {
        using (RecordLock.Take(RecordFile))
            return BundleRecord.Load(RecordFile, request.ProjectDirectory);
    }

    private void Bundle(BundleRequest request)
    {
        using Runner runner = _runner = Runner.Start(request, Dotnet, Watches ? RunnerMode.Update : RunnerMode.Bundle);
        string? failure = runner.Finish(Report);
        _runner = null;
        if (failure is not null && !Log.HasLoggedErrors && !Watches)
            Fail("runner-failed", failure, ProjectFile);
    }

    private void Report(string line)
    {
        if (!Watches)
            Log.LogMessageFromText(line, MessageImportance.High);
    }

    private BundleRequest? ReadRequest()
    {
        if (Minify.Length > 0 && !bool.TryParse(Minify, out _))
        {
            Fail("invalid-option", $"WeftMinify takes true or false, not \"{Minify}\".", ProjectFile);
            return null;
        }
        var request = new BundleRequest(ProjectFile, Path.GetFullPath(RecordFile))
        {
            Tool = Runner.Identity,
            IsRelease = IsRelease,
            Minifies = Minify.Length > 0 ? bool.Parse(Minify) : null,
        };
        foreach (
            var group in Entries.GroupBy(entry =>
                (OutDir: Own(entry, "OutDir", OutDir), Format: Own(entry, "Format", Format), Args: $"{Args} {entry.GetMetadata("Args")}")
            )
        )
        {
            string[] flags =
            [
                .. Flag("--outdir", AsPath(group.Key.OutDir)),
                .. Flag("--format", group.Key.Format),
                .. Flag("--target", Target.Replace(';', ',')),
                .. Flag("--sourcemap", bool.TryParse(SourceMap, out bool maps) ? (maps ? "linked" : "none") : SourceMap),
                .. Flag("--config", AsPath(Config)),
                .. Defines.SelectMany(define => Flag("--define", $"{define.ItemSpec}={define.GetMetadata("Value")}")),
            ];
            request.Groups.Add(new EntryGroup([.. group.Select(entry => entry.GetMetadata("FullPath")).Distinct()], flags, group.Key.Args));
        }
        return request;
    }

    private static string Own(ITaskItem entry, string name, string shared) => entry.GetMetadata(name) is { Length: > 0 } own ? own : shared;

    private static string[] Flag(string name, string value) => value.Length > 0 ? [$"{name}={value}"] : [];

    /// <summary>A project file may have backslashes on any system.</summary>
    private static string AsPath(string path) => path.Replace('\\', Path.DirectorySeparatorChar);
}
