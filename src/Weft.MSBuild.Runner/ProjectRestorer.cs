using Weft.Cli.Commands;
using Weft.Cli.Output;
using Weft.Packages;

namespace Weft.MSBuild;

/// <summary>Does what <c>weft install</c> does in the project's folder, and records what would make that necessary again.</summary>
internal static class ProjectRestorer
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(5);

    public static bool Restore(BundleRequest request)
    {
        DateTime start = DateTime.UtcNow,
            shown = start;
        void Show(InstallProgress progress)
        {
            lock (request)
            {
                if (DateTime.UtcNow - shown < ProgressInterval)
                    return;
                shown = DateTime.UtcNow;
                Terminal.WriteOut($"Weft: {InstallText.Of(progress)}\n");
            }
        }
        try
        {
            InstallResult result = InstallVerb.RunUntilSignalled(
                new InstallOptions
                {
                    Folder = Environment.CurrentDirectory,
                    IsFrozen = request.IsFrozen,
                    IsOffline = request.IsOffline,
                    Environment = InstallOptions.ProcessEnvironment(),
                    OnProgress = Show,
                }
            );
            Record(request, result, start);
            return true;
        }
        catch (InstallException error)
        {
            string place = error.File is null ? request.ProjectFile + " " : $"{error.File}({error.Line},{error.Column})";
            Terminal.WriteOut(MSBuildText.Line(place, "error", error.Code, error.Message) + "\n");
        }
        catch (Exception error) when (error is OperationCanceledException or IOException or UnauthorizedAccessException)
        {
            Terminal.WriteOut(MSBuildText.OfError(InstallCodes.WriteFailed, error.Message, request.ProjectFile) + "\n");
        }
        return false;
    }

    private static void Record(BundleRequest request, InstallResult result, DateTime start)
    {
        var record = new BundleRecord(request.ProjectDirectory) { Request = BundleRecord.StampOf(request, keptStaleOutputs: false) };
        foreach (string file in result.Inputs.Append(Path.GetFullPath("package.json")))
        {
            // A manifest that was edited during a long download has not been restored yet.
            bool wasEdited =
                result.Manifests.Contains(file)
                && File.GetLastWriteTimeUtc(file) is var written
                && written >= start
                && written <= DateTime.UtcNow;
            record.Inputs[ProjectBundler.Relative(file)] = wasEdited ? Fingerprints.Unknown : Fingerprints.OfFile(file);
        }
        // A new workspace appears beside the others.
        foreach (string folder in result.Workspaces.Select(Path.GetDirectoryName).OfType<string>())
            record.InputFolders[ProjectBundler.Relative(folder)] = Fingerprints.OfFolder(folder);
        record.Warnings.AddRange(
            result.Warnings.Select(warning => MSBuildText.Line(request.ProjectFile + " ", "warning", "incomplete-install", warning))
        );
        using (RecordLock.Take(request.RecordFile))
            record.Save(request.RecordFile);
        foreach (
            string line in record.Warnings.Concat(InstallText.Outcome(result).Select(line => $"Weft: {DiagnosticText.Harmless(line)}"))
        )
            Terminal.WriteOut(line + "\n");
    }
}
