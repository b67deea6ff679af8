using System.Globalization;
using Weft.Text;

namespace Weft.Targets;

/// <summary>A part of <c>--target</c> that makes no sense.</summary>
internal sealed class TargetException(string message, string? fix = null) : Exception(message)
{
    public string? Fix => fix;
}

/// <summary>Answers browserslist's queries, as far as data alone can.</summary>
internal static class Queries
{
    private const string Forms =
        "Give an edition (es2017), engines (chrome100,safari15,node18), baseline, or a browserslist query such as \"> 0.5%, not dead\".";

    /// <summary>The browsers whose support makes a feature Baseline.</summary>
    private static readonly string[] CoreBrowsers = ["chrome", "edge", "firefox", "safari", "ios"];

    /// <summary>From left to right, a comma or <c>or</c> adds, <c>and</c> narrows, and <c>not</c> takes away.</summary>
    public static HashSet<Release> Answer(IEnumerable<string> queries)
    {
        HashSet<Release> chosen = [];
        bool isFirst = true;
        foreach (string alternative in queries.SelectMany(query => Tidy(query).Split(" or ")))
        {
            string[] terms = alternative.Split(" and ");
            for (int i = 0; i < terms.Length; i++, isFirst = false)
            {
                if (terms[i].StartsWith("not ", StringComparison.Ordinal) && isFirst)
                    throw new TargetException($"\"{terms[i]}\" has nothing to take away from", "Put another query before it.");
                else if (terms[i].StartsWith("not ", StringComparison.Ordinal))
                    chosen.ExceptWith(Select(terms[i]["not ".Length..]));
                else if (i > 0)
                    chosen.IntersectWith(Select(terms[i]));
                else
                    chosen.UnionWith(Select(terms[i]));
            }
        }
        return chosen;
    }

    /// <summary>Weft's name for an engine, from any that browserslist or esbuild knows it by.</summary>
    public static string EngineNamed(string name) =>
        name switch
        {
            "ios_saf" => "ios",
            "ff" or "fx" => "firefox",
            "explorer" => "ie",
            "explorermobile" => "ie_mob",
            "blackberry" => "bb",
            "operamini" => "op_mini",
            "operamobile" => "op_mob",
            "chromeandroid" => "and_chr",
            "firefoxandroid" => "and_ff",
            "ucandroid" => "and_uc",
            "qqandroid" => "and_qq",
            _ => name,
        };

    private static string Tidy(string query) => string.Join(' ', query.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    private static string[] WordsOf(string term) =>
        term.Replace("<", " < ")
            .Replace(">", " > ")
            .Replace("< =", "<= ")
            .Replace("> =", ">= ")
            .Replace(" - ", "-")
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static IEnumerable<Release> Select(string term) =>
        WordsOf(term) switch
        {
            ["defaults"] => Answer(["> 0.5%", "last 2 versions", "firefox esr", "not dead"]),
            ["ff" or "fx", "esr"] => Releases.Listed("firefox esr"),
            ["unreleased", .., "version" or "versions"] => [],
            ["baseline", .. var rest] => Baseline(rest),
            ["last", var count, "year" or "years"] when Number(count) is >= 0 and < 100 and var years => Since(
                Releases.Today.AddDays(-(int)(years * 365.25))
            ),
            ["last", var count, .. var rest, "version" or "versions"] when Number(count) is >= 0 and var number => Last((int)number, rest),
            ["since", var day] when Releases.DayOf(day) is { } first => Since(first),
            ["cover", [.. var share, '%']] when Number(share) is { } wanted => Cover(wanted),
            [var sign and ['<' or '>', ..], [.. var share, '%']] when Number(share) is { } bound => AllBrowsers.Where(release =>
                Holds(release.Share.CompareTo(bound), sign)
            ),
            [var name, var sign and ['<' or '>', ..], var version] when EngineVersion.Parse(version) is { } bound => Compared(
                name,
                sign,
                bound
            ),
            ["op_mini" or "operamini", "all"] => Releases.ByEngine["op_mini"],
            [var name, var version] when EngineVersion.Parse(version) is not null => Named(name, version),
            _ => Releases.Listed(term),
        } ?? throw Unknown(term);

    private static IEnumerable<Release> AllBrowsers => Releases.OfBrowsers.SelectMany(releases => releases);

    private static TargetException Unknown(string term) =>
        new(
            term.Split(' ')
                is ["extends" or "supports" or "fully" or "partially" or "current" or "electron", ..]
                    or [.., "in", _]
                    or [.., "stats"]
                ? $"The browserslist query \"{term}\" needs data that Weft does not have"
                : $"\"{term}\" is not a target",
            Forms
        );

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value) ? value : null;

