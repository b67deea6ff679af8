using Weft.Linking;

namespace Weft.Analysis;

/// <summary>Finds the longest run of top-level awaits in which each must end before the next can.</summary>
internal static class AwaitChains
{
    private sealed record Chain(Unit Last, Chain? Before, int Length);

    /// <summary>Gives the awaiting modules, the first to finish first.</summary>
    public static List<Unit> Longest(Simulation simulation, Unit entry)
    {
        List<Unit> units = [];
        for (Chain? chain = LongestUnder(simulation.RunOf(entry).End, []); chain is not null; chain = chain.Before)
            units.Add(chain.Last);
        units.Reverse();
        return units;
    }

    private static Chain? LongestUnder(PromiseValue promise, Dictionary<PromiseValue, Chain?> known)
    {
        if (!known.TryAdd(promise, null))
            return known[promise];
        Chain? longest = promise.WaitsFor.Select(other => LongestUnder(other, known)).MaxBy(chain => chain?.Length);
        return known[promise] = promise.EndOf is { Unit: { Awaits: true } unit }
            ? new Chain(unit, longest, (longest?.Length ?? 0) + 1)
            : longest;
    }
}
