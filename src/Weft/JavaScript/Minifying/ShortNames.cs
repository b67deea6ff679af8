using Weft.Syntax;

namespace Weft.Minifying;

/// <summary>The names that slots stand for, shortest first.</summary>
internal static class ShortNames
{
    private const int Starts = 54;

    // Letters by how common they are in JavaScript, so that new names compress along with the text around them.
    private static ReadOnlySpan<byte> Alphabet => "etnrisoalcudfphmgvybxwESTCAkDOIMPRNLjF_BUVzHGWKqJYXZQ$0123456789"u8;

    /// <summary>How many names have at most this length.</summary>
    public static int CountUpTo(int length) =>
        length == 0 ? 0 : (int)Math.Min(int.MaxValue, CountUpTo(length - 1) + (Starts * Math.Pow(Alphabet.Length, length - 1)));

    /// <summary>The first so many names that can be declared and are not reserved.</summary>
    public static Name[] Take(int count, NameTable table, HashSet<Name> reserved)
    {
        var names = new Name[count];
        Span<byte> text = stackalloc byte[8];
        for (int index = 0, found = 0; found < count; index++)
        {
            int length = 1;
            text[0] = Alphabet[index % Starts];
            for (int rest = index / Starts; rest > 0; rest = (rest - 1) / Alphabet.Length)
                text[length++] = Alphabet[(rest - 1) % Alphabet.Length];
            Name name = table.Intern(text[..length]);
            if (name.CanBeBinding && name != Names.Of && name != Names.NaN && !reserved.Contains(name))
                names[found++] = name;
        }
        return names;
    }
}
