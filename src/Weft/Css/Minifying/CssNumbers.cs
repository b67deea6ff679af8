using System.Globalization;

namespace Weft.Css;

/// <summary>The shortest spelling of numbers.</summary>
internal static class CssNumbers
{
    public static TokenKind KindOf(string unit) =>
        unit switch
        {
            "" => TokenKind.Number,
            "%" => TokenKind.Percentage,
            _ => TokenKind.Dimension,
        };

    /// <summary>Drops the zeros before and after: <c>0.50em</c> is <c>.5em</c>.</summary>
    public static void Trim(TokenList tokens, int index, bool keepsFraction)
    {
        ref CssToken token = ref tokens[index];
        ReadOnlySpan<byte> number = tokens.TextOf(index)[..token.Link];
        if (!number.Contains((byte)'.') || number.Length > 32 || token.IsEscaped || number.ContainsAny((byte)'e', (byte)'E'))
            return;
        int signs = number[0] is (byte)'+' or (byte)'-' ? 1 : 0;
        ReadOnlySpan<byte> digits = number[signs..].Trim((byte)'0');
        if (digits[^1] == '.' && keepsFraction)
            return;
        digits = digits is [(byte)'.'] ? "0"u8 : digits.TrimEnd((byte)'.');
        if (signs + digits.Length == number.Length)
            return;
        if (signs == 0 && number.EndsWith(digits))
            (token.Start, token.Link) = (token.Start + number.Length - digits.Length, digits.Length);
        else
            tokens.Respell(ref token, token.Kind, [.. number[..signs], .. digits, .. tokens.UnitOf(index)]);
    }

    /// <summary>Gives null for a number that a few digits cannot hold.</summary>
    public static string? Exactly(double value) =>
        Math.Abs(value) < 1e7 && Math.Abs(Math.Round(value, 5) - value) <= Math.Abs(value) * 1e-12 ? Rounded(value) : null;

    public static string Rounded(double value) =>
        value.ToString("#.#####", CultureInfo.InvariantCulture) is var text and not ("" or "-") ? text : "0";
}
