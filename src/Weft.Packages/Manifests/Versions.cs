using System.Collections.Concurrent;
using Range = SemanticVersioning.Range;
using Version = SemanticVersioning.Version;

namespace Weft.Packages.Manifests;

/// <summary>npm's versions and ranges. Parsing is by regular expressions and the same few recur, so each is parsed once.</summary>
internal static class Versions
{
    private static readonly ConcurrentDictionary<string, Range?> Ranges = [];
    private static readonly ConcurrentDictionary<string, Version?> Parsed = [];

    public static Version? Parse(string? text) =>
        text is null ? null : Parsed.GetOrAdd(text, text => Version.TryParse(text, loose: true, out Version version) ? version : null);

    public static bool IsRange(string text) => RangeOf(text) is not null;

    public static bool Satisfies(string? version, string range) =>
        Parse(version) is { } parsed && RangeOf(range)?.IsSatisfied(parsed) == true;

    public static bool Intersect(string left, string right) =>
        RangeOf(left) is { } first && RangeOf(right) is { } second && first.Intersect(second).ToString() != "<0.0.0";

    /// <summary>Whether a range that holds a version holds all of <c>^version</c> too, as its highest member shows.</summary>
    public static bool Covers(string range, string version) =>
        Parse(version) is { } parsed
        && Satisfies(
            parsed.Major > 0 ? $"{parsed.Major}.99999999.99999999"
                : parsed.Minor > 0 ? $"0.{parsed.Minor}.99999999"
                : version,
            range
        );

    public static bool IsNewer(string? left, string? right) => Parse(left) is { } first && Parse(right) is { } second && first > second;

    private static Range? RangeOf(string text) =>
        Ranges.GetOrAdd(text, text => Range.TryParse(text.Replace("~>", "~"), loose: true, out Range range) ? range : null);
}
