using System.Collections.Concurrent;
using Weft.Cli;
using Weft.Cli.Output;
using Weft.Files;

namespace Weft.MSBuild;

/// <summary>
/// Builds all of a project's entries, brings the output folder in line with the result, and records what was read and written.
/// </summary>
internal sealed class ProjectBundler(BundleRequest request)
{
    /// <summary>The current folder is the project's, with its links followed as they are in the paths that a build gives.</summary>
    private static readonly string Here = Path.TrimEndingDirectorySeparator(Environment.CurrentDirectory) + Path.DirectorySeparatorChar;

    /// <summary>The fingerprints of files as a build read them, which saves reading them again.</summary>
    private readonly ConcurrentDictionary<string, string> _read = [];

    /// <summary>
    /// For bundling outside a build, whose manifests would be left naming files that are gone. The next build removes them.
    /// </summary>
    public bool KeepsStaleOutputs { get; init; }

    /// <summary>Prints what is wrong, and gives whether the outputs are now current.</summary>
    public bool Bundle()
    {
        DateTime start = DateTime.UtcNow;
        if (ReadOptions() is not { } groups)
            return Publish(null, start);
        // Outside a build it would only hold up the page, and the next build checks them.
        Task<BuildResult>? types = request.ChecksTypes && !KeepsStaleOutputs ? Task.Run(() => ProjectTypes.Check(groups)) : null;
        var files = new PhysicalFileSystem(LinuxFiles.IsAvailable) { OnRead = Remember };
        List<BuildResult> results = groups.ConvertAll(options => Bundler.Build(options with { FileSystem = files }));
        return Publish(types is null ? results : [.. results, types.Result], start);
    }

    /// <summary>Gives null, having said why, if the options are wrong.</summary>
    public List<BuildOptions>? ReadOptions()
    {
        try
        {
            return GroupOptions.ReadAll(request);
        }
        catch (PluginException error)
        {
            Terminal.WriteOut(MSBuildText.Of(error.Diagnostic, request.ProjectFile) + "\n");
            return null;
        }
        catch (Exception error) when (error is UsageException or IOException or UnauthorizedAccessException)
        {
            Fail("invalid-option", error.Message);
            return null;
        }
    }

    /// <summary>With any error, the outputs stay as they were. <paramref name="start"/> is a time before any input was read.</summary>
    public bool Publish(List<BuildResult>? results, DateTime start)
    {
        Task<List<(OutputFile, string)>> outputs = Task.Run(() =>
            RazorModules
                .LinkStylesheets([.. results?.SelectMany(result => result.Outputs) ?? []], request)
                .ConvertAll(output => (output, Fingerprints.OfPieces(output.Blocks)))
        );
        try
        {
            using IDisposable turn = RecordLock.Take(request.RecordFile);
            var record = BundleRecord.Load(request.RecordFile, request.ProjectDirectory);
            RecordInputs(record, results ?? [], start);
            Report(record, results?.SelectMany(result => Diagnostic.FoldByCause(result.Diagnostics)) ?? []);
            bool succeeded =
                results?.TrueForAll(result => result.Succeeded) == true && ReplaceOutputs(record, outputs.Result) && TellPlugins(results);
            record.Request = succeeded ? BundleRecord.StampOf(request, KeepsStaleOutputs) : Fingerprints.Unknown;
            if (succeeded)
                record.Entries = [.. results!.SelectMany(EntryList.LinesOf)];
            // Writing may have added names to the folders that were listed.
            foreach (
                string folder in record
                    .InputFolders.Where(folder => folder.Value != Fingerprints.Unknown)
                    .Select(folder => folder.Key)
                    .ToList()
            )
            {
                record.InputFolders[folder] = Fingerprints.OfFolder(folder);
            }
            record.Save(request.RecordFile);
            return succeeded;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Fail("write-failed", error.Message);
        }
    }

    /// <summary>What changed during the build may have been read before the change, so its content is not vouched for.</summary>
    private void RecordInputs(BundleRecord record, List<BuildResult> results, DateTime start)
    {
        bool IsSettled(string path) => File.GetLastWriteTimeUtc(path) is var written && (written < start || written > DateTime.UtcNow);
        record.Inputs.Clear();
        record.InputFolders.Clear();
        record.Variables.Clear();
        foreach (string prefix in results.SelectMany(result => result.InputVariables))
            record.Variables[prefix] = BundleRecord.StampOfVariables(prefix);
        foreach (
            string file in results
                .SelectMany(result => result.Inputs)
                .Concat(request.AllGroups.SelectMany(group => group.Entries))
                .Concat(GroupOptions.ConfigsOf(request))
                .Distinct()
        )
        {
            if (_read.TryGetValue(file, out string? asRead))
            {
                record.Inputs[Relative(file)] = asRead;
                continue;
            }
            string content = Fingerprints.OfFile(file);
            // A folder here is only known to exist, and its time moves with every file in it.
            record.Inputs[Relative(file)] = Directory.Exists(file) || IsSettled(file) ? content : Fingerprints.Unknown;
        }
        foreach (string folder in results.SelectMany(result => result.InputDirectories))
            record.InputFolders[Relative(folder)] = IsSettled(folder) ? "" : Fingerprints.Unknown;
    }

