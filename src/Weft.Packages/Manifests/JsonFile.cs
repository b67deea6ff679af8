using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Weft.Packages.Manifests;

/// <summary>A JSON file of the user's, which is written back with the indentation, line ends and byte order mark that it had.</summary>
internal sealed class JsonFile(string path, JsonObject root, string text = "")
{
    public string Path => path;

    public JsonObject Root => root;

    /// <summary>It has bytes that are not UTF-8, as one saved in a Windows code page does.</summary>
    private bool IsMisread { get; init; }

    private string NewLine => text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";

    private string Indent =>
        text.Split('\n', 3) is [_, var second, ..] && second[..^second.TrimStart(' ', '\t').Length] is [_, ..] indent ? indent : "  ";

    /// <summary>Gives null if there is no such file.</summary>
    public static JsonFile? Read(string path, string code)
    {
        if (!File.Exists(path))
            return null;
        byte[] bytes = File.ReadAllBytes(path);
        // Windows PowerShell's ">" writes UTF-16.
        bool isUtf16 = bytes is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..];
        string text = isUtf16 ? File.ReadAllText(path) : Encoding.UTF8.GetString(bytes);
        try
        {
            using JsonDocument document = Json.Parse(Encoding.UTF8.GetBytes(text));
            return Json.ToNode(document.RootElement) is JsonObject root
                ? new JsonFile(path, root, text) { IsMisread = !isUtf16 && !System.Text.Unicode.Utf8.IsValid(bytes) }
                : throw new InstallException(code, "The file must hold one JSON object.") { File = path };
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            bool isMerging = text.Contains("\n<<<<<<< ", StringComparison.Ordinal);
            throw new InstallException(code, isMerging ? "The file has a merge conflict in it." : "This is not valid JSON.")
            {
                File = path,
                Line = (int)((error as JsonException)?.LineNumber ?? 0) + 1,
                Column = (int)((error as JsonException)?.BytePositionInLine ?? 0) + 1,
            };
        }
    }

    /// <summary>An error at the first member of that name, or at the start.</summary>
    public InstallException Fault(string code, string key, string message) =>
        FaultAt(code, text.IndexOf($"\"{key}\":", StringComparison.Ordinal), message);

    public void RefuseLossySave(string code)
    {
        if (IsMisread)
            throw FaultAt(
                code,
                text.IndexOf('\uFFFD'),
                "This character is not UTF-8, and would be lost if the file were written. Save the file as UTF-8."
            );
    }

    private InstallException FaultAt(string code, int found, string message)
    {
        ReadOnlySpan<char> before = text.AsSpan(0, Math.Max(0, found));
        return new InstallException(code, message)
        {
            File = path,
            Line = before.Count('\n') + 1,
            Column = before.Length - before.LastIndexOf('\n'),
        };
    }

    /// <summary>Another file that is laid out as this one is.</summary>
    public JsonFile Like(string otherPath, JsonObject otherRoot) => new(otherPath, otherRoot, text.TrimStart('\uFEFF'));

    public void Save()
    {
        var output = new StringBuilder(text.StartsWith('\uFEFF') ? "\uFEFF" : "");
        Write(output, root, NewLine, Indent);
        Disk.Replace(path, Encoding.UTF8.GetBytes(output.Append(NewLine).ToString()));
    }

    /// <summary>As JSON.stringify does. Utf8JsonWriter escapes more, and would change lines that Weft has no business with.</summary>
    private static void Write(StringBuilder output, JsonNode? node, string lineStart, string indent)
    {
        if (node is not (JsonObject or JsonArray))
        {
            output.Append(node.AsText() is { } value ? Quote(value) : node?.ToJsonString() ?? "null");
            return;
        }
        List<(string Label, JsonNode? Value)> items = node is JsonObject members
            ? [.. members.Select(member => (Quote(member.Key) + ": ", member.Value))]
            : [.. node.AsArray().Select(item => ("", item))];
        output.Append(node is JsonObject ? '{' : '[');
        for (int i = 0; i < items.Count; i++)
        {
            output.Append(i > 0 ? "," : "").Append(lineStart).Append(indent).Append(items[i].Label);
            Write(output, items[i].Value, lineStart + indent, indent);
        }
        output.Append(items.Count > 0 ? lineStart : "").Append(node is JsonObject ? '}' : ']');
    }

    private static string Quote(string value)
    {
        var quoted = new StringBuilder("\"");
        foreach (char c in value)
        {
            if ("\"\\\b\f\n\r\t".IndexOf(c) is >= 0 and var escape)
                quoted.Append('\\').Append("\"\\bfnrt"[escape]);
            else if (c < ' ')
                quoted.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:x4}");
            else
                quoted.Append(c);
        }
        return quoted.Append('"').ToString();
    }
}
