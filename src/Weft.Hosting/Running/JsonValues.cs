using System.Text.Json;
using System.Text.Json.Nodes;
using Jint;
using Jint.Native;

namespace Weft.Hosting.Running;

/// <summary>Values cross between .NET and a script as JSON text, so neither side ever holds an object of the other's.</summary>
internal static class JsonValues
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
        new Jint.Native.Json.JsonSerializer(engine).Serialize(value) is JsString text ? text.ToString() : null;

    public static JsValue ToValue(Engine engine, string json) => new Jint.Native.Json.JsonParser(engine).Parse(json);
}
