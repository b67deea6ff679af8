using System.Diagnostics;

namespace Weft;

/// <summary>Times the phases of one build.</summary>
internal sealed class PhaseClock
{
    private long _time = Stopwatch.GetTimestamp();
    private long _allocated = GC.GetTotalAllocatedBytes();

    public List<PhaseTiming> Phases { get; } = [];

    /// <summary>Ends a phase. One that runs again, as linking does for each entry of a script format, is added to its row.</summary>
    public void End(string name)
    {
        (long time, long allocated) = (Stopwatch.GetTimestamp(), GC.GetTotalAllocatedBytes());
        var phase = new PhaseTiming(name, Stopwatch.GetElapsedTime(_time, time), allocated - _allocated);
        int row = Phases.FindIndex(earlier => earlier.Name == name);
        if (row < 0)
            Phases.Add(phase);
        else
            Phases[row] = new PhaseTiming(name, Phases[row].Elapsed + phase.Elapsed, Phases[row].AllocatedBytes + phase.AllocatedBytes);
        (_time, _allocated) = (time, allocated);
    }
}
