using System.Numerics;
using Weft.Syntax;

namespace Weft.Binding;

/// <summary>A bit for each name of a table. Listing and clearing it only cost as much as it holds.</summary>
internal sealed class NameSet
{
    private const int WordBits = 6;

    private readonly List<int> _usedWords = [];
    private ulong[] _words = new ulong[8];

    public void Add(Name name) => Add(name.Id >> WordBits, 1UL << name.Id);

    public void UnionWith(NameSet other)
    {
        foreach (int word in other._usedWords)
            Add(word, other._words[word]);
    }

    /// <summary>Their order depends on thread timing, as ids do.</summary>
    public void AddTo(List<Name> list, NameTable table)
    {
        int count = list.Count;
        foreach (int word in _usedWords)
            count += BitOperations.PopCount(_words[word]);
        list.Capacity = count;
        foreach (int word in _usedWords)
        {
            for (ulong bits = _words[word]; bits != 0; bits &= bits - 1)
                list.Add(table[(word << WordBits) + BitOperations.TrailingZeroCount(bits)]);
        }
    }

    public void Clear()
    {
        foreach (int word in _usedWords)
            _words[word] = 0;
        _usedWords.Clear();
    }

    private void Add(int word, ulong bits)
    {
        if (word >= _words.Length)
            Array.Resize(ref _words, word * 2);
        if (_words[word] == 0)
            _usedWords.Add(word);
        _words[word] |= bits;
    }
}
