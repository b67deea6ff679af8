using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using Weft.Files;
using Weft.Printing;
using Weft.SourceMaps;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Emitting;

/// <summary>
/// Makes source maps of printed pieces: https://tc39.es/ecma426/. Only each piece's first segment and first name are encoded here.
/// </summary>
internal static class SourceMapJoiner
{
    private static readonly byte[] Comma = [(byte)','];

    [ThreadStatic]
    private static ByteBuffer? _idleBuffer;

    [ThreadStatic]
    private static (List<OutputPiece>, List<OutputPiece>, List<OutputPiece>)? _idleLists;

    /// <summary>A file's entries in <c>sourcesContent</c>. Those of a map that it came with are made once, on the first thread to ask.</summary>
    public static OutputPiece ContentOf(SourceText text, InputSourceMap? input) =>
        input is not null ? input.ContentsAsJson ??= Escape(input)
        : text.IsValidUtf8 ? OutputPiece.AsJson(text)
        : OutputPiece.AsJson(SourceText.FromString(text.Path, text.ToString()));

    private static ReadOnlyMemory<byte> Escape(InputSourceMap input)
    {
        ByteBuffer json = _idleBuffer ??= new ByteBuffer(1 << 12);
        json.Length = 0;
        foreach (InputSource source in input.Sources)
        {
            if (json.Length > 0)
                json.Append(',');
            if (source.Content is null)
                json.Append("null"u8);
            else
                json.AppendJson(source.Content);
        }
        return json.ToArray();
    }

    /// <summary>Sources are named from <paramref name="folder"/>, where the map will be.</summary>
    public static List<OutputPiece> Join(IReadOnlyList<PrintedPiece> pieces, string folder, string? fileName)
    {
        Dictionary<SourceText, int> firstIndexes = new(pieces.Count, ReferenceEqualityComparer.Instance);
        ByteBuffer head = new(64 + (pieces.Count * 40));
        (List<OutputPiece> contents, List<OutputPiece> names, List<OutputPiece> encoded) = _idleLists ?? ([], [], []);
        _idleLists = null;
        contents.EnsureCapacity(2 * pieces.Count);
        names.EnsureCapacity(pieces.Count);
        encoded.EnsureCapacity(4 * pieces.Count);
        contents.Add(default);
        var mappings = new Mappings(encoded, pieces.Count);
        List<int> ignored = [];
        int sourceCount = 0;
        head.Append("{\"version\":3,"u8);
        if (fileName is not null)
            AppendField(head, "\"file\":"u8, fileName);
        head.Append("\"sources\":["u8);
        var urls = new SourceUrls(folder);
        void AddSource(string path, bool isUrl)
        {
            if (sourceCount++ > 0)
                head.Append(',');
            if (isUrl)
                head.AppendJson(path);
            else
                urls.Append(path, head);
        }
        for (int i = 0; i < pieces.Count; i++)
        {
            PrintedPiece piece = pieces[i];
            FetchAhead(pieces, i);
            if (piece is { Mappings: not null, Source: { } source } && firstIndexes.TryAdd(source.Text, sourceCount))
            {
                if (sourceCount > 0)
                    contents.Add(Comma);
                contents.Add(ContentOf(source.Text, source.Input));
                if (source.Input is null)
                    AddSource(source.Text.Path, isUrl: false);
                foreach (InputSource each in source.Input?.Sources ?? [])
                {
                    if (each.IsIgnored)
                        ignored.Add(sourceCount);
                    AddSource(each.Path, each.IsUrl);
                }
            }
            mappings.Add(piece, piece.Mappings is null ? 0 : firstIndexes[piece.Source!.Text]);
            if (piece.Mappings is { NameCount: > 0 } named)
                names.Add(names.Count == 0 ? named.Names[1..] : named.Names);
        }
        if (ignored.Count > 0)
            head.Append(Encoding.UTF8.GetBytes($"],\"ignoreList\":[{string.Join(',', ignored)}"));
        head.Append("],\"sourcesContent\":["u8);
        contents[0] = head.Memory;

        mappings.End();
        List<OutputPiece> all = new(contents.Count + encoded.Count + names.Count + 3);
        all.AddRange(contents);
        all.Add("],\"mappings\":\""u8.ToArray());
        all.AddRange(encoded);
        all.Add("\",\"names\":["u8.ToArray());
        all.AddRange(names);
        all.Add("]}\n"u8.ToArray());
        contents.Clear();
        names.Clear();
        encoded.Clear();
        _idleLists = (contents, names, encoded);
        return all;
    }

    private static void FetchAhead(IReadOnlyList<PrintedPiece> pieces, int at)
    {
        if (at + 12 < pieces.Count)
            Prefetch.From(pieces[at + 12], 256);
        if (at + 8 < pieces.Count && pieces[at + 8] is { Source: { } later, Mappings: { } mappings })
        {
            Prefetch.From(later.Text, 96);
            Prefetch.Range(Prefetch.AddressOf(ref MemoryMarshal.GetReference(mappings.Bytes.Span)), 256);
        }
        if (at + 4 < pieces.Count && pieces[at + 4].Source is { } next)
            Prefetch.From(next.Text.Path, 192);
    }

