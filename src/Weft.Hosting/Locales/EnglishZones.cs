using System.Globalization;

namespace Weft.Hosting.Locales;

/// <summary>What American English calls a time zone. It abbreviates only those of North America, and gives the offset of the others.</summary>
internal static class EnglishZones
{
    private static readonly string[] Abbreviated = ["A", "E", "C", "M", "P", "AK", "H"];

    /// <summary>Corrects the engine's name for a zone, in one of the styles of the option <c>timeZoneName</c>.</summary>
    public static string Name(string proposed, string id, string style, DateTimeOffset time)
    {
        TimeZoneInfo? zone = id is ['+' or '-', ..] ? null : Find(id);
        TimeSpan offset = zone?.GetUtcOffset(time) ?? TimeSpan.Parse(id.TrimStart('+'), CultureInfo.InvariantCulture);
        bool isSummer = zone?.IsDaylightSavingTime(time) ?? false;
        bool isAmerican = id.Split('/')[0] is "America" or "US" or "Canada" || id == "Pacific/Honolulu";
        return style switch
        {
            "short" when id is "UTC" or "Etc/UTC" => "UTC",
            "long" when id is "UTC" or "Etc/UTC" => "Coordinated Universal Time",
            "short" when isAmerican && proposed is [.. var area, 'S' or 'D', 'T'] && Abbreviated.Contains(area) => area
                + (isSummer ? "DT" : "ST"),
            "short" when zone is not null && proposed == "GMT" && offset == TimeSpan.Zero => proposed,
            "short" or "shortOffset" => Offset(offset, offset.Minutes == 0 ? "%h" : @"h\:mm"),
            "longOffset" => Offset(offset, @"hh\:mm"),
            "long" when zone is null => Offset(offset, @"hh\:mm"),
            "long" when IsLongName(proposed, isSummer) => proposed,
            "shortGeneric" when isAmerican && proposed is [.. var area, 'T'] && Abbreviated.Contains(area) => proposed,
            _ => throw new NotSupportedException($"the {style} name of the time zone \"{id}\""),
        };
    }

    private static TimeZoneInfo Find(string id) =>
        TimeZoneInfo.TryFindSystemTimeZoneById(id, out TimeZoneInfo? zone)
            ? zone
            : throw new NotSupportedException($"the rules of the time zone \"{id}\"");

    private static bool IsLongName(string name, bool isSummer) =>
        name.Split(' ') is [.., var season, "Time"] && (season is "Summer" or "Daylight") == isSummer;

    private static string Offset(TimeSpan offset, string pattern) =>
        (offset < TimeSpan.Zero ? "GMT-" : "GMT+") + offset.ToString(pattern, CultureInfo.InvariantCulture);
}
