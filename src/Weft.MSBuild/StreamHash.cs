using System.Runtime.CompilerServices;

namespace Weft.MSBuild;

/// <summary>
/// XXH64 of a stream: https://github.com/Cyan4973/xxHash/blob/dev/doc/xxhash_spec.md. The runner has it from System.IO.Hashing. A task
/// cannot bring that along, since in Visual Studio its dependencies must be the versions that MSBuild has.
/// </summary>
internal static class StreamHash
{
    private const int Stripe = 32;

    /// <summary>AggressiveOptimization, which .NET Standard has no name for. A build is over before a hot loop would be compiled again.</summary>
    private const MethodImplOptions OptimizedAtOnce = (MethodImplOptions)512;

    private const ulong Prime1 = 0x9E3779B185EBCA87,
        Prime2 = 0xC2B2AE3D27D4EB4F,
        Prime3 = 0x165667B19E3779F9,
        Prime4 = 0x85EBCA77C2B2AE63,
        Prime5 = 0x27D4EB2F165667C5;

    [ThreadStatic]
    private static (byte[] Bytes, ulong[] Words)? _buffers;

    public static ulong Of(Stream content)
    {
        (byte[] bytes, ulong[] words) = _buffers ??= (new byte[1 << 16], new ulong[1 << 13]);
        ulong[] lanes = [unchecked(Prime1 + Prime2), Prime2, 0, unchecked(0 - Prime1)];
        ulong length = 0;
        int count;
        do
        {
            length += (ulong)(count = Fill(bytes, content));
            Buffer.BlockCopy(bytes, 0, words, 0, count);
            AddStripes(lanes, words, count / Stripe);
        } while (count == bytes.Length);
        ulong hash = (length < Stripe ? Prime5 : Merge(lanes)) + length;
        return Finish(hash, bytes, count - (count % Stripe), count);
    }

    private static int Fill(byte[] bytes, Stream content)
    {
        int count = 0;
        while (count < bytes.Length && content.Read(bytes, count, bytes.Length - count) is > 0 and var read)
            count += read;
        return count;
    }

    [MethodImpl(OptimizedAtOnce)]
    private static void AddStripes(ulong[] lanes, ulong[] words, int stripes)
    {
        (ulong a, ulong b, ulong c, ulong d) = (lanes[0], lanes[1], lanes[2], lanes[3]);
        for (int at = 0; at < stripes * 4; at += 4)
            (a, b, c, d) = (Round(a, words[at]), Round(b, words[at + 1]), Round(c, words[at + 2]), Round(d, words[at + 3]));
        (lanes[0], lanes[1], lanes[2], lanes[3]) = (a, b, c, d);
    }

    private static ulong Merge(ulong[] lanes)
    {
        ulong hash = Rotate(lanes[0], 1) + Rotate(lanes[1], 7) + Rotate(lanes[2], 12) + Rotate(lanes[3], 18);
        foreach (ulong lane in lanes)
            hash = ((hash ^ Round(0, lane)) * Prime1) + Prime4;
        return hash;
    }

    private static ulong Finish(ulong hash, byte[] bytes, int at, int end)
    {
        for (; at + 8 <= end; at += 8)
            hash = (Rotate(hash ^ Round(0, BitConverter.ToUInt64(bytes, at)), 27) * Prime1) + Prime4;
        for (; at + 4 <= end; at += 4)
            hash = (Rotate(hash ^ (BitConverter.ToUInt32(bytes, at) * Prime1), 23) * Prime2) + Prime3;
        for (; at < end; at++)
            hash = Rotate(hash ^ (bytes[at] * Prime5), 11) * Prime1;
        hash = (hash ^ (hash >> 33)) * Prime2;
        hash = (hash ^ (hash >> 29)) * Prime3;
        return hash ^ (hash >> 32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Round(ulong lane, ulong word) => Rotate(lane + (word * Prime2), 31) * Prime1;

    private static ulong Rotate(ulong value, int bits) => (value << bits) | (value >> (64 - bits));
}
