using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using Weft.Binding;
using Weft.Emitting;
using Weft.Graph;
using Weft.Linking;

namespace Weft.Pages;

/// <summary>Tells a server which outputs stand for a source, in Vite's layout: https://vite.dev/guide/backend-integration</summary>
internal sealed class Manifest(ModuleGraph graph, ChunkPaths paths, List<OutputFile> outputs)
{
    private sealed record Row(string File)
    {
        public string? Name { get; init; }

        public string? Source { get; init; }

        public bool IsEntry { get; init; }

        public bool IsDynamicEntry { get; init; }

        public IEnumerable<string> Imports { get; init; } = [];

        public IEnumerable<string> DynamicImports { get; init; } = [];

        public IEnumerable<string> Css { get; init; } = [];

        public IEnumerable<string> Assets { get; init; } = [];
    }

    private readonly SortedDictionary<string, Row> _rows = new(StringComparer.Ordinal);
    private readonly string? _root = PageEmitter.RootOf(graph);

    /// <summary>The copy of each source file that has one.</summary>
    private readonly Dictionary<string, string> _copies = outputs
        .Where(output => output is { Kind: OutputKind.Asset, Shares: [_] })
        .DistinctBy(output => output.Shares[0].Path)
        .ToDictionary(output => output.Shares[0].Path, output => output.Path!);

    public OutputFile Make(string path, List<Link> links, List<EmittedPage> pages)
    {
        foreach ((string source, string copy) in _copies)
            _rows[SourceOf(source)] = new Row(FileOf(copy)) { Source = SourceOf(source) };
        foreach (Link link in links)
            AddChunks(link);
        pages.ForEach(AddPage);

        var buffer = new ArrayBufferWriter<byte>();
        var layout = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using (var json = new Utf8JsonWriter(buffer, layout))
        {
            json.WriteStartObject();
            foreach ((string key, Row row) in _rows)
                Write(json, key, row);
            json.WriteEndObject();
        }
        return new OutputFile(path, OutputKind.Manifest, [buffer.WrittenMemory]);
    }

    private static void Write(Utf8JsonWriter json, string key, Row row)
    {
        json.WriteStartObject(key);
        foreach ((string name, string? text) in new[] { ("file", row.File), ("name", row.Name), ("src", row.Source) })
        {
            if (text is not null)
                json.WriteString(name, text);
        }
        if (row.IsEntry)
            json.WriteBoolean("isEntry", true);
        if (row.IsDynamicEntry)
            json.WriteBoolean("isDynamicEntry", true);
        var lists = new[] { ("imports", row.Imports), ("dynamicImports", row.DynamicImports), ("css", row.Css), ("assets", row.Assets) };
        foreach ((string name, IEnumerable<string> items) in lists.Where(list => list.Item2.Any()))
        {
            json.WriteStartArray(name);
            foreach (string item in items.Distinct())
                json.WriteStringValue(item);
            json.WriteEndArray();
        }
        json.WriteEndObject();
    }

    /// <summary>The module that a chunk is known by. One that entries load too is only a shared chunk, whatever else asks for it.</summary>
    private static Module? ModuleOf(Chunk chunk) =>
        (chunk.Entry ?? (chunk is { IsLazy: true, EagerFor.Count: 0 } ? chunk.Units.Find(unit => unit.Loaders is not null) : null))?.Module;

    private string SourceOf(string path) =>
        _root is null ? graph.Settings.Display(path) : Path.GetRelativePath(_root, path).Replace('\\', '/');

    private string FileOf(string path) => Path.GetRelativePath(paths.Folder!, path).Replace(Path.DirectorySeparatorChar, '/');

    private string KeyOf(Chunk chunk) =>
        ModuleOf(chunk) is { } module ? SourceOf(module.Path) + module.Suffix : "_" + Path.GetFileName(paths.PathOf(chunk));

    private IEnumerable<string> CopiesFor(IEnumerable<string?> sources) =>
        sources.Select(source => source is null ? null : _copies.GetValueOrDefault(source)).OfType<string>().Select(FileOf);

    private void AddChunks(Link link)
    {
        HashSet<string?> stylesheets = [.. outputs.Where(output => output.Kind == OutputKind.Stylesheet).Select(output => output.Path)];
        ILookup<Chunk?, string> lazyStyles = link
            .Resources.Where(resource => resource is { Kind: RequestKind.Dynamic, OutputPath: not null })
            .ToLookup(resource => resource.Stylesheets[0].Chunk, resource => resource.OutputPath!);
        foreach (Chunk chunk in link.Chunks)
        {
            string path = paths.PathOf(chunk)!,
                beside = Path.ChangeExtension(path, ".css");
            bool isStylesheet = chunk.Entry?.Module!.IsStylesheet == true;
            IEnumerable<string> css =
                chunk.Entry is null ? lazyStyles[chunk].Where(_ => chunk.EagerFor.Count == 0)
                : !isStylesheet && stylesheets.Contains(beside) ? [beside]
                : [];
            _rows[KeyOf(chunk)] = new Row(FileOf(isStylesheet ? beside : path))
            {
                Name = chunk.Name,
                Source = ModuleOf(chunk) is null ? null : KeyOf(chunk),
                IsEntry = paths.IsNamedEntry(chunk),
                IsDynamicEntry = chunk.Entry is null && ModuleOf(chunk) is not null,
                Imports = chunk.Imports.Select(import => KeyOf(import.From)),
                DynamicImports = chunk.LazyImports.Where(lazy => lazy.Units.Exists(unit => unit.Loaders is not null)).Select(KeyOf),
                Css = css.Select(FileOf),
                Assets = CopiesFor(chunk.Units.SelectMany(unit => unit.Module?.Edges ?? []).Select(edge => edge.Resource)),
            };
        }
    }

    /// <summary>A page has the row of its last script, and imports the others.</summary>
    private void AddPage(EmittedPage page)
    {
        Row row = page.Scripts is [.., var last] ? _rows[KeyOf(last)] : new Row(FileOf(page.File.Path!));
        _rows[SourceOf(page.Module.Path)] = row with
        {
            Name = Path.GetFileNameWithoutExtension(page.Module.Path),
            Source = SourceOf(page.Module.Path),
            IsEntry = true,
            Imports = page.Scripts.SkipLast(1).Select(KeyOf).Concat(row.Imports),
            Css = page.Stylesheets.Select(FileOf),
            Assets = row.Assets.Concat(CopiesFor(page.Module.Edges.Select(edge => edge.Target?.Path))),
        };
    }
}
