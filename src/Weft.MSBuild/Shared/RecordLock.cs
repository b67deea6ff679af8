using System.Diagnostics;

namespace Weft.MSBuild;

/// <summary>
/// The frameworks of one project build side by side, and dotnet watch bundles beside them. They take turns at the outputs and the record.
/// </summary>
internal static class RecordLock
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public static IDisposable Take(string recordFile)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(recordFile)!);
        for (var waited = Stopwatch.StartNew(); ; Thread.Sleep(20))
        {
            try
            {
                return new FileStream(
                    Path.ChangeExtension(recordFile, ".lock"),
                    FileMode.OpenOrCreate,
                    FileAccess.ReadWrite,
                    FileShare.None
                );
            }
            catch (IOException) when (waited.Elapsed < Patience && File.Exists(Path.ChangeExtension(recordFile, ".lock")))
            {
                // Its holder lets go as soon as the files are written.
            }
        }
    }
}
