using Microsoft.Build.Framework;

namespace Weft.MSBuild;

/// <summary>Bundles a project's entries, unless nothing that the last bundle read or wrote has changed.</summary>
public sealed class WeftBundle : RunnerTask
{
    /// <summary>The WeftEntry items. Their metadata OutDir, Format and Args stand in for the properties of those names.</summary>
    public ITaskItem[] Entries { get; set; } = [];

    /// <summary>The WeftScript items: classic scripts, joined in their order into the file that their metadata Bundle names.</summary>
    public ITaskItem[] Scripts { get; set; } = [];

    /// <summary>The WeftRazorModule items, such as Pages/Counter.razor.ts.</summary>
    public ITaskItem[] RazorModules { get; set; } = [];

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

    /// <summary>Whether types are checked, by the project's own TypeScript.</summary>
    public bool ChecksTypes { get; set; }

    /// <summary>Where to list the entries' outputs for Weft.AspNetCore's tags, if anywhere.</summary>
    public string EntriesFile { get; set; } = "";

    /// <summary>Where to tell Weft.AspNetCore how to start hot updates, if anywhere.</summary>
    public string DevelopmentFile { get; set; } = "";

    /// <summary>The files of the bundle, relative to the project.</summary>
    [Output]
    public ITaskItem[] Outputs { get; private set; } = [];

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
            StartRunner(request, Watches ? RunnerMode.Update : RunnerMode.Bundle);
            record = Load(request, readsInputs: false);
        }
        SiteFiles.Write(EntriesFile, record.Entries);
        SiteFiles.WriteDevelopment(DevelopmentFile, request, Programs);
        if (Watches)
            BackgroundBundles.Keep(request, Programs);
        Outputs = [.. record.Outputs.Keys.Except(record.Metafiles).Select(ItemFor)];
    }

    private BundleRequest? ReadRequest()
    {
        if (Minify.Length > 0 && !bool.TryParse(Minify, out _))
        {
            Fail("invalid-option", $"WeftMinify takes true or false, not \"{Minify}\".", ProjectFile);
            return null;
        }
        BundleRequest request = NewRequest();
        (request.IsRelease, request.ChecksTypes) = (IsRelease, ChecksTypes);
        request.Minifies = Minify.Length > 0 ? bool.Parse(Minify) : null;
        foreach (
            var group in Entries.GroupBy(entry =>
                (OutDir: Own(entry, "OutDir", OutDir), Format: Own(entry, "Format", Format), Args: $"{Args} {entry.GetMetadata("Args")}")
            )
        )
        {
            request.Groups.Add(new EntryGroup(PathsOf(group), FlagsOf(group.Key.OutDir, group.Key.Format), group.Key.Args));
        }
        request.Groups.AddRange(ScriptGroups());
        // A module that is an entry, or that another tool compiles to the file beside it, is left as it is.
        string[] modules =
        [
            .. PathsOf(RazorModules).Except(PathsOf(Entries)).Where(path => !File.Exists(Path.ChangeExtension(path, ".js"))),
        ];
        if (modules.Length > 0)
            request.Modules = new EntryGroup(modules, FlagsOf(OutDir, Format), $"{Args} ");
        return request;
    }

    /// <summary>A wildcard such as wwwroot/js/*.js also finds the last build's bundles, which are left out.</summary>
    private IEnumerable<EntryGroup> ScriptGroups()
    {
        string BundleOf(ITaskItem script) => AsPath(Own(script, "Bundle", $"{(OutDir.Length > 0 ? OutDir : "wwwroot/dist")}/site.js"));
        string[] bundles =
        [
            .. Scripts.Select(script => Path.GetFullPath(Path.Combine(Path.GetDirectoryName(ProjectFile)!, BundleOf(script)))),
        ];
        return Scripts
            .GroupBy(BundleOf)
            .Select(group => new EntryGroup(
                [.. PathsOf(group).Except(bundles)],
                [.. FlagsOf("", "script"), .. Flag("--outfile", group.Key)],
                $"{Args} {group.First().GetMetadata("Args")}"
            ));
    }

    private string[] FlagsOf(string outDir, string format) =>
        [
            .. Flag("--outdir", AsPath(outDir)),
            .. Flag("--format", format),
            .. Flag("--target", Target.Replace(';', ',')),
            .. Flag("--sourcemap", bool.TryParse(SourceMap, out bool maps) ? (maps ? "linked" : "none") : SourceMap),
            .. Flag("--config", AsPath(Config)),
            .. Defines.SelectMany(define => Flag("--define", $"{define.ItemSpec}={define.GetMetadata("Value")}")),
        ];

    private static string[] PathsOf(IEnumerable<ITaskItem> items) => [.. items.Select(item => item.GetMetadata("FullPath")).Distinct()];

    private static string Own(ITaskItem entry, string name, string shared) => entry.GetMetadata(name) is { Length: > 0 } own ? own : shared;

    private static string[] Flag(string name, string value) => value.Length > 0 ? [$"{name}={value}"] : [];

    /// <summary>A project file may have backslashes on any system.</summary>
    private static string AsPath(string path) => path.Replace('\\', Path.DirectorySeparatorChar);
}
