using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Jint;
using Jint.Native;

namespace Weft.Hosting.Running;

/// <summary>Values cross between .NET and a script as JSON text, so neither side ever holds an object of the other's.</summary>
internal static partial class JsonValues
{
    public const int MaxDepth = 1000;

    public static string ToText(JsonNode? node) => node?.ToJsonString() ?? "null";

    public static JsonNode? ToNode(string? json)
    {
        try
        {
            return json is null ? null : JsonNode.Parse(json, documentOptions: new JsonDocumentOptions { MaxDepth = MaxDepth });
        }
        catch (JsonException error)
        {
            throw new ModuleHostException($"The script's value is nested more than {MaxDepth} levels deep.", error);
        }
    }

    /// <summary>Gives null for what JSON leaves out: <c>undefined</c>, functions and symbols.</summary>
    public static string? ToText(Engine engine, JsValue value) =>
        new Jint.Native.Json.JsonSerializer(engine).Serialize(value) is JsString text
            ? LoneSurrogates().Replace(text.ToString(), static found => found.Length == 2 ? found.Value : "\uFFFD")
            : null;

    public static JsValue ToValue(Engine engine, string json) => new Jint.Native.Json.JsonParser(engine).Parse(json);

    /// <summary>
    /// JSON.stringify escapes half of a pair, which System.Text.Json cannot read. An escaped backslash is matched only to pass over it.
    /// </summary>
    [GeneratedRegex(@"\\(?:\\|u[dD][89a-fA-F][0-9a-fA-F]{2})")]
    private static partial Regex LoneSurrogates();
}
