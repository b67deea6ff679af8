using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Weft.Cli;

/// <summary>Fresh memory is the largest cost of a build, and most of that cost is page faults. Huge pages have one for every 512.</summary>
internal static unsafe class Heap
{
    private const int ReadWrite = 3,
        AdviseHugePages = 14,
        AdviseDump = 17;
    private const nuint HugePage = 2 << 20;

    /// <summary>Call it first. It leaves the heap's current huge page alone, so a small build pays nothing.</summary>
    public static void UseHugePages()
    {
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess || RuntimeFeature.IsDynamicCodeSupported)
            return;
        // Only inside the collector's own reservation is it safe to change the protection.
        if (
            !GC.GetConfigurationVariables().TryGetValue("GCRegionRange", out object? range)
            || range is not long reserved
            || reserved < 4L << 30
        )
        {
            return;
        }

        nuint extent = (nuint)Math.Min(reserved / 8, 8L << 30) & ~(HugePage - 1);
        nint library = NativeLibrary.GetMainProgramHandle();
        if (
            !NativeLibrary.TryGetExport(library, "madvise", out nint madvise)
            || !NativeLibrary.TryGetExport(library, "mprotect", out nint mprotect)
        )
        {
            return;
        }

        object probe = new byte[Environment.ProcessorCount];
        nuint start = (Unsafe.As<object, nuint>(ref probe) + HugePage) & ~(HugePage - 1);
        var advise = (delegate* unmanaged<nuint, nuint, int, int>)madvise;
        if (advise(start, extent, AdviseHugePages) != 0)
            return;
        // The collector commits 64 KB at a time with these two calls, which would split the range into pieces too small for a huge page.
        _ = advise(start, extent, AdviseDump);
        _ = ((delegate* unmanaged<nuint, nuint, int, int>)mprotect)(start, extent, ReadWrite);
        GC.KeepAlive(probe);
    }
}
