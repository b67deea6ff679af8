using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Weft.Text;

namespace Weft.SourceMaps;

/// <summary>A source that an input's map names: an absolute path, or a URL as it is. Its content is UTF-8.</summary>
internal sealed record InputSource(string Path, bool IsUrl, byte[]? Content)
{
    /// <summary>Whether the map's <c>ignoreList</c> has it, so that debuggers step over it.</summary>
    public bool IsIgnored { get; init; }

    /// <summary>Its URL, if that starts at a root, which may be a server's or another machine's.</summary>
    public string? RootedUrl { get; init; }
}

/// <summary>
/// <paramref name="Name"/> is -1 if there is none. It is exact if a mapping starts at the very column that was asked for.
/// </summary>
internal readonly record struct OriginalPosition(int Source, int Line, int Column, int Name, bool IsExact);

/// <summary>The source map that an input file came with: https://tc39.es/ecma426/</summary>
internal sealed partial class InputSourceMap
{
    /// <summary>A mapping, under its generated line and column as one number. With no source it ends the mapping before it.</summary>
    private readonly record struct Row(long Generated, int Source, int Line, int Column, int Name);

    private readonly List<InputSource> _sources = [];
    private readonly List<string> _names = [];
    private List<Row> _rows = [];
    private bool _isInOrder = true;

    public IReadOnlyList<InputSource> Sources => _sources;

    public IReadOnlyList<string> Names => _names;

    /// <summary>The map's own file, and the sources whose content it lacked.</summary>
    public List<string> FilesRead { get; } = [];

    /// <summary>The contents of its sources as JSON values, once an output's map has needed them.</summary>
    public ReadOnlyMemory<byte>? ContentsAsJson { get; set; }

    /// <summary>A map that is missing, or is on the network, is no problem: many packages name maps that they do not ship.</summary>
    public static InputSourceMap? Load(SourceText generated, string url, FileSystem files, out string? problem)
    {
        problem = null;
        string folder = Path.GetDirectoryName(generated.Path) ?? "";
        try
        {
            byte[]? json;
            string? path = null;
            if (url.StartsWith("data:", StringComparison.Ordinal))
            {
                int comma = url.IndexOf(',', StringComparison.Ordinal);
                string data = Uri.UnescapeDataString(url[(comma + 1)..]);
                json = url.AsSpan(0, Math.Max(comma, 0)).EndsWith(";base64")
                    ? Convert.FromBase64String(data.PadRight((data.Length + 3) / 4 * 4, '='))
                    : Encoding.UTF8.GetBytes(data);
            }
            else
            {
                if (Locate(Urls.WithoutSuffix(url).ToString(), folder) is not { IsUrl: false } file)
                    return null;
                (path, json, folder) = (file.Path, files.ReadFile(file.Path), Path.GetDirectoryName(file.Path) ?? "");
            }
            InputSourceMap? map = json is null ? null : Parse(json, folder, out problem);
            if (path is not null)
                map?.FilesRead.Add(path);
            map?.FillInContents(files);
            return map;
        }
        catch (Exception error) when (error is FormatException or IOException or UnauthorizedAccessException)
        {
            problem = $"The source map cannot be read: {error.Message}";
            return null;
        }
    }

    public static InputSourceMap? Parse(ReadOnlySpan<byte> json, string folder, out string? problem)
    {
        problem = null;
        SourceText text = SourceText.Decode("", json);
        int start = text.Span.StartsWith(")]}'"u8) ? text.Span.IndexOf((byte)'\n') + 1 : 0;
        var map = new InputSourceMap();
        try
        {
            using JsonDocument document = JsonDocument.Parse(text.Bytes.AsMemory(start..text.Length));
            map.Add(document.RootElement, folder, line: 0, column: 0);
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or KeyNotFoundException or FormatException or OverflowException)
        {
            problem =
                $"The source map is ignored, since {(error is JsonException ? "it is not JSON" : error is FormatException ? error.Message : "a field is missing or has the wrong type")}";
            return null;
        }
        if (!map._isInOrder)
            map._rows = [.. map._rows.OrderBy(row => row.Generated)];
        return map._sources.Count == 0 ? null : map;
    }

