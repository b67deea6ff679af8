using System.Globalization;

namespace Weft.Evaluation;

/// <summary>Numbers as JavaScript converts them.</summary>
internal static class JsNumber
{
    /// <summary>https://tc39.es/ecma262/#sec-numeric-types-number-tostring</summary>
    public static string ToString(double value)
    {
        if (double.IsNaN(value))
            return "NaN";
        if (value == 0)
            return "0";
        if (value < 0)
            return "-" + ToString(-value);
        if (double.IsInfinity(value))
            return "Infinity";
        (string digits, int point) = Digits(value);
        if (point is > 21 or <= -6)
        {
            return string.Create(
                CultureInfo.InvariantCulture,
                $"{digits[0]}{(digits.Length > 1 ? "." : "")}{digits[1..]}e{(point > 0 ? "+" : "")}{point - 1}"
            );
        }

        return Positional(digits, point, "0.");
    }

    /// <summary>The shortest literal of a finite number that is not negative.</summary>
    public static string ToShortest(double value)
    {
        if (value == 0)
            return "0";
        (string digits, int point) = Digits(value);
        string exponential = string.Create(CultureInfo.InvariantCulture, $"{digits}e{point - digits.Length}"),
            plain = Positional(digits, point, ".");
        return exponential.Length < plain.Length ? exponential : plain;
    }

    /// <summary>Whether <see cref="ToShortest"/> would give just its digits, as it does unless three zeros end them.</summary>
    public static bool IsShortestInDigits(int whole) => whole == 0 || whole % 1000 != 0;

    public static int ToInt32(double value) => double.IsFinite(value) ? unchecked((int)(long)(Math.Truncate(value) % 4294967296.0)) : 0;

    private static string Positional(string digits, int point, string belowOne) =>
        point <= 0 ? belowOne + new string('0', -point) + digits
        : point >= digits.Length ? digits.PadRight(point, '0')
        : digits.Insert(point, ".");

    /// <summary>The fewest digits that give the number back, and how many of them stand before the point.</summary>
    private static (string Digits, int Point) Digits(double value)
    {
        string text = value.ToString("R", CultureInfo.InvariantCulture);
        int e = text.IndexOf('E', StringComparison.Ordinal),
            exponent = e < 0 ? 0 : int.Parse(text.AsSpan(e + 1), CultureInfo.InvariantCulture);
        if (e >= 0)
            text = text[..e];
        int dot = text.IndexOf('.', StringComparison.Ordinal);
        string all = dot < 0 ? text : text.Remove(dot, 1),
            digits = all.TrimStart('0');
        return (digits.TrimEnd('0'), (dot < 0 ? text.Length : dot) + exponent - (all.Length - digits.Length));
    }
}
