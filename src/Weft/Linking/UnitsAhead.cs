using System.Runtime.InteropServices;
using Weft.Text;

namespace Weft.Linking;

/// <summary>Goes through units as <c>foreach</c> does, and meanwhile fetches the files of the next few: see <see cref="Binding.Footprint"/>.</summary>
internal struct UnitsAhead(List<Unit> units, int start, int end)
{
    /// <summary>A unit says where its file is, so it is fetched twice as far ahead as that.</summary>
    private const int Distance = 3;

    /// <summary>A unit with its lists.</summary>
    private const int UnitSize = 576;

    private int _at = start - 1;

    public readonly Unit Current => units[_at];

    public static void Fetch(Unit unit) => Prefetch.From(unit, UnitSize);

    public readonly UnitsAhead GetEnumerator() => this;

    public bool MoveNext()
    {
        ReadOnlySpan<Unit> all = CollectionsMarshal.AsSpan(units);
        if (++_at + (2 * Distance) < all.Length)
            Fetch(all[_at + (2 * Distance)]);
        for (int next = _at == start ? _at : _at + Distance; next <= _at + Distance && next < all.Length; next++)
            all[next].Summary.Footprint.FetchOutline();
        return _at < end;
    }
}

internal static class UnitLists
{
    /// <summary>For a loop that reads the parts or the variables of each. Units that are added meanwhile are left out.</summary>
    public static UnitsAhead Ahead(this List<Unit> units) => new(units, 0, units.Count);
}
