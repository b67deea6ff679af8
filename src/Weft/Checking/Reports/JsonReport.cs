using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Weft.Reports;

/// <summary>The JSON forms of findings and graphs. Their fields are a promise to users.</summary>
internal static class JsonReport
{
    /// <summary>With <paramref name="isForPage"/> it is compact, and has nothing that HTML gives a meaning to.</summary>
    public static string Write(Action<Utf8JsonWriter> write, bool isForPage = false)
    {
        var buffer = new ArrayBufferWriter<byte>();
        JsonWriterOptions options = isForPage
            ? default
            : new JsonWriterOptions
            {
                Indented = true,
                NewLine = "\n",
                Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            };
        using (var json = new Utf8JsonWriter(buffer, options))
            write(json);
        return Encoding.UTF8.GetString(buffer.WrittenSpan) + "\n";
    }

    /// <summary>Writes an array of objects, as a property if it has a name.</summary>
    public static void WriteObjects<T>(this Utf8JsonWriter json, string? name, IEnumerable<T> items, Action<T> writeFields)
    {
        if (name is null)
            json.WriteStartArray();
        else
            json.WriteStartArray(name);
        foreach (T item in items)
            json.WriteObject(null, () => writeFields(item));
        json.WriteEndArray();
    }

    public static void WriteObject(this Utf8JsonWriter json, string? name, Action writeFields)
    {
        if (name is null)
            json.WriteStartObject();
        else
            json.WriteStartObject(name);
        writeFields();
        json.WriteEndObject();
    }

    public static void WriteIndexes(this Utf8JsonWriter json, string name, IEnumerable<GraphModule> modules)
    {
        json.WriteStartArray(name);
        foreach (GraphModule module in modules)
            json.WriteNumberValue(module.Index);
        json.WriteEndArray();
    }

    public static void WriteFindings(
        this Utf8JsonWriter json,
        string? name,
        IEnumerable<Diagnostic> findings,
        Func<string, string> display
    ) => json.WriteObjects(name, findings, finding =>
        {
            json.WriteString("code", finding.Code);
            json.WriteString("severity", Word(finding.Severity));
            json.WritePlace(finding.Location, display);
            json.WriteString("message", finding.Message);
            json.WriteString("fix", finding.Fix);
            json.WriteString("source", finding.Location is { } at ? Around(at) : null);
            json.WriteNotes("notes", finding.Notes, display);
        });

    public static void WriteNotes(
        this Utf8JsonWriter json,
        string? name,
        IEnumerable<DiagnosticNote> notes,
        Func<string, string> display
    ) => json.WriteObjects(name, notes, note =>
        {
            json.WritePlace(note.Location, display);
            json.WriteString("message", note.Message);
        });

    /// <summary>A module is named by its index in <c>modules</c>.</summary>
    public static void WriteGraphFields(this Utf8JsonWriter json, GraphModel graph)
    {
        json.WriteIndexes("entries", graph.Entries);
        json.WriteObjects("modules", graph.Modules, module =>
        {
            json.WriteString("file", module.Name);
            json.WriteString("kind", Word(module.Kind));
            json.WriteNumber("size", module.Size);
            json.WriteBoolean("awaits", module.Awaits);
            json.WriteBoolean("waits", module.Waits);
            json.WriteBoolean("lazy", module.IsLazy);
            json.WriteBoolean("blocked", module.IsBlocked);
            json.WriteOptional("cycle", module.Cycle);
            json.WriteOptional("importer", module.ReachedBy?.Importer.Index);
            json.WriteObjects("imports", module.Imports, edge =>
            {
                json.WriteNumber("module", edge.Target.Index);
                json.WriteString("kind", Word(edge.Kind));
                json.WriteNumber("line", edge.Line);
            });
        });
        json.WriteObjects("steps", graph.Steps, step =>
        {
            json.WriteNumber("module", step.Module.Index);
            json.WriteString("action", Word(step.Kind));
            json.WriteBoolean("onDemand", step.IsOnDemand);
        });
        json.WriteIndexes("longestAwaitChain", graph.LongestAwaitChain);
    }

    public static string Word<T>(T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();

    /// <summary>A minified file is one long line.</summary>
    private static string Around(SourceLocation location)
    {
        const int Reach = 120;
        string line = location.LineText;
        int start = line.Length <= 2 * Reach ? 0 : Math.Max(0, location.Column - Reach);
        return line[start..Math.Min(line.Length, start + (2 * Reach))];
    }

    private static void WritePlace(this Utf8JsonWriter json, SourceLocation? location, Func<string, string> display)
    {
        json.WriteString("file", location is null ? null : display(location.File));
        json.WriteOptional("line", location?.Line);
        json.WriteOptional("column", location?.Column);
    }

    private static void WriteOptional(this Utf8JsonWriter json, string name, int? value)
    {
        if (value is null)
            json.WriteNull(name);
        else
            json.WriteNumber(name, value.Value);
    }
}
