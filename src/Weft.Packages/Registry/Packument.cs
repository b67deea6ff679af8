using System.Text.Json;
using System.Text.Json.Nodes;
using Weft.Packages.Manifests;

namespace Weft.Packages.Registry;

/// <summary>What a registry knows of a package: the manifest of every version, and its tags.</summary>
internal sealed class Packument
{
    private readonly Dictionary<string, JsonElement> _manifests = [];
    private readonly Dictionary<string, string> _tags = [];

    private Packument(JsonElement root)
    {
        foreach (JsonProperty version in MembersOf(root, "versions").Where(version => version.Value.ValueKind == JsonValueKind.Object))
            _manifests[version.Name] = version.Value;
        foreach (JsonProperty tag in MembersOf(root, "dist-tags"))
            _tags[tag.Name] = tag.Value.ToString();
    }

    private string? Latest => _tags.GetValueOrDefault("latest");

    public static Packument? TryParse(ReadOnlyMemory<byte> bytes)
    {
        try
        {
            return Json.Parse(bytes).RootElement is { ValueKind: JsonValueKind.Object } root ? new Packument(root) : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    public JsonObject? ManifestOf(string? version) =>
        version is not null && _manifests.TryGetValue(version, out JsonElement manifest) ? (JsonObject?)Json.ToNode(manifest) : null;

    /// <summary>As npm picks: the "latest" tag if it will do, or else the highest version, and a deprecated one only if it must.</summary>
    public string? Pick(Specifier wanted, IReadOnlyList<string> alsoIn)
    {
        if (wanted.Kind == SpecifierKind.Tag)
            return _tags.GetValueOrDefault(wanted.Value);
        bool Fits(string version) => Versions.Satisfies(version, wanted.Value) && alsoIn.All(range => Versions.Satisfies(version, range));
        bool takesAny = wanted.Value == "*" && alsoIn.Count == 0;
        if (Latest is { } latest && _manifests.ContainsKey(latest) && (takesAny || Fits(latest)) && !IsDeprecated(latest))
            return latest;
        if (_manifests.ContainsKey(wanted.Value))
            return Fits(wanted.Value) ? wanted.Value : null;
        return _manifests.Keys.Where(Fits).OrderBy(IsDeprecated).ThenByDescending(Versions.Parse).FirstOrDefault();
    }

    public InstallException Lacks(Specifier wanted) =>
        new(
            InstallCodes.NoVersion,
            $"\"{wanted.Package}\" has no version that matches \"{wanted.Value}\".{(Latest is null ? "" : $" The latest is {Latest}.")}"
        );

    private bool IsDeprecated(string version) =>
        _manifests[version].TryGetProperty("deprecated", out JsonElement reason) && reason.ToString() is not ("" or "False");

    private static List<JsonProperty> MembersOf(JsonElement root, string key) =>
        root.TryGetProperty(key, out JsonElement members) && members.ValueKind == JsonValueKind.Object
            ? [.. members.EnumerateObject()]
            : [];
}
