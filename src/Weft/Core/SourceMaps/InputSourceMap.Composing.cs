using System.Text;
using System.Text.Json;
using Weft.Text;

namespace Weft.SourceMaps;

internal sealed partial class InputSourceMap
{
    public bool IsEmpty => _rows.Count == 0;

    public static InputSourceMap Of(IEnumerable<InputSource> sources, IEnumerable<Segment> segments)
    {
        var map = new InputSourceMap();
        map._sources.AddRange(sources);
        map._rows =
        [
            .. segments
                .Select(each => new Row(Key(each.GeneratedLine, each.GeneratedColumn), each.Source, each.Line, each.Column, -1))
                .OrderBy(row => row.Generated),
        ];
        return map;
    }

    /// <summary>This map, followed on through that of the text which it was made from.</summary>
    /// <param name="earlier">The map of that text, or null if it is an original.</param>
    /// <param name="isInput">Says which of this map's sources that text is. The others stay as they are.</param>
    /// <param name="input">That text.</param>
    public InputSourceMap Through(InputSourceMap? earlier, Func<InputSource, bool> isInput, InputSource input)
    {
        var composed = new InputSourceMap();
        composed._sources.AddRange(earlier?._sources ?? [input]);
        composed._names.AddRange([.. _names, .. earlier?._names ?? []]);
        int[] kept = new int[_sources.Count];
        for (int i = 0; i < kept.Length; i++)
        {
            kept[i] = isInput(_sources[i]) ? -1 : composed._sources.Count;
            if (kept[i] >= 0)
                composed._sources.Add(_sources[i]);
        }
        composed._rows = _rows.ConvertAll(row =>
        {
            if (row.Source < 0)
                return row;
            if (kept[row.Source] >= 0 || earlier is null)
                return row with { Source = Math.Max(kept[row.Source], 0) };
            if (!earlier.TryFind(row.Line, row.Column, out OriginalPosition found))
                return new Row(row.Generated, -1, 0, 0, -1);
            int name = found is { IsExact: true, Name: >= 0 } ? _names.Count + found.Name : row.Name;
            return new Row(row.Generated, found.Source, found.Line, found.Column, name);
        });
        return composed;
    }

    /// <summary>The map of a file in a folder, as JSON.</summary>
    public byte[] ToJson(string folder, string file)
    {
        var stream = new MemoryStream();
        using (
            var json = new Utf8JsonWriter(stream, new() { Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping })
        )
        {
            void WriteList(string key, IEnumerable<string?> items)
            {
                json.WriteStartArray(key);
                foreach (string? item in items)
                    json.WriteStringValue(item);
                json.WriteEndArray();
            }
            json.WriteStartObject();
            json.WriteNumber("version", 3);
            json.WriteString("file", file);
            WriteList(
                "sources",
                _sources.Select(source => source.IsUrl ? source.Path : Urls.Escape(Path.GetRelativePath(folder, source.Path)))
            );
            WriteList("sourcesContent", _sources.Select(source => source.Content is null ? null : Encoding.UTF8.GetString(source.Content)));
            WriteList("names", _names);
            json.WriteString("mappings", Mappings().Span);
            json.WriteEndObject();
        }
        return stream.ToArray();
    }

    private ByteBuffer Mappings()
    {
        var text = new ByteBuffer();
        (Segment previous, int previousName) = (default, 0);
        foreach (Row row in _rows)
        {
            (int line, int column) = ((int)(row.Generated >> 32), (int)row.Generated);
            Span<byte> into = text.Reserve(Vlq.LongestSegment + line - previous.GeneratedLine);
            Segment next =
                row.Source < 0
                    ? previous with
                    {
                        GeneratedLine = line,
                        GeneratedColumn = column,
                    }
                    : new Segment(line, column, row.Source, row.Line, row.Column);
            int length = row.Source < 0 ? Vlq.WriteStart(into, line, column, previous) : Vlq.Write(into, next, previous);
            if (row.Name >= 0)
                (length, previousName) = (Vlq.Write(into, length, row.Name - previousName), row.Name);
            // The first segment has nothing to be separated from.
            if (text.Length == 0 && line == 0)
                into[1..length--].CopyTo(into);
            (text.Length, previous) = (text.Length + length, next);
        }
        return text;
    }
}
