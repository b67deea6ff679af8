namespace Weft.Diagnostics;

/// <summary>The limits that docs/limits.md states. Each is far above real code, and within what <see cref="StackSize"/> can walk.</summary>
internal static class Limits
{
    /// <summary>Brackets, blocks, functions and types inside each other.</summary>
    public const int Nesting = 20_000;

    /// <summary>Operators, calls and member accesses applied one after another.</summary>
    public const int ChainLength = 250_000;

    /// <summary>The stack of each worker thread. It is only reserved: pages that are never reached cost nothing.</summary>
    public static int StackSize => Environment.Is64BitProcess ? 1 << 28 : 1 << 27;
}
