using System.Globalization;

namespace Weft.Css;

internal enum ColorFunction : byte
{
    None,
    Rgb,
    Hsl,
    Hwb,
    Lab,
    Lch,
    Oklab,
    Oklch,
    Color,
    Mix,
}

/// <summary>Reads constant colours: https://drafts.csswg.org/css-color-4/. It gives null for all that it is not sure is valid.</summary>
internal static class ReadColor
{
    private static readonly WordTable<ColorFunction> Functions = new(
        ("rgb rgba", ColorFunction.Rgb),
        ("hsl hsla", ColorFunction.Hsl),
        ("hwb", ColorFunction.Hwb),
        ("lab", ColorFunction.Lab),
        ("lch", ColorFunction.Lch),
        ("oklab", ColorFunction.Oklab),
        ("oklch", ColorFunction.Oklch),
        ("color", ColorFunction.Color),
        ("color-mix", ColorFunction.Mix)
    );

    public static ColorFunction FunctionAt(TokenList tokens, int index) =>
        tokens.KindOf(index) == TokenKind.Function ? Functions[tokens.NameOf(index)] : ColorFunction.None;

    public static CssColor? At(TokenList tokens, int index) =>
        tokens.KindOf(index) switch
        {
            TokenKind.Ident => NamedColors.Find(tokens.TextOf(index)) is { } rgba ? CssColor.FromBytes(rgba) : null,
            TokenKind.Hash => FromDigits(tokens.NameOf(index)),
            _ => FunctionAt(tokens, index) switch
            {
                ColorFunction.None => null,
                ColorFunction.Mix => FromMix(tokens, tokens.Inside(index)),
                var function => FromFunction(tokens, function, tokens.Inside(index)),
            },
        };

