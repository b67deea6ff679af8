namespace Weft.Text;

/// <summary>
/// Where each line of a text starts. A source map needs that for every file, so it keeps the lower 16 bits of each offset, and the whole
/// offset of the first line of each group.
/// </summary>
internal sealed class LineStarts
{
    private readonly ushort[] _lows;

    /// <summary>Empty if the lower bits are all there is.</summary>
    private readonly int[] _firsts = [];
    private readonly int _groupBits = 4;

    public LineStarts(ReadOnlySpan<byte> text, bool isAscii)
    {
        _lows = Lines.FindStarts<ushort>(text, isAscii, out int last);
        if (last <= ushort.MaxValue)
            return;
        _firsts = new int[((_lows.Length - 1) >> _groupBits) + 1];
        for (int group = 1; group < _firsts.Length; group++)
            _firsts[group] = Following(_firsts[group - 1], _lows[group << _groupBits]);
        // A group of 64 kB or more, as minified code has, loses some of the upper bits. Then each line is a group of its own.
        if (this[_lows.Length - 1] != last)
            (_firsts, _groupBits) = (Lines.FindStarts<int>(text, isAscii, out _), 0);
    }

    public int Length => _lows.Length;

    public int this[int line] => _firsts.Length == 0 ? _lows[line] : Following(_firsts[line >> _groupBits], _lows[line]);

    /// <summary>The zero-based line of an offset.</summary>
    public int LineOf(int offset)
    {
        int line = 0;
        for (int count = Length; count > 1; count -= count / 2)
            line += this[line + (count / 2)] <= offset ? count / 2 : 0;
        return line;
    }

    /// <summary>The first offset, from a known one on, that has these lower bits.</summary>
    private static int Following(int known, ushort low) => known + (ushort)(low - known);
}
