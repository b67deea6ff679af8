using System.Text.Json;
using System.Text.Json.Nodes;

namespace Weft.Packages.Manifests;

/// <summary>Reads JSON as npm does: a field of the wrong type counts as missing, and of two equal keys the last wins.</summary>
internal static class Json
{
    public static JsonDocument Parse(ReadOnlyMemory<byte> bytes) =>
        JsonDocument.Parse(bytes.Span.StartsWith("\uFEFF"u8) ? bytes[3..] : bytes, new JsonDocumentOptions { MaxDepth = 256 });

    public static JsonObject? TryParseObject(ReadOnlyMemory<byte> bytes)
    {
        try
        {
            using JsonDocument document = Parse(bytes);
            return ToNode(document.RootElement) as JsonObject;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    public static JsonObject? TryRead(string path) => File.Exists(path) ? TryParseObject(File.ReadAllBytes(path)) : null;

    public static JsonNode? ToNode(JsonElement element)
    {
        switch (element.ValueKind)
        {
            case JsonValueKind.Object:
                JsonObject members = [];
                foreach (JsonProperty member in element.EnumerateObject())
                    members[member.Name] = ToNode(member.Value);
                return members;
            case JsonValueKind.Array:
                return new JsonArray([.. element.EnumerateArray().Select(ToNode)]);
            case JsonValueKind.String:
                return element.GetString();
            default:
                return JsonValue.Create(element.Clone());
        }
    }

    public static string? AsText(this JsonNode? node) => node?.GetValueKind() == JsonValueKind.String ? (string)node! : null;

    public static JsonNode? Member(this JsonNode? node, string key) => (node as JsonObject)?[key];

    public static string? Text(this JsonNode? node, string key) => node.Member(key).AsText();

    public static bool IsTrue(this JsonNode? node, string key) => node.Member(key)?.GetValueKind() == JsonValueKind.True;

    public static IEnumerable<KeyValuePair<string, JsonNode?>> Members(this JsonNode? node, string key) =>
        node.Member(key) as JsonObject ?? [];

    /// <summary>A list of strings, which may also be written as one string.</summary>
    public static string[] Texts(this JsonNode? node, string key) =>
        node.Member(key) is JsonArray items ? [.. items.Select(AsText).OfType<string>()]
        : node.Text(key) is { } text ? [text]
        : [];

    public static JsonObject ObjectOf(IEnumerable<KeyValuePair<string, JsonNode?>> members) =>
        new(members.Select(member => KeyValuePair.Create(member.Key, member.Value?.DeepClone())));
}
