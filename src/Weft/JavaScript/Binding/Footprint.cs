using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weft.Text;

namespace Weft.Binding;

/// <summary>
/// Where in memory a compiled file lies. Each step of the linker reads a few dozen scattered objects of every file, long after they have
/// left the cache, and would spend most of its time waiting for them one by one.
/// </summary>
internal struct Footprint
{
    private const int MostLines = 38;

    /// <summary>More would push out of the cache what was fetched first.</summary>
    private const int LongestTree = 1 << 18;

    /// <summary>Such a text is fetched with the tree, whose strings are ranges of it.</summary>
    private const int ShortText = 1 << 11;

    [InlineArray(MostLines)]
    private struct Lines
    {
        private short _first;
    }

    private readonly nint _start;
    private readonly nint _file;
    private readonly int _length;
    private int _count;

    /// <summary>The lines of cache that the linker reads, counted from <see cref="_start"/>.</summary>
    private Lines _lines;

    public Footprint(BoundFile file)
    {
        _file = Prefetch.AddressOf(file);
        if (!Prefetch.IsSupported)
            return;
        // It lies between the comments, which are allocated before the first node, and the list of parts. Other threads' files may lie there too,
        // so the length of its text sets a limit.
        nint first = Prefetch.AddressOf(file.Tree.Comments),
            text = Prefetch.AddressOf(file.Source.Bytes);
        _start = (first - text is > 0 and < ShortText ? text : first) & -Prefetch.LineSize;
        _length = (int)Math.Clamp(Prefetch.AddressOf(file.Parts) - _start, 0, Math.Min(LongestTree, 4096 + (8L * file.Source.Length)));
        Add(file, 128);
        Add(file.Parts, 32);
        foreach (Part part in file.Parts.AsSpan(0, Math.Min(file.Parts.Length, 6)))
        {
            Add(part, 56);
            Add(part.References, 48);
            Add(part.Declares, 24);
            Add(part.Statement, 24);
        }
        Add(file.Symbols, 24);
        if (file.Symbols.Count > 0)
            Add(Prefetch.AddressOf(ref CollectionsMarshal.AsSpan(file.Symbols)[0]), 48);
        for (int i = 0; i < file.Symbols.Count && _count < MostLines; i++)
        {
            Add(file.Symbols[i], 104);
            if (file.Symbols[i].Source is { } source)
                Add(source, 56);
        }
    }

    /// <summary>Whether a collection has moved the file since.</summary>
    public readonly bool IsStale(BoundFile file) => _file != Prefetch.AddressOf(file);

    /// <summary>Its parts and its top-level variables.</summary>
    public readonly void FetchOutline()
    {
        foreach (short line in ((ReadOnlySpan<short>)_lines)[.._count])
            Prefetch.Line(_start + (line * Prefetch.LineSize));
    }

    public readonly void FetchTree() => Prefetch.Range(_start, _length);

    private void Add(object value, int size) => Add(Prefetch.AddressOf(value), size);

    private void Add(nint address, int size)
    {
        nint offset = address - _start;
        for (nint line = offset / Prefetch.LineSize; offset >= 0 && line <= (offset + size - 1) / Prefetch.LineSize; line++)
        {
            if (_count < MostLines && line <= short.MaxValue && !((ReadOnlySpan<short>)_lines)[.._count].Contains((short)line))
                _lines[_count++] = (short)line;
        }
    }
}
