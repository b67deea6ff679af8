using System.Globalization;

namespace Weft.Targets;

/// <summary>A version of an engine, or a range of them, with its day and the percentage of all users that it has.</summary>
internal sealed record Release(string Engine, string Text, DateOnly? Date = null, double Share = 0)
{
    public long Version { get; } = EngineVersion.Parse(Text) ?? 0;

    public long LastVersion => EngineVersion.Parse(Text.Split('-')[^1]) ?? 0;

    public override string ToString() => $"{Engine} {Text}";
}

/// <summary>The versions that queries choose from. It is read only for a target that is more than editions and engines.</summary>
internal static class Releases
{
    private static readonly string[][] Rows = FeatureTable.ReadRows("releases");

    /// <summary>The day of the data. Queries count from it and not from the clock, so that one input always gives one output.</summary>
    public static readonly DateOnly Today = DayOf(Rows[0][1])!.Value;

    /// <summary>Each engine's releases, oldest first.</summary>
    public static readonly Dictionary<string, Release[]> ByEngine = Rows.Where(row => row[0] == "releases")
        .ToDictionary(row => row[1], row => row[2..].Select(item => Parse(row[1], item.Split('/'))).ToArray());

    public static IEnumerable<Release[]> OfBrowsers => ByEngine.Where(pair => pair.Key != "node").Select(pair => pair.Value);

    /// <summary>The answer to a query that takes no argument, such as <c>dead</c>.</summary>
    public static IEnumerable<Release>? Listed(string query) =>
        Array
            .Find(Rows, row => row[0] == "list" && row[1] == query.Replace(' ', '_'))
            ?.Skip(2)
            .Select(item => item.Split('/'))
            .Select(pair => Array.Find(ByEngine[pair[0]], release => release.Text == pair[1]) ?? new Release(pair[0], pair[1]));

    public static DateOnly? DayOf(string text) =>
        DateOnly.TryParseExact(text, ["yyyy-M-d", "yyyy-M", "yyyy"], CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly day)
            ? day
            : null;

    private static Release Parse(string engine, string[] parts) =>
        new(engine, parts[0], DayOf(parts[1]), double.Parse(parts[2], CultureInfo.InvariantCulture));
}
