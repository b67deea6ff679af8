using Weft.Diagnostics;
using Weft.Plugins;
using Weft.Resolution;

namespace Weft.Emitting;

/// <summary>Gives plugins their turn at a build's outputs: the files that they emitted, then each chunk, then the whole bundle.</summary>
internal sealed class PluginOutputs(PluginDriver driver, BuildOptions options, DiagnosticLog log)
{
    private readonly string _folder = Path.GetFullPath(
        options.OutDirectory ?? (options.OutFile is null ? "." : Path.Join(options.OutFile, "..")),
        driver.Settings.WorkingDirectory
    );
    private readonly Effects _effects = new();
    private List<BundleFile> _bundle = [];

    public static bool AreWanted(PluginDriver driver, IEnumerable<EmittedFile> emitted) =>
        emitted.Any()
        || Array.Exists(driver.Plugins, plugin => plugin is not { RenderChunk: null, GenerateBundle: null, WriteBundle: null });

    public List<OutputFile> Run(List<OutputFile> outputs, List<EmittedChunk> chunks, ChunkPaths paths, IEnumerable<EmittedFile> emitted)
    {
        Dictionary<OutputFile, EmittedChunk> chunkOf = chunks.ToDictionary(chunk => chunk.Files[0]);
        _bundle = outputs.ConvertAll(output => Describe(output, chunkOf.GetValueOrDefault(output)?.Printer.Chunk, paths));
        _effects.Emitted.AddRange(emitted);
        var renderer = new ChunkRenderer(driver, options, _bundle, _effects, _folder);
        renderer.Run(chunks.Select(chunk => (NameOf(chunk.Files[0].Path), paths.HashOf(chunk.Printer.Chunk))));
        AddEmitted();
        foreach (Plugin plugin in driver.Plugins)
        {
            if (plugin.GenerateBundle is not { } hook || _effects.FirstError is not null)
                continue;
            driver.Call(new HookContext(driver, plugin, _effects), context => hook(context, _bundle));
            AddEmitted();
        }
        List<OutputFile> made = _bundle.ConvertAll(ToOutput);
        log.AddRange(_effects.Diagnostics);
        Dictionary<OutputFile, OutputFile> replaced = [];
        foreach ((BundleFile file, OutputFile output) in _bundle.Zip(made).Where(pair => pair.First.Original is not null))
            replaced[file.Original!] = output;
        foreach (List<OutputFile> files in chunks.Select(chunk => chunk.Files))
        {
            for (int i = 0; i < files.Count; i++)
                files[i] = replaced.GetValueOrDefault(files[i], files[i]);
        }
        return made;
    }

    /// <summary>Tells the plugins that the outputs are on disk, and gives what they have to say.</summary>
    public IReadOnlyList<Diagnostic> AfterWriting()
    {
        var effects = new Effects();
        foreach (Plugin plugin in driver.Plugins)
        {
            if (plugin.WriteBundle is { } hook)
                driver.Call(new HookContext(driver, plugin, effects), context => hook(context, _bundle));
        }
        return
        [
            .. effects.Diagnostics,
            .. effects.Emitted.Select(file =>
                Catalogue.PluginError.Anywhere($"[{file.Plugin}] {file.FileName} is emitted after the outputs were written")
            ),
        ];
    }

    private string NameOf(string? path) => path is null ? "stdout.js" : Specifiers.WithSlashes(Path.GetRelativePath(_folder, path));

    private BundleFile Describe(OutputFile output, Linking.Chunk? chunk, ChunkPaths paths)
    {
        string IdOf(Graph.Module module) => driver.Ids.Of(module.Path, module.Suffix);
        return new BundleFile(NameOf(output.Path), output.ToArray())
        {
            Original = output,
            Kind = output.Kind,
            Name = chunk?.Name ?? "",
            IsLazy = chunk?.IsLazy == true,
            EntryId = chunk?.Entry?.Module is { } entry ? IdOf(entry) : null,
            ModuleIds = [.. chunk?.Units.Select(unit => unit.Module).OfType<Graph.Module>().Select(IdOf).Where(Path.IsPathRooted) ?? []],
            Imports =
            [
                .. chunk?.Imports.Select(import => NameOf(paths.PathOf(import.From))) ?? [],
                .. chunk?.Externals.Select(external => external.From.Module!.Path) ?? [],
            ],
            DynamicImports = [.. chunk?.LazyImports.Select(lazy => NameOf(paths.PathOf(lazy))) ?? []],
            Exports = [.. chunk?.Exports.Select(export => export.Name.ToString()) ?? []],
        };
    }

    /// <summary>The same content under the same name is one file; other content there is a conflict, which is found with the others.</summary>
    private void AddEmitted()
    {
        foreach (EmittedFile file in _effects.Emitted.OrderBy(file => file.FileName, StringComparer.Ordinal))
        {
            if (PathOf(file.FileName, $"[{file.Plugin}] ") is null)
                continue;
            if (!_bundle.Exists(known => known.FileName == file.FileName && known.Content.Span.SequenceEqual(file.Content.Span)))
                _bundle.Add(new BundleFile(file.FileName, file.Content));
        }
        _effects.Emitted.Clear();
    }

    private string? PathOf(string fileName, string who)
    {
        if (options is { OutDirectory: null, OutFile: null })
        {
            log.Add(
                Catalogue.NoOutputPath.Anywhere(
                    $"{who}{fileName} is a file of its own, which cannot go to standard output",
                    "Give --outfile or --outdir."
                )
            );
            return null;
        }
        string path = Specifiers.Absolute(fileName, _folder);
        if (!Path.IsPathRooted(fileName) && Path.GetFileName(path) != "" && path != _folder && Site.Holds(_folder, path))
            return path;
        log.Add(Catalogue.PluginError.Anywhere($"{who}\"{fileName}\" is not the name of a file inside the output folder"));
        return null;
    }

    private OutputFile ToOutput(BundleFile file) =>
        new(file.Original is { } was && NameOf(was.Path) == file.FileName ? was.Path : PathOf(file.FileName, ""), file.Kind, [file.Content])
        {
            Shares = file.Original?.Shares ?? [],
        };
}
