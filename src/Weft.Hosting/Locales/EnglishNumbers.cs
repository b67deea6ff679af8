namespace Weft.Hosting.Locales;

/// <summary>CLDR's patterns for money and compact numbers in American English. The engine gives each currency its sign at home: "kr5".</summary>
internal static class EnglishNumbers
{
    private static readonly string[] Magnitudes = ["K", "M", "B", "T", "thousand", "million", "billion", "trillion"];

    public static List<Part> LayOut(List<Part> parts, Func<string, string?> option)
    {
        CarryThousand(parts);
        if (option("style") != "currency")
            return parts;
        string code = option("currency")!;
        string sign = option("currencyDisplay") switch
        {
            "code" => code,
            "symbol" => Symbol(code),
            "narrowSymbol" when Symbol(code)[^1] is var last && !char.IsLetter(last) && last != '.' => last.ToString(),
            _ => throw new NotSupportedException($"the {option("currencyDisplay")} of the currency {code}"),
        };
        parts.RemoveAll(part => part.Type == "currency");
        int digits = parts.FindIndex(part => part.Type is "integer" or "nan" or "infinity");
        if (parts[digits].Type == "integer" && (char.IsLetter(sign[^1]) || sign[^1] == '.'))
            parts.Insert(digits, Part.Literal("\u00A0"));
        parts.Insert(digits, new Part("currency", sign));
        bool isDebt = option("currencySign") == "accounting" && parts[0].Type == "minusSign";
        return isDebt ? [Part.Literal("("), .. parts[1..], Part.Literal(")")] : parts;
    }

    /// <summary>The parts of a plain number, such as "-1,234.5".</summary>
    public static List<Part> Split(string number)
    {
        List<Part> parts = [];
        if (number[0] is '-' or '+')
            parts.Add(new Part(number[0] == '-' ? "minusSign" : "plusSign", number[..1]));
        string[] halves = number[parts.Count..].Split('.');
        if (halves[0] is "NaN" or "∞" or "Infinity")
            return [.. parts, halves[0] == "NaN" ? new Part("nan", "NaN") : new Part("infinity", "∞")];
        parts.AddRange(halves[0].Split(',').SelectMany(digits => (Part[])[new("group", ","), new("integer", digits)]).Skip(1));
        return halves is [_, var fraction] ? [.. parts, new Part("decimal", "."), new Part("fraction", fraction)] : parts;
    }

    /// <summary>The engine picks the magnitude before it rounds, so that 999,999 is "1000K".</summary>
    private static void CarryThousand(List<Part> parts)
    {
        int digits = parts.IndexOf(new Part("integer", "1000"));
        int magnitude = parts.FindIndex(part => part is { Type: "compact", Value: not ("T" or "trillion") });
        if (digits < 0 || magnitude < 0)
            return;
        parts[digits] = new Part("integer", "1");
        parts[magnitude] = new Part("compact", Magnitudes[Array.IndexOf(Magnitudes, parts[magnitude].Value) + 1]);
    }

    private static string Symbol(string code) =>
        code switch
        {
            "USD" => "$",
            "EUR" => "€",
            "GBP" => "£",
            "JPY" => "¥",
            "INR" => "₹",
            "KRW" => "₩",
            "ILS" => "₪",
            "VND" => "₫",
            "PHP" => "₱",
            "CNY" => "CN¥",
            "AUD" => "A$",
            "BRL" => "R$",
            "TWD" => "NT$",
            "XCD" => "EC$",
            "CAD" or "HKD" or "MXN" or "NZD" => code[..2] + "$",
            "XAF" => "FCFA",
            "XOF" => "F\u202FCFA",
            "XPF" => "CFPF",
            "XCG" => "Cg.",
            _ => code,
        };
}
