using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Weft.Cli;

/// <summary>Fresh memory is the largest cost of a build. These are the ways to cheapen it that only the owner of a process has.</summary>
internal static unsafe class Heap
{
    private const int ReadWrite = 3,
        AdviseHugePages = 14,
        AdviseDump = 17;
    private const nuint HugePage = 2 << 20;

    /// <summary>Call it first.</summary>
    public static void Prepare()
    {
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess || RuntimeFeature.IsDynamicCodeSupported)
            return;
        // Only inside the collector's own reservation is it safe to change the protection. Under a cap, memory counts more than time.
        if (
            !GC.GetConfigurationVariables().TryGetValue("GCRegionRange", out object? range)
            || range is not long reserved
            || reserved < 4L << 30
        )
        {
            return;
        }

        nint program = NativeLibrary.GetMainProgramHandle();
        UseHugePages(program, (nuint)Math.Min(reserved / 8, 8L << 30) & ~(HugePage - 1));
        WidenAllocationRuns(program);
    }

    /// <summary>
    /// The collector hands threads 8 kB at a time. So their objects lie mixed, and each store of a reference makes them fight over one line
    /// of its table of cards. No setting changes that size, so its variable is set. The first collection puts the usual size back.
    /// </summary>
    private static void WidenAllocationRuns(nint program)
    {
        const nuint Wide = 256 << 10;
        if (NativeLibrary.TryGetExport(program, "weft_allocation_quantum", out nint quantum) && quantum != 0 && *(nuint*)quantum >> 10 == 8)
            *(nuint*)quantum = Wide;
    }

    /// <summary>A huge page costs one fault in place of 512. The heap's current one is left alone, so a small build pays nothing.</summary>
    private static void UseHugePages(nint program, nuint extent)
    {
        if (
            !NativeLibrary.TryGetExport(program, "madvise", out nint madvise)
            || !NativeLibrary.TryGetExport(program, "mprotect", out nint mprotect)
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
