namespace Weft.Threading;

/// <summary>What <see cref="Interlocked"/> lacks.</summary>
internal static class Atomic
{
    /// <summary>Raises a number to at least a floor, from any thread. One that is high enough already is only read.</summary>
    public static void Raise(ref int number, int floor)
    {
        for (int known; (known = number) < floor; )
            Interlocked.CompareExchange(ref number, floor, known);
    }
}
