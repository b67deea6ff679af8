using System.Text;
using Weft.Binding;
using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Linking;
using Weft.Resolution;

namespace Weft;

/// <summary>Bundles the scripts that a program starts as workers. Each is a program of its own, in one file.</summary>
internal sealed class WorkerBundles(
    BuildOptions options,
    BuildState state,
    Func<BuildOptions, BuildState, DiagnosticLog, BuildRun> startRun
)
{
    private readonly Dictionary<(string, RequestKind), string?> _paths = [];

    /// <summary>
    /// The workers that start themselves, directly or not. Their names cannot come from their text, which holds those names.
    /// </summary>
    private readonly HashSet<(string, RequestKind)> _circular = [];
    private readonly HashSet<(string, RequestKind)> _underWay = [];

    /// <summary>The folder of the outermost program's entries.</summary>
    public string? AssetRoot { get; set; }

    public List<OutputFile> Outputs { get; } = [];

    public List<BuildRun> Runs { get; } = [];

    /// <summary>The scripts that needed no build.</summary>
    public List<string> Copied { get; } = [];

    /// <summary>A browser cannot start CommonJS, whatever becomes of the program's own bundle.</summary>
    private OutputFormat ModuleFormat =>
        options is { Format: OutputFormat.Cjs, Platform: not Platform.Browser } ? OutputFormat.Cjs : OutputFormat.Esm;

    /// <summary>The program's outputs and its workers', with a file that both use listed once.</summary>
    public IEnumerable<OutputFile> Beside(List<OutputFile> own) =>
        Outputs.Count == 0
            ? own
            : own.Concat(Outputs)
                .DistinctBy(output => output.Kind == OutputKind.Asset ? (output.Path, ContentHash.Of(output.ToArray())) : (object)output);

    /// <summary>Gives the path of a script's bundle; or null if it has errors, or is better copied.</summary>
    public string? Bundle(Resource script, string folder, Resolver resolver, DiagnosticLog log)
    {
        if (_paths.TryGetValue((script.SourcePath, script.Kind), out string? known))
            return known;
        NamedScript? named = script.Kind is RequestKind.Asset or RequestKind.Place
            ? NamedScript.Of(script.SourcePath, resolver, state.Settings!, state.Files)
            : null;
        if (script.MayBeScript && script.Kind == RequestKind.Asset && named is not { RunsAsCopy: false })
            return null;
        bool isModule = named?.IsModule ?? script.Kind == RequestKind.ModuleWorker;
        // Whoever loads a file by its path may look at its exports, so it stays the kind of module that it is.
        (OutputFormat format, string extension) =
            script.Kind == RequestKind.Place
                ? (isModule ? (OutputFormat.Esm, ".mjs") : (OutputFormat.Cjs, ".cjs"))
                : (
                    isModule || options.Platform == Platform.Node ? ModuleFormat : OutputFormat.Iife,
                    Path.GetExtension(options.OutFile) is { Length: > 1 } own ? own : options.OutExtension
                );
        if (!script.MayBeScript || script.Kind is RequestKind.ModuleWorker or RequestKind.ClassicWorker)
            return Bundle(script, folder, format, extension, log);
        if (named is { RunsAsCopy: true })
            return Copy(script, folder, extension);

        // Nothing says that it is ever run, so its faults must not fail the build.
        var faults = new DiagnosticLog();
        string? path = Bundle(script, folder, format, extension, faults);
        foreach (Diagnostic fault in faults.ToSortedList())
        {
            log.Add(
                fault.Severity != Severity.Error
                    ? fault
                    : new Diagnostic(
                        fault.Code,
                        Severity.Warning,
                        $"{fault.Message.TrimEnd('.')}. So {state.Settings!.Display(script.SourcePath)} is copied as it is",
                        fault.Location,
                        fault.Fix,
                        []
                    )
            );
        }
        return path;
    }

    private string? Copy(Resource script, string folder, string extension)
    {
        if (state.Files.ReadFile(script.SourcePath) is not { } content)
            return null;
        Copied.Add(script.SourcePath);
        Outputs.Add(
            new OutputFile(
                Path.Join(folder, $"{Path.GetFileNameWithoutExtension(script.SourcePath)}-{ContentHash.Of(content)}{extension}"),
                OutputKind.Asset,
                [content]
            )
        );
        return _paths[(script.SourcePath, script.Kind)] = Outputs[^1].Path;
    }

    private string? Bundle(Resource worker, string folder, OutputFormat format, string extension, DiagnosticLog log)
    {
        var key = (worker.SourcePath, worker.Kind);
        string name = Path.GetFileNameWithoutExtension(worker.SourcePath);
        string fixedPath = Path.Join(
            folder,
            $"{name}-{ContentHash.Of(Encoding.UTF8.GetBytes($"{state.Settings!.Display(worker.SourcePath)} {worker.Kind}"))}{extension}"
        );
        if (!_underWay.Add(key))
        {
            _circular.Add(key);
            return fixedPath;
        }
        BuildOptions own = options with
        {
            Entries = [worker.SourcePath],
            Format = format,
            OutFile = null,
            OutDirectory = folder,
            EntryNames =
                options.Site?.Pages.Count > 0 && options.ChunkNames.Contains("[hash]", StringComparison.Ordinal)
                    ? options.ChunkNames
                    : "[name]-[hash]",
            OutExtension = extension,
            GlobalName = null,
            Metafile = null,
            Chunks = new Dictionary<string, string>(),
            Site = state.Settings.Site,
        };
        List<OutputFile> outputs = Build(own, worker, log);
        if (_circular.Contains(key))
            outputs = Build(own with { OutFile = fixedPath, OutDirectory = null }, worker, log);
        Outputs.AddRange(
            outputs.Select(output =>
                output.Kind == OutputKind.Entry ? new OutputFile(output.Path, OutputKind.Asset, output.Pieces) : output
            )
        );
        return _paths[key] = outputs.FirstOrDefault()?.Path;
    }

    private List<OutputFile> Build(BuildOptions own, Resource worker, DiagnosticLog log)
    {
        Runs.Add(startRun(own, state.OfWorker(worker.SourcePath, own.Format), log));
        return Runs[^1].Run();
    }
}
