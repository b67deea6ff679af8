using System.Diagnostics;

namespace Weft.MSBuild;

/// <summary>Writes what Weft.AspNetCore reads when the site runs.</summary>
internal static class SiteFiles
{
    /// <summary>How to start the runner for hot updates: its folder, its request, and the programs to try with their arguments.</summary>
    public static void WriteDevelopment(string file, BundleRequest request, RunnerPrograms programs)
    {
        ProcessStartInfo?[] starts = [programs.Native(RunnerMode.Develop), programs.Portable(RunnerMode.Develop)];
        Write(
            file,
            [
                request.ProjectDirectory,
                request.ToString(),
                .. starts.OfType<ProcessStartInfo>().Select(start => $"{start.FileName}\t{start.Arguments}"),
            ]
        );
    }

    /// <summary>An unchanged file keeps its time, so that it is not copied again.</summary>
    public static void Write(string file, IReadOnlyList<string> lines)
    {
        if (file.Length == 0 || (File.Exists(file) && File.ReadAllLines(file).SequenceEqual(lines)))
            return;
        Directory.CreateDirectory(Path.GetDirectoryName(file));
        File.WriteAllLines(file, lines);
    }
}
