namespace Weft.Targets;

/// <summary>The oldest engines that must run an output: what some of them lack, and the vendors' spellings that some of them need.</summary>
internal sealed class Target
{
    /// <summary>No target at all, which lacks nothing.</summary>
    public static readonly Target Newest = new();

    private readonly bool[] _lacks = [];
    private readonly long[] _oldest = [];
    private Dictionary<(string Kind, string Name), List<string>>? _spellings;

    public Target() { }

    /// <param name="text">What the user wrote.</param>
    /// <param name="edition">The oldest edition that is named, if one is.</param>
    /// <param name="oldest">For each of <see cref="FeatureTable.Engines"/>, its oldest version, or <see cref="EngineVersion.Never"/>.</param>
    public Target(string text, int? edition, long[] oldest)
    {
        (Text, _oldest) = (text, oldest);
        _lacks =
        [
            .. FeatureTable.Features.Select(feature =>
                feature.Edition > edition || feature.Since.Where((since, engine) => IsOlder(engine, since)).Any()
            ),
        ];
        LacksNodePrefix = IsOlder(Array.IndexOf(FeatureTable.Engines, "node"), EngineVersion.Parse("16")!.Value);
        NeedsPrefixes = FeatureTable.Prefixes.Any(row => IsNeeded(row.Until));
    }

    public string Text { get; } = "esnext";

    public bool IsNewest => _lacks.Length == 0;

    /// <summary>Whether any of the methods that give spellings can give one.</summary>
    public bool NeedsPrefixes { get; }

    /// <summary>Whether some Node of the target cannot <c>require("node:fs")</c>.</summary>
    public bool LacksNodePrefix { get; }

    /// <summary>The files that were looked at for browserslist queries, there or not.</summary>
    public IReadOnlyList<string> ConsultedFiles { get; init; } = [];

    /// <summary>Fields run in one order with the private ones, so private names are lowered wherever fields are.</summary>
    public bool LacksPrivateNames => Lacks(Feature.ClassFields) || Lacks(Feature.PrivateMembers) || Lacks(Feature.PrivateIn);

    /// <summary>An edition or a server lacks nothing of CSS.</summary>
    public bool Lacks(Feature feature) => (int)feature < _lacks.Length && _lacks[(int)feature];

    /// <summary>For <c>user-select</c>, <c>-webkit-user-select</c>. Names are in lower case, and spellings are whole names.</summary>
    public IReadOnlyList<string> PropertySpellings(string property) => Spellings("property", property);

    /// <summary>For <c>position</c> and <c>sticky</c>, <c>-webkit-sticky</c>.</summary>
    public IReadOnlyList<string> ValueSpellings(string property, string keyword) => Spellings("value", $"{property}:{keyword}");

    /// <summary>For <c>image-set</c>, <c>-webkit-image-set</c>.</summary>
    public IReadOnlyList<string> FunctionSpellings(string function) => Spellings("function", function);

    /// <summary>For the pseudo-class or pseudo-element <c>placeholder</c>, <c>-webkit-input-placeholder</c>; all with no colons.</summary>
    public IReadOnlyList<string> SelectorSpellings(string pseudo) => Spellings("selector", pseudo);

    public bool IsSameAs(Target other) => _lacks.SequenceEqual(other._lacks) && _oldest.SequenceEqual(other._oldest);

    private bool IsOlder(int engine, long version) => _oldest[engine] != EngineVersion.Never && _oldest[engine] < version;

    private bool IsNeeded(long[] until) => until.Where((version, engine) => IsOlder(engine, version)).Any();

    private List<string> Spellings(string kind, string name)
    {
        if (!NeedsPrefixes)
            return [];
        _spellings ??= FeatureTable
            .Prefixes.Where(row => IsNeeded(row.Until))
            .GroupBy(row => (row.Kind, row.Name), row => row.Spelling)
            .ToDictionary(group => group.Key, group => group.ToList());
        return _spellings.GetValueOrDefault((kind, name)) ?? [];
    }
}
