using System.Text;

namespace Weft.Css;

/// <summary>A fixed table of ASCII words, which are looked up in any case and with no allocation.</summary>
internal sealed class WordTable<T>
{
    private readonly (string? Word, T Value)[] _slots;

    /// <param name="rows">Each has words with spaces between them, and the value of all of those.</param>
    public WordTable(params ReadOnlySpan<(string Words, T Value)> rows)
    {
        int count = 0;
        foreach ((string words, _) in rows)
            count += words.AsSpan().Count(' ') + 1;
        _slots = new (string?, T)[System.Numerics.BitOperations.RoundUpToPowerOf2((uint)count * 3)];
        foreach ((string words, T value) in rows)
        {
            foreach (string word in words.Split(' '))
                _slots[SlotOf(Encoding.ASCII.GetBytes(word))] = (word, value);
        }
    }

    /// <summary>Gives the default for a word that it lacks.</summary>
    public T? this[ReadOnlySpan<byte> word] => word.IsEmpty ? default : _slots[SlotOf(word)].Value;

    private int SlotOf(ReadOnlySpan<byte> word)
    {
        int mask = _slots.Length - 1,
            slot = ((word.Length * 131) + ((word[0] | 0x20) * 37) + ((word[^1] | 0x20) * 11) + ((word[word.Length / 2] | 0x20) * 5)) & mask;
        while (_slots[slot].Word is { } known && !(known.Length == word.Length && Ascii.EqualsIgnoreCase(word, known)))
            slot = (slot + 1) & mask;
        return slot;
    }
}

/// <summary>What several passes ask of a name.</summary>
internal static class CssWords
{
    private static readonly WordTable<bool> Substitutions = new(("var env attr if inherit first-valid random-item constant", true));

    public static bool IsCustom(ReadOnlySpan<byte> name) => name.StartsWith("--"u8);

    public static bool IsSubstitution(ReadOnlySpan<byte> function) => Substitutions[function] || IsCustom(function);

    /// <summary>For <c>-webkit-transform</c>, <c>transform</c>.</summary>
    public static ReadOnlySpan<byte> WithoutVendor(ReadOnlySpan<byte> name) =>
        name is [(byte)'-', not (byte)'-', ..] ? name[(name[1..].IndexOf((byte)'-') + 2)..] : name;

    public static string InLowerCase(ReadOnlySpan<byte> name) => Encoding.UTF8.GetString(name).ToLowerInvariant();
}
