using System.Globalization;
using Weft.Text;

namespace Weft.Resolution;

internal enum MapOutcome
{
    /// <summary>No key matches.</summary>
    NotListed,

    /// <summary>A key matches, but none of its conditions apply.</summary>
    NoCondition,

    /// <summary>The target is null.</summary>
    Hidden,

    /// <summary>The text is a path inside the package.</summary>
    Path,

    /// <summary>The text is another package's specifier; only in <c>imports</c>.</summary>
    Package,

    InvalidTarget,
    InvalidSpecifier,

    /// <summary>The text says what is wrong with the field.</summary>
    InvalidConfig,
}

internal readonly record struct MapResult(MapOutcome Outcome, string Text = "");

/// <summary>The <c>exports</c> or <c>imports</c> of a package: https://nodejs.org/api/esm.html#resolution-algorithm-specification</summary>
internal sealed class PackageMap
{
    private readonly List<string> _patterns = [];
    private readonly bool _mixesKeys;

    private PackageMap(OrderedDictionary<string, JsonItem> entries, bool isImports, bool mixesKeys = false)
    {
        (Entries, IsImports, _mixesKeys) = (entries, isImports, mixesKeys);
        foreach (string key in entries.Keys)
        {
            if (key.AsSpan().Count('*') == 1)
                _patterns.Add(key);
        }
    }

    public OrderedDictionary<string, JsonItem> Entries { get; }

    public bool IsImports { get; }

    public static PackageMap OfImports(OrderedDictionary<string, JsonItem> imports) => new(imports, isImports: true);

    public static PackageMap OfExports(JsonItem exports)
    {
        if (exports.AsObject is { } members)
        {
            int subpaths = 0;
            foreach (string key in members.Keys)
                subpaths += key.StartsWith('.') ? 1 : 0;
            if (subpaths > 0 || members.Count == 0)
                return new(members, isImports: false, mixesKeys: subpaths < members.Count);
        }
        return new(new() { ["."] = exports }, isImports: false);
    }

    /// <summary>PACKAGE_IMPORTS_EXPORTS_RESOLVE, for <c>./subpath</c> or <c>#name</c>.</summary>
    public MapResult Resolve(string request, string[] conditions, bool wantsDeclarations = false)
    {
        if (_mixesKeys)
            return new(MapOutcome.InvalidConfig, "mixes subpaths, which start with \".\", and conditions");
        if (!request.Contains('*') && !request.EndsWith('/') && Entries.TryGetValue(request, out JsonItem? exact))
        {
            return ResolveTarget(exact, null, conditions, wantsDeclarations);
        }

        string? best = null;
        ReadOnlySpan<char> bestCapture = [];
        foreach (string key in _patterns)
        {
            if (!Wildcards.TryCapture(key, request, out ReadOnlySpan<char> captured) || captured.IsEmpty)
                continue;
            if (best is not null && !IsMoreSpecific(key, best))
                continue;
            best = key;
            bestCapture = captured;
        }
        return best is null
            ? new(MapOutcome.NotListed)
            : ResolveTarget(Entries[best], bestCapture.ToString(), conditions, wantsDeclarations);
    }

    /// <summary>PACKAGE_TARGET_RESOLVE. With nothing captured, the target's stars stay in the result.</summary>
    public MapResult ResolveTarget(JsonItem target, string? captured, string[] conditions, bool wantsDeclarations = false)
    {
        if (target.AsString is { } text)
            return ResolveString(text, captured);
        if (target.AsArray is { } fallbacks)
        {
            MapResult last = new(fallbacks.Count == 0 ? MapOutcome.Hidden : MapOutcome.NoCondition);
            foreach (JsonItem fallback in fallbacks)
            {
                MapResult result = ResolveTarget(fallback, captured, conditions, wantsDeclarations);
                if (result.Outcome is MapOutcome.InvalidTarget or MapOutcome.Hidden)
                    last = result;
                else if (result.Outcome != MapOutcome.NoCondition)
                    return result;
            }
            return last;
        }
        if (target.AsObject is not { } branches)
            return new(target.IsNull ? MapOutcome.Hidden : MapOutcome.InvalidTarget);

        foreach (string key in branches.Keys)
        {
            if (IsArrayIndex(key))
                return new(MapOutcome.InvalidConfig, $"has the number {key} as a condition");
        }
        foreach ((string key, JsonItem branch) in branches)
        {
            // Types beside code must not stand in for code that is missing on this platform.
            bool applies =
                key == "default" || Array.IndexOf(conditions, key) >= 0 || (wantsDeclarations && key == "types" && branches.Count == 1);
            if (applies && ResolveTarget(branch, captured, conditions, wantsDeclarations) is { Outcome: not MapOutcome.NoCondition } result)
                return result;
        }
        return new(MapOutcome.NoCondition);
    }

    private MapResult ResolveString(string target, string? captured)
    {
        string filled = captured is null ? target : target.Replace("*", captured);
        if (!target.StartsWith("./", StringComparison.Ordinal))
        {
            bool namesPackage = IsImports && !Specifiers.IsPath(target) && !Specifiers.IsUrl(target);
            return namesPackage ? new(MapOutcome.Package, filled) : new(MapOutcome.InvalidTarget, target);
        }
        if (HasForbiddenSegment(target.AsSpan(2)))
            return new(MapOutcome.InvalidTarget, target);
        return HasForbiddenSegment(captured) ? new(MapOutcome.InvalidSpecifier) : new(MapOutcome.Path, filled);
    }

    // PATTERN_KEY_COMPARE
    private static bool IsMoreSpecific(string key, string other) =>
        key.IndexOf('*') != other.IndexOf('*') ? key.IndexOf('*') > other.IndexOf('*') : key.Length > other.Length;

    private static bool IsArrayIndex(string key) =>
        key is "0" or [>= '1' and <= '9', ..]
        && uint.TryParse(key, NumberStyles.None, CultureInfo.InvariantCulture, out uint index)
        && index != uint.MaxValue;

    private static bool HasForbiddenSegment(ReadOnlySpan<char> path)
    {
        foreach (Range range in path.SplitAny('/', '\\'))
        {
            ReadOnlySpan<char> segment = path[range].Contains('%') ? Uri.UnescapeDataString(path[range]) : path[range];
            if (segment is "." or ".." || segment.Equals("node_modules", StringComparison.OrdinalIgnoreCase))
                return true;
        }
        return false;
    }
}
