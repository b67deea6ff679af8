namespace Weft.Cli;

internal static class Garbage
{
    private const long WorthCollecting = 24 << 20;

    /// <summary>The collector is set to wait for gigabytes, which suits a build and not a process that runs all day.</summary>
    public static async Task CollectUntilAsync(Task stopped)
    {
        (long collectedAt, long whole) = (0, 0);
        while (await Task.WhenAny(stopped, Task.Delay(TimeSpan.FromSeconds(1))) != stopped)
        {
            if (GC.GetTotalAllocatedBytes() - collectedAt < WorthCollecting)
                continue;
            GC.Collect(1, GCCollectionMode.Forced, blocking: true);
            // A full collection costs as much as the project is large, so it waits until the old garbage is a good part of that.
            if (whole > 0 && GC.GetTotalMemory(false) > (whole * 3 / 2) + WorthCollecting)
            {
                GC.Collect(2, GCCollectionMode.Forced, blocking: true, compacting: true);
                whole = 0;
            }
            (collectedAt, whole) = (GC.GetTotalAllocatedBytes(), whole > 0 ? whole : GC.GetTotalMemory(false));
        }
    }
}
