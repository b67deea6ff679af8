using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Formats;
using Weft.Graph;
using Weft.Linking;
using Weft.Resolution;
using Weft.Threading;

namespace Weft;

/// <summary>One build, from options to outputs.</summary>
internal sealed class BuildRun(BuildOptions options, Workers workers, DiagnosticLog log, PhaseClock clock)
{
    /// <summary>Below this much text, starting another thread costs more than it saves.</summary>
    private const int SmallestSharedPrint = 1 << 16;

    private bool Splits => options is { OutDirectory: not null, Format: OutputFormat.Esm or OutputFormat.Cjs or OutputFormat.Amd or OutputFormat.System };

    public List<OutputFile> Run()
    {
        CheckOptions();
        CompileSettings settings = SharedSettings.For(options, options.Minify, options.KeepNames, log) with { Format = options.Format, Platform = options.Platform, Bundles = true };
        if (log.HasErrors) return [];
        FileSystem files = options.FileSystem ?? FileSystem.Physical;
        var resolver = new Resolver(options, files, settings.WorkingDirectory, log);
        var reader = new ModuleReader(settings, files, readsSourceMaps: options.SourceMap != SourceMapMode.None);
        ModuleGraph graph = new GraphLoader(settings, resolver, reader, workers, log, skipsUnused: true).Load(options.Entries);
        clock.End("read and parse");
        if (graph.Modules.Any(module => module is { File: null, IsExternal: false })) return [];

        var runtime = new RuntimeLibrary(settings);
        var paths = new ChunkPaths(options, settings.WorkingDirectory, graph.Entries);
        var assembler = new OutputAssembler(options.SourceMap, settings.WorkingDirectory);
        List<EmittedChunk> chunks = [];
        // A format that cannot load chunks gets a whole bundle for each entry.
        foreach (IReadOnlyList<Module> entries in Splits ? [graph.Entries] : graph.Entries.Select(entry => (IReadOnlyList<Module>)[entry]))
        {
            var link = new Link(graph, entries, runtime, log, Splits);
            Linker.Run(link);
            clock.End("link");
            if (log.HasErrors) return [];
            WarnOfGlobals(link);
            chunks.AddRange(Emit(link, paths, assembler));
        }
        List<OutputFile> outputs = [.. chunks.SelectMany(chunk => chunk.Files)];
        if (options.Metafile is not null) outputs.Add(new Metafile(graph, chunks).Make(Path.GetFullPath(options.Metafile, settings.WorkingDirectory)));
        SharedSettings.CheckOutputs(outputs, graph.Modules.Select(module => module.Path).Concat(resolver.ConsultedFiles), settings, log);
        return outputs;
    }

    private List<EmittedChunk> Emit(Link link, ChunkPaths paths, OutputAssembler assembler)
    {
        paths.Register(link.Chunks);
        var globals = new GlobalNames(options.GlobalName, options.Globals);
        List<ChunkPrinter> printers = link.Chunks.ConvertAll(chunk => new ChunkPrinter(link, chunk, globals, assembler.Maps is not null, other => paths.QuotedSpecifier(chunk, other)));
        List<(int Size, Action Run)> jobs = [.. printers.SelectMany(printer => printer.Jobs)];
        foreach (Unit unit in assembler.Maps is null ? [] : link.Units)
        {
            if (unit is { IsLive: true, Kind: not UnitKind.Runtime, File.Source: { } text }) jobs.Add((text.Length / 2, () => assembler.Maps!.ContentOf(text, unit.Module!.InputMap)));
        }
        // The long jobs go first, so that no thread is left with one at the end.
        long total = jobs.Sum(job => (long)job.Size);
        jobs = [.. jobs.Where(job => job.Size > total / 64), .. jobs.Where(job => job.Size <= total / 64)];
        workers.ForEach(jobs.Count, i => jobs[i].Run(), isWorthSharing: total > SmallestSharedPrint);
        clock.End("print");

        paths.FillInHashes(printers);
        List<EmittedChunk> emitted = printers.ConvertAll(printer => new EmittedChunk(printer,
            assembler.Assemble(paths.PathOf(printer.Chunk), printer.Chunk.Entry is null ? OutputKind.Chunk : OutputKind.Entry, printer.Pieces.ConvertAll(piece => piece.Text))));
        clock.End("join");
        return emitted;
    }

    private void WarnOfGlobals(Link link)
    {
        if (options is not { Format: OutputFormat.Iife or OutputFormat.Umd, Platform: not Platform.Node }) return;
        foreach (Unit external in link.Chunks[0].Externals.Select(import => import.From).Where(external => !options.Globals.ContainsKey(external.Module!.Path)))
        {
            log.Add(Catalogue.MissingGlobalName.Anywhere($"No global is named for the external \"{external.Module!.Path}\", so in a page the output cannot find it", $"Add --globals {external.Module.Path}=NAME."));
        }
    }

    private void CheckOptions()
    {
        void Refuse(string message, string? fix = null) => log.Add(Catalogue.InvalidOption.Anywhere(message, fix));
        if (options.Entries.Count == 0) Refuse("There is no entry to build");
        if (options is { OutFile: not null, OutDirectory: not null }) Refuse("--outfile and --outdir cannot both be given");
        if (options is { Entries.Count: > 1, OutDirectory: null }) Refuse("Several entries need a folder to go to", "Give --outdir.");
        if (options is { SourceMap: SourceMapMode.External, OutFile: null, OutDirectory: null }) Refuse("An external source map needs a place to go", "Give --outfile, or use --sourcemap=inline.");
        if (options.OutExtension is not ['.', _, ..] || options.OutExtension.AsSpan().ContainsAny('/', '\\')) Refuse($"\"{options.OutExtension}\" is not an extension", "Start it with a dot, as in .mjs.");
        SharedSettings.CheckGlobalName(options.GlobalName, log);
        foreach (string template in (string[])[options.EntryNames, options.ChunkNames])
        {
            string rest = template.Replace("[name]", "x").Replace("[hash]", "x").Replace("[dir]", "x").Replace("[ext]", "x");
            if (rest.Length == 0 || rest.Contains('[', StringComparison.Ordinal)) Refuse($"\"{template}\" is not a template for names", "It can hold [name], [hash], [dir] and [ext].");
            else if (Path.IsPathRooted(rest) || rest.Split('/', '\\').Contains("..")) Refuse($"\"{template}\" would put outputs outside their folder");
        }
    }
}
