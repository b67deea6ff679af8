using System.IO.Hashing;

namespace Weft.Emitting;

/// <summary>The <c>[hash]</c> in a file's name.</summary>
internal static class ContentHash
{
    public const int Length = 8;

    public static string Of(ReadOnlySpan<byte> content) => Spell(XxHash3.HashToUInt64(content));

    /// <summary>One case only, for disks that ignore it.</summary>
    public static string Spell(ulong hash) => string.Create(Length, hash, static (letters, rest) =>
        {
            for (int i = 0; i < letters.Length; i++, rest >>= 5)
                letters[i] = "abcdefghijklmnopqrstuvwxyz234567"[(int)(rest & 31)];
        });
}
