using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Weft.SourceMaps;

/// <summary>One mapping. Lines and columns count from 0, and columns are in UTF-16 code units.</summary>
internal record struct Segment(int GeneratedLine, int GeneratedColumn, int Source, int Line, int Column);

/// <summary>Reads and writes the <c>mappings</c> field: https://tc39.es/ecma426/#sec-mappings</summary>
internal static class Vlq
{
    /// <summary>A separator, five fields of seven digits, and a byte to spare.</summary>
    public const int LongestSegment = 37;

    /// <summary>The largest value that takes two digits.</summary>
    private const int Small = 511;

    /// <summary>The digits of each value from minus <see cref="Small"/> up.</summary>
    private static readonly ushort[] Pairs = MakePairs();

    /// <summary>For each byte, one more than its value as a digit, or 0.</summary>
    private static readonly byte[] Values = MakeValues();

    private static ReadOnlySpan<byte> Digits => "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"u8;

    /// <summary>Adds the next segment's values to the running fields, and gives how many it had, or -1 if it is malformed.</summary>
    public static int ReadSegment(ref ReadOnlySpan<byte> mappings, scoped Span<int> fields)
    {
        (int count, int shift, int at, long value) = (0, 0, 0, 0);
        for (; at < mappings.Length && mappings[at] is not ((byte)',' or (byte)';') and var c; at++)
        {
            int digit = Values[c] - 1;
            if (digit < 0 || shift > 30 || count == fields.Length)
                return -1;
            (value, shift) = (value | ((long)(digit & 31) << shift), shift + 5);
            if (digit >= 32)
                continue;
            long sum = fields[count] + ((value & 1) == 0 ? value >> 1 : -(value >> 1));
            if (sum is < int.MinValue or > int.MaxValue)
                return -1;
            (fields[count++], value, shift) = ((int)sum, 0, 0);
        }
        mappings = mappings[at..];
        return shift == 0 ? count : -1;
    }

    /// <summary>Writes the separator and four fields, and gives their length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Write(Span<byte> into, in Segment segment, in Segment previous)
    {
        int at = WriteStart(into, segment.GeneratedLine, segment.GeneratedColumn, previous);
        if (segment.Source == previous.Source)
            into[at++] = (byte)'A';
        else
            at = WriteAny(into, at, segment.Source - previous.Source);
        at = Write(into, at, segment.Line - previous.Line);
        return Write(into, at, segment.Column - previous.Column);
    }

    /// <summary>Writes the separator and the generated column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int WriteStart(Span<byte> into, int line, int column, in Segment previous)
    {
        int at = 0;
        if (line == previous.GeneratedLine)
        {
            into[at++] = (byte)',';
            return Write(into, at, column - previous.GeneratedColumn);
        }
        while (at < line - previous.GeneratedLine)
            into[at++] = (byte)';';
        return Write(into, at, column);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Write(Span<byte> into, int at, int value)
    {
        ushort[] pairs = Pairs;
        if ((uint)(value + Small) >= (uint)pairs.Length)
            return WriteAny(into, at, value);
        // Whether it has one digit or two cannot be predicted, so both are written.
        ushort pair = pairs[value + Small];
        BinaryPrimitives.WriteUInt16LittleEndian(into.Slice(at, 2), pair);
        return at + 1 + (pair > byte.MaxValue ? 1 : 0);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int WriteAny(Span<byte> into, int at, int value)
    {
        uint rest = (uint)(((value ^ (value >> 31)) - (value >> 31)) << 1) | ((uint)value >> 31);
        for (; rest >= 32; rest >>= 5)
            into[at++] = Digits[(int)(rest & 31) | 32];
        into[at] = Digits[(int)rest];
        return at + 1;
    }

    private static ushort[] MakePairs()
    {
        var pairs = new ushort[(2 * Small) + 1];
        Span<byte> digits = stackalloc byte[2];
        for (int i = 0; i < pairs.Length; i++)
        {
            digits.Clear();
            WriteAny(digits, 0, i - Small);
            pairs[i] = BinaryPrimitives.ReadUInt16LittleEndian(digits);
        }
        return pairs;
    }

    private static byte[] MakeValues()
    {
        var values = new byte[256];
        for (int i = 0; i < Digits.Length; i++)
            values[Digits[i]] = (byte)(i + 1);
        return values;
    }
}
