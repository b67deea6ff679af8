using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Weft.Syntax;

/// <summary>A stack on which nested lists are gathered, so that each ends as one array of its exact size.</summary>
internal sealed class ScratchList<T>
{
    // Most files are small, so a list of their own would cost as much as their tree.
    [ThreadStatic]
    private static Stack<ScratchList<T>>? _idle;

    private Cell<T>[] _slots = new Cell<T>[32];

    public int Count { get; private set; }

    public T this[int index] => _slots[index].Item;

    public static ScratchList<T> Rent() => _idle is { Count: > 0 } idle ? idle.Pop() : new ScratchList<T>();

    public void Return()
    {
        Count = 0;
        (_idle ??= []).Push(this);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        if (Count == _slots.Length)
            Array.Resize(ref _slots, Count * 2);
        _slots[Count++].Item = item;
    }

    public T Pop() => _slots[--Count].Item;

    /// <summary>Removes everything since a mark, and gives a view of it that is good until the next item is added.</summary>
    public ReadOnlySpan<T> PopFrom(int mark)
    {
        Span<Cell<T>> slots = _slots.AsSpan(mark, Count - mark);
        Count = mark;
        return MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<Cell<T>, T>(ref MemoryMarshal.GetReference(slots)), slots.Length);
    }

    public void DropFrom(int mark) => Count = mark;

    /// <summary>Removes and gives everything added since <see cref="Count"/> was <paramref name="mark"/>.</summary>
    public T[] TakeFrom(int mark) => Count == mark ? [] : MoveTo(new T[Count - mark]);

    /// <summary>Fills an array with the last items, and removes them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T[] MoveTo(T[] items)
    {
        Span<T> into = items;
        int mark = Count - into.Length;
        for (int i = 0; i < into.Length; i++)
            into[i] = _slots[mark + i].Item;
        Count = mark;
        return items;
    }
}
