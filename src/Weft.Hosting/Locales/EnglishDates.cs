namespace Weft.Hosting.Locales;

/// <summary>CLDR's patterns for dates in American English. The engine has the fields right, but joins them its own way: "Tue/3/5".</summary>
internal sealed class EnglishDates(List<Part> parts, Func<string, string?> option)
{
    public List<Part> LayOut()
    {
        if (option("calendar") is { } calendar and not "gregory")
            throw new NotSupportedException($"the patterns of the calendar \"{calendar}\"");
        if (option("dayPeriod") is not null)
            throw new NotSupportedException("the names of the periods of a day");
        if (LacksMiddle("year", "month", "day") || LacksMiddle("hour", "minute", "second"))
            throw new NotSupportedException("a pattern for these fields");
        List<Part> date = Date();
        string between =
            date is [{ Type: "weekday" }] && Has("hour") && !Has("timeZoneName") ? " "
            : option("month") == "long" || option("dateStyle") is "long" or "full" ? " at "
            : ", ";
        return Join(between, date, Time());
    }

    private static List<Part> Join(string separator, params List<Part>[] pieces) =>
        [.. pieces.Where(piece => piece.Count > 0).SelectMany(piece => piece.Prepend(Part.Literal(separator))).Skip(1)];

    private bool Has(string type) => parts.Exists(part => part.Type == type);

    private bool LacksMiddle(string first, string middle, string last) => Has(first) && !Has(middle) && Has(last);

    private List<Part> Field(string type) => parts.FindAll(part => part.Type == type);

    private List<Part> Name(string type) =>
        option(type) == "narrow" ? Field(type).ConvertAll(part => part with { Value = part.Value[..1] }) : Field(type);

    private List<Part> Date()
    {
        List<Part> month = Name("month");
        List<Part> date =
            month is [var name] && char.IsLetter(name.Value[0])
                ? Join(Has("day") ? ", " : " ", Join(" ", month, Field("day")), Field("year"))
                : Join("/", month, Field("day"), Field("year"));
        date = Join(" ", date, Field("era"));
        return Has("month") && Has("day") ? Join(", ", Name("weekday"), date) : Join(" ", date, Name("weekday"));
    }

    private List<Part> Time()
    {
        List<Part> clock = Join(":", Field("hour"), Field("minute"), Field("second"));
        if (clock is [{ Type: not "hour", Value: ['0', var digit] } alone])
            clock = [alone with { Value = digit.ToString() }];
        return Join(" ", Join("\u202F", Join(".", clock, Field("fractionalSecond")), Field("dayPeriod")), Field("timeZoneName"));
    }
}