    private static bool Holds(int order, string sign) => order == 0 ? sign.EndsWith('=') : order > 0 == (sign[0] == '>');

    private static Release[] ReleasesOf(string name) =>
        Releases.ByEngine.GetValueOrDefault(EngineNamed(name))
        ?? throw new TargetException(
            $"There is no data on the releases of \"{name}\"",
            Suggestions.Closest(name, Releases.ByEngine.Keys) is { } near ? $"Did you mean {near}?" : Forms
        );

    private static IEnumerable<Release> Since(DateOnly day) => AllBrowsers.Where(release => release.Date >= day);

    private static IEnumerable<Release> Compared(string name, string sign, long bound)
    {
        Release[] releases = ReleasesOf(name);
        IEnumerable<Release> known = releases.Where(release =>
            Holds((sign == ">=" ? release.LastVersion : release.Version).CompareTo(bound), sign)
        );
        // Only some releases of Node are listed, and the data may be older than the bound.
        bool isUnlisted = name == "node" || bound > releases[^1].LastVersion;
        return sign == ">=" && isUnlisted ? known.Append(new Release(releases[0].Engine, EngineVersion.Show(bound))) : known;
    }

    private static IEnumerable<Release> Named(string name, string version)
    {
        Release[] releases = ReleasesOf(name);
        var asked = new Release(releases[0].Engine, version);
        return releases
            .Where(release => release.LastVersion >= asked.Version && release.Version <= asked.LastVersion)
            .DefaultIfEmpty(asked);
    }

    private static IEnumerable<Release>? Last(int count, string[] words)
    {
        bool isMajor = words is [.., "major"];
        IEnumerable<Release[]>? engines = (isMajor ? words[..^1] : words) switch
        {
            [] => Releases.OfBrowsers,
            [var name] => [ReleasesOf(name)],
            _ => null,
        };
        return engines?.SelectMany(releases =>
        {
            // The list for Android goes from the old stock browser straight to today's WebView, and likewise Opera's.
            if (releases[0].Engine is "android" or "op_mob")
                return releases.TakeLast(Math.Min(count, 1));
            return isMajor
                ? releases.GroupBy(release => EngineVersion.MajorOf(release.Version)).TakeLast(count).SelectMany(major => major)
                : releases.TakeLast(count);
        });
    }

    private static IEnumerable<Release> Cover(double wanted)
    {
        double covered = 0;
        foreach (Release release in AllBrowsers.Where(release => release.Share > 0).OrderByDescending(release => release.Share))
        {
            yield return release;
            if ((covered += release.Share) >= wanted)
                break;
        }
    }

    /// <summary>What the core browsers all had on some day: the release that each had then, and all after it.</summary>
    private static IEnumerable<Release>? Baseline(string[] words)
    {
        const int widelyAfterMonths = 30;
        DateOnly? day = words switch
        {
            [] or ["widely", "available"] => Releases.Today.AddMonths(-widelyAfterMonths),
            ["newly", "available"] => Releases.Today,
            ["widely", "available", "on", var text] when Releases.DayOf(text) is { Year: > 2000 } on => on.AddMonths(-widelyAfterMonths),
            [{ Length: 4 } year] => Releases.DayOf($"{year}-12-31"),
            _ => null,
        };
        return day is null
            ? null
            : CoreBrowsers
                .Select(name => Releases.ByEngine[name])
                .SelectMany(releases => releases.Skip(Array.FindLastIndex(releases, release => release.Date <= day)));
    }
}
