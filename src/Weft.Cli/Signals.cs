using System.Runtime.InteropServices;

namespace Weft.Cli;

internal static unsafe class Signals
{
    private const int FileSizeExceeded = 25;
    private const nint Ignore = 1;

    /// <summary>Makes a write past <c>ulimit -f</c> fail like any other, where it would kill the process.</summary>
    public static void SurviveLargeFiles()
    {
        if (!OperatingSystem.IsWindows() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "signal", out nint signal))
            _ = ((delegate* unmanaged<int, nint, nint>)signal)(FileSizeExceeded, Ignore);
    }
}
