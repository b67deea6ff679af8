using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Weft.Syntax;

/// <summary>
/// The field behind a list that often has one item, which then needs no array. A node only gives out its span, since a copy would not see
/// changes to that item. That span must not be used once the list has been replaced.
/// </summary>
internal struct OneOrMany<T>
    where T : class
{
    private object _held;

    /// <summary>Takes over the array, which must not be one of a derived type.</summary>
    public OneOrMany(T[] items) => _held = items;

    public OneOrMany(T only) => _held = only;

    public OneOrMany(ReadOnlySpan<T> items) => _held = items is [var only] ? only : items.ToArray();

    [UnscopedRef]
    public Span<T> Items
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (_held.GetType() != typeof(T[]))
                return new Span<T>(ref Unsafe.As<object, T>(ref _held));
            // The usual conversion would test the array's type again.
            T[] items = Unsafe.As<T[]>(_held);
            return MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(items), items.Length);
        }
    }
}
