namespace Weft.Text;

/// <summary>What <see cref="Array"/> has for arrays, and spans lack.</summary>
internal static class Spans
{
    public static bool TrueForAll<T>(this ReadOnlySpan<T> items, Predicate<T> holds)
    {
        foreach (T item in items)
        {
            if (!holds(item))
                return false;
        }
        return true;
    }

    public static bool Exists<T>(this ReadOnlySpan<T> items, Predicate<T> holds)
    {
        foreach (T item in items)
        {
            if (holds(item))
                return true;
        }
        return false;
    }
}
