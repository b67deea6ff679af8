using System.Text.Json;

namespace Weft.Text;

/// <summary>A value in a configuration file, with its place in the text.</summary>
internal sealed class JsonItem(JsonValueKind kind, int start, int end, object? content = null)
{
    public JsonValueKind Kind => kind;

    public int Start => start;

    public int End => end;

    public bool IsNull => kind == JsonValueKind.Null;

    public string? AsString => content as string;

    public bool? AsBoolean =>
        kind switch
        {
            JsonValueKind.True => true,
            JsonValueKind.False => false,
            _ => null,
        };

    public List<JsonItem>? AsArray => content as List<JsonItem>;

    /// <summary>The members in the order written. As in JavaScript, a repeated key keeps its first place and its last value.</summary>
    public OrderedDictionary<string, JsonItem>? AsObject => content as OrderedDictionary<string, JsonItem>;

    public JsonItem? this[string key] => AsObject is { } members && members.TryGetValue(key, out JsonItem? value) ? value : null;
}