    private static void AppendField(ByteBuffer json, ReadOnlySpan<byte> key, string value)
    {
        json.Append(key);
        json.AppendJson(value);
        json.Append(',');
    }

    /// <summary>Relative URLs of files. Many files share a folder, whose part is worked out once.</summary>
    private sealed class SourceUrls(string mapFolder)
    {
        private static readonly SearchValues<char> PlainInNames = SearchValues.Create(
            "-._0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
        );

        private readonly Dictionary<string, string> _folders = [];

        public void Append(string path, ByteBuffer json)
        {
            if (!Path.IsPathRooted(path))
            {
                json.AppendJson(Urls.Escape(path));
                return;
            }
            if (!_folders.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(Path.GetDirectoryName(path.AsSpan()), out string? prefix))
            {
                string folder = Path.GetDirectoryName(path) ?? path;
                // No relative path leads to another drive.
                _folders[folder] = prefix = Path.GetRelativePath(mapFolder, folder) switch
                {
                    "." => "",
                    var other when Path.IsPathRooted(other) => Resolution.Specifiers.FileUrlOf(other).TrimEnd('/') + "/",
                    var relative => Urls.Escape(relative) + "/",
                };
            }
            ReadOnlySpan<char> name = Path.GetFileName(path.AsSpan());
            json.AppendJson(prefix, name.ContainsAnyExcept(PlainInNames) ? Urls.Escape(name.ToString()) : name);
        }
    }

    private sealed class Mappings(List<OutputPiece> parts, int pieces)
    {
        /// <summary>Shorter runs are copied together, since a part of their own would cost as much.</summary>
        private const int LongestCopied = 48;

        private readonly ByteBuffer _short = new(256 + (pieces * 16));
        private int _flushed;
        private Segment _last;
        private int _line,
            _column,
            _nameCount,
            _lastName;
        private bool _hasAny,
            _isMapped;

        public void End()
        {
            // Node misreads a segment with no source if it is the very last thing.
            if (_hasAny && !_isMapped)
                _short.Append(';');
            Flush();
        }

        public void Add(PrintedPiece piece, int firstSource)
        {
            if (piece.Mappings is { } mapped)
                Add(mapped, firstSource);
            else if (_isMapped && piece.Text.Length > 0)
                EndMapping();
            (_line, _column) = (_line + piece.Lines, piece.LastColumn + (piece.Lines == 0 ? _column : 0));
        }

        /// <summary>Text with no source must not seem to belong to the mapping before it, which Node extends over later lines.</summary>
        private void EndMapping()
        {
            Span<byte> room = _short.Reserve(Vlq.LongestSegment + _line - _last.GeneratedLine);
            _short.Length += Vlq.WriteStart(room, _line, _column, _last);
            (_last.GeneratedLine, _last.GeneratedColumn, _isMapped) = (_line, _column, false);
        }

        private void Add(MappedPiece mapped, int firstSource)
        {
            Segment first = Place(mapped.First, firstSource);
            Span<byte> room = _short.Reserve(Vlq.LongestSegment + first.GeneratedLine - _last.GeneratedLine);
            int length = Vlq.Write(room, first, _last);
            if (!_hasAny && room[0] == ',')
                room[1..length--].CopyTo(room);
            _short.Length += length;
            ReadOnlyMemory<byte> opening = mapped.Blocks is [var block, ..] ? block : mapped.Encoded;
            if (mapped.FirstNameAt >= 0)
            {
                Put(opening[..mapped.FirstNameAt]);
                room = _short.Reserve(Vlq.LongestSegment);
                _short.Length += Vlq.Write(room, 0, _nameCount - _lastName);
                (_lastName, _nameCount) = (_nameCount + mapped.LastName, _nameCount + mapped.NameCount);
            }
            Put(opening[Math.Max(mapped.FirstNameAt, 0)..]);
            for (int i = 1; i < mapped.Blocks.Length; i++)
                Put(mapped.Blocks[i]);
            (_last, _hasAny, _isMapped) = (Place(mapped.Last, firstSource), true, true);
        }

        private void Put(ReadOnlyMemory<byte> encoded)
        {
            if (encoded.Length <= LongestCopied)
            {
                _short.Append(encoded.Span);
                return;
            }
            Flush();
            parts.Add(encoded);
        }

        private void Flush()
        {
            parts.Add(_short.Memory[_flushed..]);
            _flushed = _short.Length;
        }

        private Segment Place(Segment segment, int firstSource) =>
            segment with
            {
                GeneratedLine = segment.GeneratedLine + _line,
                GeneratedColumn = segment.GeneratedColumn + (segment.GeneratedLine == 0 ? _column : 0),
                Source = segment.Source + firstSource,
            };
    }
}
