using System.Text.Json.Nodes;

namespace Weft.Packages.Manifests;

/// <summary>
/// One rule of package.json's <c>overrides</c>, and the rules inside it, which hold for all that its package depends on:
/// <c>{ "a@1": { ".": "1.2.0", "b": "2.0.0" } }</c>.
/// </summary>
internal sealed class Overrides
{
    private readonly Overrides? _outer;
    private readonly List<Overrides> _inner = [];
    private readonly string _name,
        _range;

    private Overrides(Overrides? outer, string key, JsonNode? value, JsonFile manifest)
    {
        _outer = outer;
        (_name, _range) = Specifier.Split(key);
        Replacement = value.AsText() ?? value.Text(".") ?? (_range is "" ? null : _range);
        if (Replacement is ['$', .. var reference])
        {
            Replacement = Manifest
                .Sections.Select(section => manifest.Root[section].Text(reference))
                .LastOrDefault(text => text is not null)
                ?? throw manifest.Fault(InstallCodes.InvalidManifest, "overrides", $"\"${reference}\" names no dependency of the project.");
        }
        foreach ((string innerKey, JsonNode? innerValue) in value as JsonObject ?? [])
        {
            if (innerKey != ".")
                _inner.Add(new Overrides(this, innerKey, innerValue, manifest));
        }
    }

    public string? Replacement { get; }

    public bool HasInnerRules => _outer is not null && (_inner.Count > 0 || _outer.HasInnerRules);

    public static Overrides? Of(JsonFile manifest) =>
        manifest.Root["overrides"] is JsonObject rules ? new Overrides(null, "", rules, manifest) : null;

    /// <summary>The innermost rule for a dependency.</summary>
    public Overrides? RuleFor(string name, string text) =>
        _inner.Find(rule => rule.Matches(name, text)) ?? (Matches(name, text) ? this : _outer?.RuleFor(name, text));

    private bool Matches(string name, string text) =>
        name == _name
        && (
            _range is "" or "*"
            || Specifier.Parse(name, text) is not { Kind: SpecifierKind.Range } asked
            || Versions.Intersect(asked.Value, _range)
        );
}
