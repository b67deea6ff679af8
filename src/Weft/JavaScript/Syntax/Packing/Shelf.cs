using System.Runtime.CompilerServices;

namespace Weft.Syntax;

/// <summary>The objects of one sort that a <see cref="NodePool"/> has: first those that are lent, and then the free ones.</summary>
internal struct Shelf<T>(Func<T> makeBlank, int blanksAtOnce = 64)
    where T : class
{
    private Cell<T>[] _slots = [];
    private int _lent;
    private int _count;

    /// <summary>Gives an object with whatever it last held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Lend()
    {
        if (_lent == _count)
            AddBlanks();
        return _slots[_lent++].Item;
    }

    public void TakeBack() => _lent = 0;

    /// <summary>Lets go of the lent objects. The last free ones fill their places, so that the cost does not grow with the shelf.</summary>
    public void GiveAway()
    {
        int left = _count - _lent,
            moved = Math.Min(left, _lent);
        _slots.AsSpan(_count - moved, moved).CopyTo(_slots);
        _slots.AsSpan(left, _lent).Clear();
        (_count, _lent) = (left, 0);
    }

    /// <summary>Made together, they share lines of the cache with none of another sort.</summary>
    private void AddBlanks()
    {
        if (_count + blanksAtOnce > _slots.Length)
            Array.Resize(ref _slots, (_count * 2) + blanksAtOnce);
        for (int i = 0; i < blanksAtOnce; i++)
            _slots[_count++].Item = makeBlank();
    }
}