    /// <summary>Finds the last mapping at or before a place, on its line.</summary>
    public bool TryFind(int line, int column, out OriginalPosition position)
    {
        long wanted = Key(line, column);
        int low = 0;
        for (int high = _rows.Count; low < high; )
        {
            int middle = (low + high) / 2;
            (low, high) = _rows[middle].Generated <= wanted ? (middle + 1, high) : (low, middle);
        }
        Row row = low == 0 ? new Row(0, -1, 0, 0, 0) : _rows[low - 1];
        position = new OriginalPosition(row.Source, row.Line, row.Column, row.Name, row.Generated == wanted);
        return row.Source >= 0 && row.Generated >= Key(line, 0);
    }

    private static long Key(int line, int column) => ((long)line << 32) + column;

    private static InputSource Locate(string url, string folder)
    {
        if (url.Contains('\0', StringComparison.Ordinal) || url.Contains("%00", StringComparison.Ordinal))
            return new InputSource(url, IsUrl: true, null);
        if (url.StartsWith("file:", StringComparison.Ordinal) && Uri.TryCreate(url, UriKind.Absolute, out Uri? uri))
            return Files.WindowsPaths.IsOnOtherShare(uri.LocalPath, folder)
                ? new(url, IsUrl: true, null)
                : new(uri.LocalPath, IsUrl: false, null);
        // One letter before the colon is a drive.
        bool isUrl =
            url.StartsWith("//", StringComparison.Ordinal)
            || (url.IndexOf(':', StringComparison.Ordinal) is > 1 and var colon && !url.AsSpan(0, colon).Contains('/'));
        if (isUrl || Files.WindowsPaths.IsOnOtherShare(Uri.UnescapeDataString(url), folder))
            return new InputSource(url, IsUrl: true, null);
        // Tools on Windows write backslashes, which a URL reads as slashes.
        url = url.Replace('\\', '/');
        bool hasDrive = url is [_, ':', '/', ..];
        return new InputSource(Path.GetFullPath(Path.Combine(folder, Uri.UnescapeDataString(url), ".")), IsUrl: false, null)
        {
            RootedUrl =
                hasDrive ? $"file:///{url}"
                : url.StartsWith('/') ? url
                : null,
        };
    }

    private static JsonElement[] ListOf(JsonElement map, string key) =>
        map.TryGetProperty(key, out JsonElement list) && list.ValueKind != JsonValueKind.Null ? [.. list.EnumerateArray()] : [];

    private static HashSet<int> IgnoredIn(JsonElement map) =>
        (map.TryGetProperty("ignoreList", out JsonElement list) || map.TryGetProperty("x_google_ignoreList", out list))
        && list.ValueKind == JsonValueKind.Array
            ?
            [
                .. list.EnumerateArray()
                    .Select(item => item.ValueKind == JsonValueKind.Number && item.TryGetInt32(out int index) ? index : -1),
            ]
            : [];

