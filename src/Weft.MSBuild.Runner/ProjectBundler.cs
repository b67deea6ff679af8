using Weft.Cli;
using Weft.Cli.Output;
using Weft.Files;

namespace Weft.MSBuild;

/// <summary>
/// Builds all of a project's entries, brings the output folder in line with the result, and records what was read and written.
/// </summary>
internal sealed class ProjectBundler(BundleRequest request)
{
    /// <summary>
    /// For bundling outside a build, whose manifests would be left naming files that are gone. The next build removes them.
    /// </summary>
    public bool KeepsStaleOutputs { get; init; }

    /// <summary>Prints what is wrong, and gives whether the outputs are now current.</summary>
    public bool Bundle()
    {
        DateTime start = DateTime.UtcNow;
        return Publish(ReadOptions()?.ConvertAll(options => Bundler.Build(options)), start);
    }

    /// <summary>Gives null, having said why, if the options are wrong.</summary>
    public List<BuildOptions>? ReadOptions()
    {
        try
        {
            return request.Groups.ConvertAll(group => GroupOptions.Read(group, request));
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
        try
        {
            using IDisposable turn = RecordLock.Take(request.RecordFile);
            var record = BundleRecord.Load(request.RecordFile, request.ProjectDirectory);
            RecordInputs(record, results ?? [], start);
            Report(record, results?.SelectMany(result => Diagnostic.FoldByCause(result.Diagnostics)) ?? []);
            bool succeeded =
                results?.TrueForAll(result => result.Succeeded) == true
                && ReplaceOutputs(record, [.. results.SelectMany(result => result.Outputs)]);
            record.Request = succeeded ? BundleRecord.StampOf(request, KeepsStaleOutputs) : Fingerprints.Unknown;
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
        foreach (
            string file in results
                .SelectMany(result => result.Inputs)
                .Concat(request.Groups.SelectMany(group => group.Entries.Append(GroupOptions.ConfigOf(group))))
                .Distinct()
        )
        {
            string content = Fingerprints.OfFile(file);
            // A folder here is only known to exist, and its time moves with every file in it.
            record.Inputs[Relative(file)] = Directory.Exists(file) || IsSettled(file) ? content : Fingerprints.Unknown;
        }
        foreach (string folder in results.SelectMany(result => result.InputDirectories))
            record.InputFolders[Relative(folder)] = IsSettled(folder) ? "" : Fingerprints.Unknown;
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

    private bool ReplaceOutputs(BundleRecord record, List<OutputFile> outputs)
    {
        Dictionary<string, (OutputFile File, string Content)> wanted = new(StringComparer.OrdinalIgnoreCase);
        foreach (OutputFile output in outputs)
        {
            (string path, string content) = (Relative(output.Path!), Fingerprints.OfBytes(output.ToArray()));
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
            .. wanted.Where(output => Fingerprints.OfFile(output.Key) != output.Value.Content).Select(output => output.Value.File),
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
        foreach (OutputFile output in changed.Where(output => output.Kind == OutputKind.Entry))
            Terminal.WriteOut($"Weft -> {DiagnosticText.Harmless(output.Path!)}\n");
        return true;
    }

    private bool Fail(string code, string message)
    {
        Terminal.WriteOut(MSBuildText.OfError(code, message, request.ProjectFile) + "\n");
        return false;
    }

    /// <summary>The current folder is the project's, with its links followed as they are in the paths that a build gives.</summary>
    private static string Relative(string path) => Path.GetRelativePath(Environment.CurrentDirectory, path);
}
