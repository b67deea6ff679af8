namespace Weft.Linking;

/// <summary>
/// Some of a link's entries, by their numbers. Entries are added in rising order, and equal sets are then the same object, so a set costs
/// as much as it has members and not as much as there are entries.
/// </summary>
internal sealed class EntrySet
{
    private readonly EntrySet? _rest;
    private readonly int _last = -1;

    /// <summary>This set with the entry that was added most recently.</summary>
    private EntrySet? _next;

    public EntrySet() { }

    private EntrySet(EntrySet rest, int last) => (_rest, _last, Count) = (rest, last, rest.Count + 1);

    public int Count { get; }

    /// <summary>In rising order.</summary>
    public int[] Members => field ??= List();

    public EntrySet With(int entry) =>
        entry == _last ? this
        : _next?._last == entry ? _next
        : _next = new EntrySet(this, entry);

    public bool Covers(EntrySet other) =>
        other == this || (other.Count <= Count && Array.TrueForAll(other.Members, entry => Array.BinarySearch(Members, entry) >= 0));

    /// <summary>A set that is no longer the same object as its equals.</summary>
    public static EntrySet Union(IEnumerable<EntrySet> sets) =>
        sets.Distinct().SelectMany(set => set.Members).Distinct().Order().Aggregate(new EntrySet(), (set, entry) => set.With(entry));

    private int[] List()
    {
        var members = new int[Count];
        for (EntrySet set = this; set._rest is not null; set = set._rest)
            members[set.Count - 1] = set._last;
        return members;
    }
}