    /// <summary>Text with half of a surrogate pair cannot be read, which is no reason to lose the mappings.</summary>
    private static string? ContentOf(JsonElement content)
    {
        try
        {
            return content.GetString();
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>Mappings are most of a map, and seldom have an escape, so they are read where they lie.</summary>
    private static ReadOnlySpan<byte> BytesOf(JsonElement text) =>
        JsonMarshal.GetRawUtf8Value(text) is [(byte)'"', .. var raw, _] && !raw.Contains((byte)'\\')
            ? raw
            : Encoding.UTF8.GetBytes(text.GetString() ?? "");

    private void Add(JsonElement map, string folder, int line, int column)
    {
        if (map.TryGetProperty("sections", out JsonElement sections))
        {
            foreach (JsonElement section in sections.EnumerateArray())
            {
                JsonElement offset = section.GetProperty("offset");
                (int down, int right) = (
                    checked((int)offset.GetProperty("line").GetUInt32()),
                    checked((int)offset.GetProperty("column").GetUInt32())
                );
                Add(section.GetProperty("map"), folder, checked(line + down), down == 0 ? checked(column + right) : right);
            }
            return;
        }
        (int firstSource, int firstName) = (_sources.Count, _names.Count);
        string root = map.TryGetProperty("sourceRoot", out JsonElement written) ? written.GetString() ?? "" : "";
        JsonElement[] sources = ListOf(map, "sources"),
            contents = ListOf(map, "sourcesContent");
        HashSet<int> ignored = IgnoredIn(map);
        for (int i = 0; i < sources.Length; i++)
        {
            string? content = i < contents.Length ? ContentOf(contents[i]) : null;
            string url = (root.Length == 0 || root.EndsWith('/') ? root : root + "/") + sources[i].GetString();
            _sources.Add(
                (sources[i].ValueKind == JsonValueKind.Null ? new InputSource("", IsUrl: true, null) : Locate(url, folder)) with
                {
                    Content = content is null ? null : Encoding.UTF8.GetBytes(content),
                    IsIgnored = ignored.Contains(i),
                }
            );
        }
        _names.AddRange(ListOf(map, "names").Select(name => name.GetString() ?? ""));
        AddMappings(BytesOf(map.GetProperty("mappings")), line, column, firstSource, firstName);
    }

    private void AddMappings(ReadOnlySpan<byte> mappings, int line, int firstColumn, int firstSource, int firstName)
    {
        // Column, source, original line, original column and name; each but the first runs on from line to line.
        Span<int> fields = [firstColumn, firstSource, 0, 0, firstName];
        _rows.EnsureCapacity(_rows.Count + mappings.Count((byte)',') + mappings.Count((byte)';') + 1);
        while (!mappings.IsEmpty)
        {
            if (mappings[0] is (byte)',' or (byte)';')
            {
                if (mappings[0] == ';')
                    (line, fields[0]) = (checked(line + 1), 0);
                mappings = mappings[1..];
                continue;
            }
            int count = Vlq.ReadSegment(ref mappings, fields);
            if (
                count is not (1 or 4 or 5)
                || (fields[0] | fields[1] | fields[2] | fields[3] | fields[4]) < 0
                || (count > 1 && (fields[1] < firstSource || fields[1] >= _sources.Count))
                || (count == 5 && fields[4] >= _names.Count)
            )
            {
                throw new FormatException($"a mapping for line {line + 1} is not valid");
            }
            _isInOrder &= _rows.Count == 0 || _rows[^1].Generated <= Key(line, fields[0]);
            _rows.Add(new Row(Key(line, fields[0]), count == 1 ? -1 : fields[1], fields[2], fields[3], count == 5 ? fields[4] : -1));
        }
    }

    /// <summary>Only code is read, so that a package's map cannot bring any other file on the disk into the output's.</summary>
    private void FillInContents(FileSystem files)
    {
        for (int i = 0; i < _sources.Count; i++)
        {
            // A rooted source that is no file here stays as it was written.
            if (_sources[i] is { RootedUrl: { } url } rooted && files.KindOf(rooted.Path) is null)
                _sources[i] = rooted with { Path = url, IsUrl = true };
            if (
                _sources[i] is not { Content: null, IsUrl: false } source
                || Path.GetExtension(source.Path) is not (".js" or ".mjs" or ".cjs" or ".jsx" or ".ts" or ".mts" or ".cts" or ".tsx")
            )
            {
                continue;
            }

            FilesRead.Add(source.Path);
            _sources[i] = source with { Content = files.ReadText(source.Path)?.Span.ToArray() };
        }
    }
}
