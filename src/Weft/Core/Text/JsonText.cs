using System.Text;
using System.Text.Json;

namespace Weft.Text;

/// <summary>Why a text is not JSON, and the offset at which that shows.</summary>
internal readonly record struct JsonFault(int Offset, string Message);

/// <summary>Reads configuration files into <see cref="JsonItem"/> trees.</summary>
internal static class JsonText
{
    public const int DeepestNesting = 200;

    /// <summary>
    /// Reads strict JSON. With <paramref name="wantedKeys"/>, other members of the outermost object are checked but not kept.
    /// </summary>
    public static JsonItem? Parse(SourceText source, out JsonFault fault, string[]? wantedKeys = null) =>
        Parse(source.Span, allowTrailingCommas: false, wantedKeys, out fault);

    /// <summary>Reads JSON as tsconfig.json has it: with comments and trailing commas, and an empty text for an empty object.</summary>
    public static JsonItem? ParseWithComments(SourceText source, out JsonFault fault)
    {
        byte[] text = source.Span.ToArray();
        BlankOutComments(text);
        if (!IsBlank(text))
            return Parse(text, allowTrailingCommas: true, null, out fault);
        fault = default;
        return new JsonItem(JsonValueKind.Object, 0, 0, new OrderedDictionary<string, JsonItem>());
    }

    private static JsonItem? Parse(ReadOnlySpan<byte> text, bool allowTrailingCommas, string[]? wantedKeys, out JsonFault fault)
    {
        var reader = new Utf8JsonReader(
            text,
            new JsonReaderOptions { AllowTrailingCommas = allowTrailingCommas, MaxDepth = DeepestNesting }
        );
        try
        {
            reader.Read();
            JsonItem value = ReadValue(ref reader, wantedKeys);
            reader.Read();
            fault = default;
            return value;
        }
        catch (JsonException error)
        {
            int offset = OffsetOf(text, error);
            bool isTooDeep = reader.CurrentDepth >= DeepestNesting - 1 && text[offset..] is [(byte)'[' or (byte)'{', ..];
            fault = new(offset, isTooDeep ? $"values are nested more than {DeepestNesting} deep" : Describe(text, offset));
        }
        catch (InvalidOperationException)
        {
            fault = new(
                (int)reader.TokenStartIndex,
                "this string is not valid Unicode; the file's encoding must be UTF-8, or UTF-16 with a byte-order mark"
            );
        }
        return null;
    }

    private static JsonItem ReadValue(ref Utf8JsonReader reader, string[]? wantedKeys = null)
    {
        int start = (int)reader.TokenStartIndex;
        (JsonValueKind kind, object? content) = reader.TokenType switch
        {
            JsonTokenType.StartObject => (JsonValueKind.Object, ReadMembers(ref reader, wantedKeys)),
            JsonTokenType.StartArray => (JsonValueKind.Array, ReadItems(ref reader)),
            JsonTokenType.String => (JsonValueKind.String, reader.GetString()),
            JsonTokenType.Number => (JsonValueKind.Number, null),
            JsonTokenType.True => (JsonValueKind.True, null),
            JsonTokenType.False => (JsonValueKind.False, null),
            _ => (JsonValueKind.Null, (object?)null),
        };
        return new JsonItem(kind, start, (int)reader.BytesConsumed, content);
    }

    private static OrderedDictionary<string, JsonItem> ReadMembers(ref Utf8JsonReader reader, string[]? wantedKeys)
    {
        OrderedDictionary<string, JsonItem> members = [];
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            string key = reader.GetString()!;
            reader.Read();
            if (wantedKeys is null || Array.IndexOf(wantedKeys, key) >= 0)
                members[key] = ReadValue(ref reader);
            else
                reader.Skip();
        }
        return members;
    }

    private static List<JsonItem> ReadItems(ref Utf8JsonReader reader)
    {
        List<JsonItem> items = [];
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            items.Add(ReadValue(ref reader));
        return items;
    }

    // Utf8JsonReader can skip comments, but refuses some that TypeScript takes, such as one before a colon.
    private static void BlankOutComments(Span<byte> text)
    {
        for (int at = 0; at < text.Length; at++)
        {
            if (text[at] == '"')
            {
                for (at++; at < text.Length && text[at] != '"'; at++)
                    at += text[at] == '\\' ? 1 : 0;
                continue;
            }
            int length = text[at..] switch
            {
                [(byte)'/', (byte)'/', .. var rest] => 2 + (rest.IndexOfAny("\r\n"u8) is >= 0 and int end ? end : rest.Length),
                [(byte)'/', (byte)'*', .. var rest] => rest.IndexOf("*/"u8) is >= 0 and int end ? end + 4 : -1,
                [0xC2, 0xA0, ..] => 2, // A no-break space, as pasted from a web page.
                _ => 0,
            };
            if (length < 0)
                return;
            text.Slice(at, length).Fill((byte)' ');
        }
    }

    private static bool IsBlank(ReadOnlySpan<byte> text) => !text.ContainsAnyExcept(" \t\r\n"u8);

    private static int OffsetOf(ReadOnlySpan<byte> text, JsonException error)
    {
        int offset = 0;
        for (long line = error.LineNumber ?? 0; line > 0; line--)
            offset += text[offset..].IndexOf((byte)'\n') + 1;
        return (int)Math.Min(offset + (error.BytePositionInLine ?? 0), text.Length);
    }

    private static string Describe(ReadOnlySpan<byte> text, int offset)
    {
        ReadOnlySpan<byte> rest = text[offset..];
        if (IsBlank(rest))
            return IsBlank(text) ? "the file is empty" : "the text ends too early";
        if (rest is [(byte)'}' or (byte)']', ..] && text[..offset].TrimEnd(" \t\r\n"u8) is [.., (byte)','])
            return "a comma must not follow the last item";
        if (rest is [(byte)'/', (byte)'/' or (byte)'*', ..])
            return "a comment is not allowed here, or is not closed";
        if (rest[0] is (byte)'\r' or (byte)'\n')
            return "the line ends in the middle of a value";
        if (rest[0] == 0 || Rune.DecodeFromUtf8(rest, out Rune found, out _) != System.Buffers.OperationStatus.Done)
        {
            return "the file's encoding must be UTF-8, or UTF-16 with a byte-order mark";
        }
        return Rune.IsControl(found) ? $"the character U+{found.Value:X4} is not expected here" : $"'{found}' is not expected here";
    }
}