    private void Remember(string path, ReadOnlySpan<byte> bytes)
    {
        string content = Fingerprints.OfBytes(bytes);
        if (_read.GetOrAdd(path, content) != content)
            _read[path] = Fingerprints.Unknown;
    }

    private void Report(BundleRecord record, IEnumerable<Diagnostic> diagnostics)
    {
        record.Warnings.Clear();
        foreach (
            (Severity severity, string line) in diagnostics
                .Select(diagnostic => (diagnostic.Severity, MSBuildText.Of(diagnostic, request.ProjectFile)))
                .Distinct()
        )
        {
            if (severity != Severity.Info)
                Terminal.WriteOut(line + "\n");
            if (severity == Severity.Warning)
                record.Warnings.Add(line);
        }
    }

    private bool ReplaceOutputs(BundleRecord record, List<(OutputFile, string)> outputs)
    {
        Dictionary<string, (OutputFile File, string Content)> wanted = new(StringComparer.OrdinalIgnoreCase);
        foreach ((OutputFile output, string content) in outputs)
        {
            string path = Relative(output.Path!);
            if (wanted.TryAdd(path, (output, content)) || wanted[path].Content == content)
                continue;
            return Fail("output-conflict", $"Two outputs would be written to {path}. Give the entries different names, or an OutDir each.");
        }
        // Where the disk ignores case, App.js is the new app.js, and removing it afterwards would remove that.
        record.Remove(
            record.Outputs.Keys.Intersect(wanted.Keys, StringComparer.OrdinalIgnoreCase).Except(wanted.Keys, StringComparer.Ordinal)
        );

        // An unchanged file keeps its time, so that it is not compressed, copied and reloaded again.
        List<OutputFile> changed =
        [
            .. wanted
                .Where(output =>
                    record.Outputs.GetValueOrDefault(output.Key, output.Value.Content) != output.Value.Content
                    || Fingerprints.OfFile(output.Key) != output.Value.Content
                )
                .Select(output => output.Value.File),
        ];
        foreach (OutputFile output in changed)
        {
            for (
                string? folder = Path.GetDirectoryName(output.Path);
                folder is not null && !Path.Exists(folder);
                folder = Path.GetDirectoryName(folder)
            )
            {
                record.MadeFolders.Add(Relative(folder));
            }
        }
        if (OutputWriter.Write(changed) is [var failure, ..])
            return Fail(failure.Code, failure.Message);

        foreach ((string path, (_, string content)) in wanted)
            record.Outputs[path] = content;
        if (!KeepsStaleOutputs)
            record.Remove(record.Outputs.Keys.Where(path => !wanted.ContainsKey(path)));
        record.Metafiles.Clear();
        record.Metafiles.UnionWith(wanted.Where(output => output.Value.File.Kind == OutputKind.Metafile).Select(output => output.Key));
        foreach (OutputFile output in changed.Where(output => output.Kind is OutputKind.Entry or OutputKind.Page))
            Terminal.WriteOut($"Weft -> {DiagnosticText.Harmless(output.Path!)}\n");
        return true;
    }

    private bool TellPlugins(List<BuildResult> results)
    {
        List<Diagnostic> reported = [.. results.SelectMany(result => result.AfterWriting?.Invoke() ?? [])];
        reported.ForEach(diagnostic => Terminal.WriteOut(MSBuildText.Of(diagnostic, request.ProjectFile) + "\n"));
        return !reported.Exists(diagnostic => diagnostic.Severity == Severity.Error);
    }

    private bool Fail(string code, string message)
    {
        Terminal.WriteOut(MSBuildText.OfError(code, message, request.ProjectFile) + "\n");
        return false;
    }

    public static string Relative(string path) =>
        path.StartsWith(Here, StringComparison.Ordinal) && path.Length > Here.Length
            ? path[Here.Length..]
            : Path.GetRelativePath(Here, path);
}