    private static CssColor? FromDigits(ReadOnlySpan<byte> digits)
    {
        if (digits.Length is not (3 or 4 or 6 or 8) || !uint.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out uint value))
            return null;
        if (digits.Length <= 4)
            value = ((value & 0xF) | ((value & 0xF0) << 4) | ((value & 0xF00) << 8) | ((value & 0xF000) << 12)) * 0x11;
        return CssColor.FromBytes(digits.Length is 3 or 6 ? (value << 8) | 0xFF : value);
    }

    private static CssColor? FromFunction(TokenList tokens, ColorFunction function, TokenRange inside)
    {
        int first = inside.Start + (function == ColorFunction.Color ? 1 : 0),
            count = inside.End - first;
        bool hasCommas = count is 5 or 7 && tokens.KindOf(first + 1) == TokenKind.Comma;
        if (!(hasCommas ? IsLegacy(tokens, function, inside) : count == 3 || (count == 5 && tokens.IsDelim(first + 3, '/'))))
            return null;
        int step = hasCommas ? 2 : 1;
        double Channel(int place, double whole) => Read(tokens, first + (place * step), whole);
        double Hue(int place) => ReadAngle(tokens, first + (place * step));
        double alpha = count == (hasCommas ? 7 : 5) ? Math.Clamp(Read(tokens, inside.End - 1, 1), 0, 1) : 1;
        (double red, double green, double blue) = function switch
        {
            ColorFunction.Rgb => (Unit(Channel(0, 255) / 255), Unit(Channel(1, 255) / 255), Unit(Channel(2, 255) / 255)),
            ColorFunction.Hsl => ColorSpaces.FromHsl(Hue(0), Within(Channel(1, 100) / 100), Within(Channel(2, 100) / 100)),
            ColorFunction.Hwb => ColorSpaces.FromHwb(Hue(0), Within(Channel(1, 100) / 100), Within(Channel(2, 100) / 100)),
            ColorFunction.Lab => ColorSpaces.FromLab((Math.Clamp(Channel(0, 100), 0, 100), Channel(1, 125), Channel(2, 125))),
            ColorFunction.Lch => ColorSpaces.FromLab(Rectangular(Math.Clamp(Channel(0, 100), 0, 100), Channel(1, 150), Hue(2))),
            ColorFunction.Oklab => ColorSpaces.FromOklab((Unit(Channel(0, 1)), Channel(1, 0.4), Channel(2, 0.4))),
            ColorFunction.Oklch => ColorSpaces.FromOklab(Rectangular(Unit(Channel(0, 1)), Channel(1, 0.4), Hue(2))),
            _ => ColorSpaces.From(CssWords.InLowerCase(tokens.TextOf(inside.Start)), (Channel(0, 1), Channel(1, 1), Channel(2, 1))),
        };
        return double.IsFinite(red + green + blue + alpha) ? new CssColor(red, green, blue, alpha) : null;
    }

    private static double Unit(double value) => Math.Clamp(value, 0, 1);

    /// <summary>Browsers differ on what is out of range here.</summary>
    private static double Within(double value) => value is >= 0 and <= 1 ? value : double.NaN;

    private static (double, double, double) Rectangular(double lightness, double chroma, double hue) =>
        (lightness, Math.Max(chroma, 0) * double.CosPi(hue / 180), Math.Max(chroma, 0) * double.SinPi(hue / 180));

    /// <summary>With commas, numbers and percentages cannot be mixed.</summary>
    private static bool IsLegacy(TokenList tokens, ColorFunction function, TokenRange inside)
    {
        for (int i = inside.Start; i < inside.End; i++)
        {
            if (!((i - inside.Start) % 2 == 0 ? tokens[i].IsNumeric : tokens.KindOf(i) == TokenKind.Comma))
                return false;
        }
        TokenKind wanted = function == ColorFunction.Hsl ? TokenKind.Percentage : tokens.KindOf(inside.Start);
        return function <= ColorFunction.Hsl && tokens.KindOf(inside.Start + 2) == wanted && tokens.KindOf(inside.Start + 4) == wanted;
    }

    private static double Read(TokenList tokens, int index, double whole) =>
        tokens.KindOf(index) switch
        {
            TokenKind.Number => tokens.NumberOf(index),
            TokenKind.Percentage => tokens.NumberOf(index) * whole / 100,
            _ => double.NaN,
        };

    private static double ReadAngle(TokenList tokens, int index) =>
        !tokens[index].IsNumeric
            ? double.NaN
            : tokens.NumberOf(index)
                * CssWords.InLowerCase(tokens.UnitOf(index)) switch
                {
                    "" or "deg" => 1,
                    "grad" => 0.9,
                    "rad" => 180 / Math.PI,
                    "turn" => 360,
                    _ => double.NaN,
                };

    /// <summary>https://drafts.csswg.org/css-color-5/#color-mix, in the spaces that have no hue.</summary>
    private static CssColor? FromMix(TokenList tokens, TokenRange inside)
    {
        if (
            tokens.SplitAtCommas(inside) is not [{ Count: 2 } space, var first, var second]
            || !tokens.Is(space.Start, TokenKind.Ident, "in"u8)
        )
            return null;
        if (ReadIngredient(tokens, first) is not var (a, givenA) || ReadIngredient(tokens, second) is not var (b, givenB))
            return null;
        double shareA = givenA ?? 1 - givenB ?? 0.5,
            total = shareA + (givenB ?? 1 - shareA);
        return total > 0 && ColorSpaces.Mix(CssWords.InLowerCase(tokens.TextOf(space.Start + 1)), a, b, shareA / total) is { } mixed
            ? mixed with
            {
                Alpha = mixed.Alpha * Math.Min(total, 1),
            }
            : null;
    }

    private static (CssColor Color, double? Share)? ReadIngredient(TokenList tokens, TokenRange part)
    {
        if (part.IsEmpty)
            return null;
        bool isShareFirst = tokens.KindOf(part.Start) == TokenKind.Percentage;
        int color = part.Start + (isShareFirst ? 1 : 0),
            share = isShareFirst ? part.Start : tokens.After(color);
        bool hasShare = share < part.End && tokens.KindOf(share) == TokenKind.Percentage && tokens.NumberOf(share) is >= 0 and <= 100;
        if (tokens.After(color) - color + (hasShare ? 1 : 0) != part.Count || At(tokens, color) is not { } value)
            return null;
        return (value, hasShare ? tokens.NumberOf(share) / 100 : null);
    }
}
