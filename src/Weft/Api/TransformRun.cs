using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Files;
using Weft.Lowering;
using Weft.Resolution;
using Weft.Text;
using Weft.Threading;

namespace Weft;

/// <summary>One transform: finds the inputs, and says where each one's output goes.</summary>
internal sealed class TransformRun
{
    private readonly TransformOptions _options;
    private readonly DiagnosticLog _log;
    private readonly CompileSettings _settings;
    private readonly FileSystem _files;
    private readonly Resolver _resolver;
    private readonly TypeOutlines _types;
    private readonly string? _outFolder;

    public TransformRun(TransformOptions options, DiagnosticLog log)
    {
        (_options, _log, _files) = (options, log, options.FileSystem ?? FileSystem.Physical);
        _settings = SharedSettings.For(options, options.Minify, options.KeepNames, log) with { Platform = Platform.Node };
        _resolver = new Resolver(
            new GraphOptions { Platform = Platform.Node, Tsconfig = options.Tsconfig },
            _files,
            _settings.WorkingDirectory,
            log
        );
        _types = new TypeOutlines(_resolver, _files, _settings.Names);
        _outFolder = options.OutDirectory is null
            ? null
            : Path.TrimEndingDirectorySeparator(Path.GetFullPath(options.OutDirectory, _settings.WorkingDirectory));
        SharedSettings.CheckGlobalName(options.GlobalName, log);
        if (options.Format == OutputFormat.Script)
            log.Add(
                Catalogue.InvalidOption.Anywhere(
                    "--format script joins a list of scripts, which a transform does not do",
                    "Use weft build."
                )
            );
        if (options is { SourceMap: SourceMapMode.External, OutDirectory: null })
        {
            log.Add(
                Catalogue.InvalidOption.Anywhere("An external source map needs a place to go", "Give --outdir, or use --sourcemap=inline.")
            );
        }
    }

    public List<OutputFile> TransformPath(string path, Workers workers)
    {
        path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path, _settings.WorkingDirectory));
        List<string> inputs = [];
        bool isFolder = AddSources(path, inputs);
        if (isFolder && _outFolder is null)
            _log.Add(Catalogue.InvalidOption.Anywhere("A folder of inputs needs a folder to go to", "Give --outdir."));
        if (_log.HasErrors)
            return [];
        if (!isFolder)
            inputs.Add(path);
        var outputs = new List<OutputFile>[inputs.Count];
        workers.ForEach(inputs.Count, i =>
            outputs[i] = Read(inputs[i]) is { } source ? Transform(source, isFolder ? path : Path.GetDirectoryName(path)!, isFolder) : []
        );
        List<OutputFile> all = [.. outputs.SelectMany(files => files)];
        SharedSettings.CheckOutputs(all, inputs, _settings, _log);
        return all;
    }

    public List<OutputFile> TransformSource(SourceText source) => Transform(source, Path.GetDirectoryName(source.Path)!, isInTree: false);

    /// <summary>Gives false if the path is no folder. Packages, hidden folders, the output and declaration files are left out.</summary>
    private bool AddSources(string folder, List<string> into)
    {
        if (_files.ListDirectory(folder) is not { } entries)
            return false;
        foreach (FileEntry entry in entries.OrderBy(entry => entry.Name, StringComparer.Ordinal))
        {
            string path = Path.Join(folder, entry.Name);
            // Linked folders are not entered, since they may lead in a circle.
            if (entry.Kind == FileKind.Directory && entry.Name is not ("node_modules" or ['.', ..]) && path != _outFolder)
            {
                AddSources(path, into);
            }
            else if (
                entry.Kind != FileKind.Directory
                && FileFacts.IsCode(FileNames.ExtensionOf(entry.Name))
                && !FileFacts.IsDeclaration(entry.Name)
            )
            {
                into.Add(path);
            }
        }
        return true;
    }

    private SourceText? Read(string path)
    {
        try
        {
            if (_files.ReadText(path) is { } source)
                return source;
            _log.Add(Catalogue.UnresolvedEntry.Anywhere($"There is no file or folder {_settings.Display(path)}"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _log.Add(Catalogue.UnreadableFile.Anywhere($"{_settings.Display(path)} cannot be read: {error.Message}"));
        }
        return null;
    }

    private List<OutputFile> Transform(SourceText source, string root, bool isInTree)
    {
        FileTraits traits = _resolver.TraitsOf(source.Path);
        FileFacts facts = FileFacts.Of(source.Path, traits, _settings);
        var extensions = new OutputExtensions(
            facts.Language.Jsx == JsxMode.Preserve,
            traits.TsConfig?.RewriteRelativeImportExtensions == true,
            _options.Format
        );
        var transform = new FileTransform(source, facts, traits, _settings, _log)
        {
            Format = _options.Format,
            Extensions = isInTree ? extensions : extensions with { Format = null },
            Globals = new Formats.GlobalNames(_options.GlobalName, _options.Globals),
            Maps = _options.SourceMap != SourceMapMode.None,
            OutlineOf = _types.Find,
            IsVerbose = _options.Verbose,
        };
        if (transform.Run() is not { } pieces)
            return [];
        string? path = _outFolder is null ? null : Path.Join(_outFolder, extensions.OfFile(Path.GetRelativePath(root, source.Path)));
        return new OutputAssembler(_options.SourceMap, _settings.WorkingDirectory).Assemble(path, OutputKind.Entry, pieces);
    }
}
