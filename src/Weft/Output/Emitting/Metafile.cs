using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using Weft.Binding;
using Weft.Files;
using Weft.Graph;
using Weft.Linking;

namespace Weft.Emitting;

/// <summary>A chunk that has been printed, with the files made of it.</summary>
internal sealed record EmittedChunk(ChunkPrinter Printer, List<OutputFile> Files);

/// <summary>Describes a build's inputs and outputs in esbuild's layout: https://esbuild.github.io/api/#metafile</summary>
internal sealed class Metafile(ModuleGraph graph, IEnumerable<Module> ofWorkers, List<EmittedChunk> chunks, List<OutputFile> outputs)
{
    private readonly Dictionary<Chunk, EmittedChunk> _emitted = chunks.ToDictionary(chunk => chunk.Printer.Chunk);

    public OutputFile Make(string path)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (
            var json = new Utf8JsonWriter(
                buffer,
                new JsonWriterOptions
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            json.WriteStartObject();
            json.WriteStartObject("inputs");
            WriteInputs(json);
            json.WriteEndObject();
            json.WriteStartObject("outputs");
            // A worker that starts itself is built twice, and only one of the two is kept.
            HashSet<string?> left = [.. outputs.Select(file => file.Path)];
            foreach (EmittedChunk chunk in chunks.Where(chunk => left.Contains(chunk.Files[0].Path)))
            {
                WriteOutput(json, chunk);
                left.ExceptWith(chunk.Files.Select(file => file.Path));
            }
            foreach (OutputFile file in outputs.Where(file => left.Remove(file.Path)))
                WriteResource(json, file);
            json.WriteEndObject();
            json.WriteEndObject();
        }
        return new OutputFile(path, OutputKind.Metafile, [buffer.WrittenMemory]);
    }

    private string NameOf(Module module) =>
        module.IsExternal
            ? module.Path
            : graph.Settings.Display(module.Path)
                + module.Suffix
                + (module.Content.Attribute is { } type ? $" with {{ type: '{type}' }}" : "");

    private string NameOf(OutputFile file) => file.Path is null ? "<stdout>" : graph.Settings.Display(file.Path);

    private void WriteInputs(Utf8JsonWriter json)
    {
        Dictionary<string, long> sizes = [];
        foreach (Share share in outputs.SelectMany(file => file.Shares))
            sizes[graph.Settings.Display(share.Path)] = share.Bytes;
        foreach (Module module in graph.Modules.Concat(ofWorkers).Where(module => module.File is not null).DistinctBy(NameOf))
            WriteInput(json, module, sizes.Remove(NameOf(module), out long size) ? size : module.File!.Source.Length);
        foreach ((string name, long size) in sizes)
        {
            json.WriteStartObject(name);
            json.WriteNumber("bytes", size);
            json.WriteStartArray("imports");
            json.WriteEndArray();
            json.WriteEndObject();
        }
    }

    private void WriteInput(Utf8JsonWriter json, Module module, long size)
    {
        json.WriteStartObject(NameOf(module));
        json.WriteNumber("bytes", size);
        json.WriteStartArray("imports");
        for (int i = 0; i < module.Edges.Length; i++)
        {
            ModuleRequest request = module.File!.Requests[i];
            string kind = request.Kind switch
            {
                RequestKind.Static => "import-statement",
                RequestKind.Dynamic => "dynamic-import",
                RequestKind.StyleImport => "import-rule",
                _ => "require-call",
            };
            foreach (Module target in module.TargetsOf(i))
                WriteImport(json, NameOf(target), kind, target.IsExternal, target.IsExternal ? null : request.Specifier.Text);
        }
        json.WriteEndArray();
        if (module.IsCode)
            json.WriteString("format", module.File!.Tree.IsModule ? "esm" : "cjs");
        json.WriteEndObject();
    }

    private static void WriteImport(Utf8JsonWriter json, string path, string kind, bool isExternal, string? original = null)
    {
        json.WriteStartObject();
        json.WriteString("path", path);
        json.WriteString("kind", kind);
        if (isExternal)
            json.WriteBoolean("external", true);
        if (original is not null)
            json.WriteString("original", original);
        json.WriteEndObject();
    }

    private void WriteOutput(Utf8JsonWriter json, EmittedChunk emitted)
    {
        Chunk chunk = emitted.Printer.Chunk;
        foreach (OutputFile file in emitted.Files)
        {
            bool isCode = file.Kind != OutputKind.SourceMap;
            json.WriteStartObject(NameOf(file));
            json.WriteStartArray("imports");
            if (isCode)
                WriteImports(json, chunk);
            json.WriteEndArray();
            json.WriteStartArray("exports");
            foreach ((Syntax.Name name, _) in isCode ? chunk.Exports : [])
                json.WriteStringValue(name.ToString());
            json.WriteEndArray();
            if (isCode && (chunk.Entry ?? (chunk.IsLazy ? chunk.Units.Find(unit => unit.Loaders is not null) : null)) is { } entry)
                json.WriteString("entryPoint", NameOf(entry.Module!));
            if (file.Kind == OutputKind.Entry && StylesheetBeside(file) is { } stylesheet)
                json.WriteString("cssBundle", NameOf(stylesheet));
            json.WriteStartObject("inputs");
            foreach (
                var pieces in emitted
                    .Printer.Pieces.Where(piece => isCode && piece.Unit is { Module: not null, Kind: not UnitKind.Runtime })
                    .GroupBy(piece => piece.Unit!.Module!)
            )
            {
                json.WriteStartObject(NameOf(pieces.Key));
                json.WriteNumber("bytesInOutput", pieces.Sum(piece => piece.Text.Length));
                json.WriteEndObject();
            }
            json.WriteEndObject();
            json.WriteNumber("bytes", file.Length);
            json.WriteEndObject();
        }
    }

    private OutputFile? StylesheetBeside(OutputFile entry) =>
        outputs.Find(file => file.Kind == OutputKind.Stylesheet && file.Path == Path.ChangeExtension(entry.Path, ".css"));

    /// <summary>A stylesheet or a copied file.</summary>
    private void WriteResource(Utf8JsonWriter json, OutputFile file)
    {
        json.WriteStartObject(NameOf(file));
        json.WriteStartArray("imports");
        json.WriteEndArray();
        json.WriteStartArray("exports");
        json.WriteEndArray();
        json.WriteStartObject("inputs");
        foreach (IGrouping<string, Share> shares in file.Shares.GroupBy(share => share.Path))
        {
            json.WriteStartObject(graph.Settings.Display(shares.Key));
            json.WriteNumber("bytesInOutput", shares.Sum(share => share.BytesInOutput));
            json.WriteEndObject();
        }
        json.WriteEndObject();
        json.WriteNumber("bytes", file.Length);
        json.WriteEndObject();
    }

    private void WriteImports(Utf8JsonWriter json, Chunk chunk)
    {
        string kind = graph.Settings.Format == OutputFormat.Cjs ? "require-call" : "import-statement";
        foreach (ExternalImport import in chunk.Externals)
            WriteImport(json, import.From.Module!.Path, kind, isExternal: true);
        foreach (ChunkImport import in chunk.Imports)
            WriteImport(json, NameOf(_emitted[import.From].Files[0]), kind, isExternal: false);
        foreach (Chunk lazy in chunk.LazyImports.Distinct())
            WriteImport(json, NameOf(_emitted[lazy].Files[0]), "dynamic-import", isExternal: false);
    }
}
