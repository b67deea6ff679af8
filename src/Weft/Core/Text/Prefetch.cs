using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Weft.Text;

/// <summary>
/// Asks the processor for memory that will soon be read, so that it fetches many lines at once and not one for each pointer followed.
/// Nothing is ever read through these addresses, so one that a collection has made stale only wastes a fetch.
/// </summary>
internal static unsafe class Prefetch
{
    public const int LineSize = 64;

    public static bool IsSupported => Sse.IsSupported;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nint AddressOf(object value) => Unsafe.As<object, nint>(ref value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nint AddressOf<T>(ref T item) => (nint)Unsafe.AsPointer(ref item);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Line(nint address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0((void*)address);
    }

    /// <summary>An object and what was allocated right after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void From(object value, int length) => Range(AddressOf(value), length);

    public static void Range(nint start, int length)
    {
        for (nint at = start & -LineSize; Sse.IsSupported && at < start + length; at += LineSize)
            Sse.Prefetch1((void*)at);
    }
}
