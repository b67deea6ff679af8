using System.Text;
using System.Text.Json;

namespace Weft.Targets;

/// <summary>Finds a project's own browserslist queries: those for <c>production</c>, or else those for every environment.</summary>
internal sealed class BrowserslistConfig(FileSystem files)
{
    private const string Environment = "production";

    public List<string> Consulted { get; } = [];

    public IEnumerable<string> Find(string start)
    {
        for (string? folder = start; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            if ((Read(Path.Join(folder, ".browserslistrc")) ?? Read(Path.Join(folder, "browserslist"))) is { } list)
                return FromList(list);
            string manifest = Path.Join(folder, "package.json");
            if (Read(manifest) is { } json && FromPackage(json, manifest) is { } queries)
                return queries;
        }
        throw new TargetException(
            "No browserslist configuration was found",
            "Add a .browserslistrc, or \"browserslist\" to package.json, or give the query itself to --target."
        );
    }

    private string? Read(string path)
    {
        try
        {
            if (files.ListDirectory(path) is not null)
                return null;
            Consulted.Add(path);
            if (files.ReadFile(path) is not { } bytes)
                return null;
            using var reader = new StreamReader(new MemoryStream(bytes), Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
            return reader.ReadToEnd();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new TargetException($"{path} cannot be read: {error.Message}");
        }
    }

    private static List<string> FromList(string text)
    {
        List<string> shared = [],
            own = [];
        List<string>? into = shared;
        foreach (string line in text.Split('\r', '\n').Select(line => line.Split('#')[0].Trim()))
        {
            if (line is ['[', .. var sections, ']'])
                into = sections.Split(' ').Contains(Environment) ? own : null;
            else if (line.Length > 0)
                into?.Add(line);
        }
        return own.Count > 0 ? own
            : shared.Count > 0 ? shared
            : ["defaults"];
    }

    private static List<string>? FromPackage(string json, string path)
    {
        try
        {
            using var manifest = JsonDocument.Parse(json);
            if (!manifest.RootElement.TryGetProperty("browserslist", out JsonElement value))
                return null;
            if (value.ValueKind == JsonValueKind.Object)
            {
                if (!value.TryGetProperty(Environment, out JsonElement chosen) && !value.TryGetProperty("defaults", out chosen))
                    return ["defaults"];
                value = chosen;
            }
            return value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray().Select(QueryOf)] : [QueryOf(value)];
        }
        catch (JsonException error)
        {
            throw new TargetException($"{path}:{error.LineNumber + 1} is not valid JSON, so its browserslist queries cannot be read");
        }
        catch (InvalidOperationException)
        {
            throw new TargetException($"\"browserslist\" in {path} must be a query, a list of queries, or an object of those");
        }
    }

    private static string QueryOf(JsonElement value) => value.GetString() ?? throw new InvalidOperationException();
}
