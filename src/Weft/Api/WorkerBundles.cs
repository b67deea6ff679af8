using System.Text;
using Weft.Binding;
using Weft.Emitting;
using Weft.Linking;

namespace Weft;

/// <summary>Bundles the scripts that a program starts as workers. Each is a program of its own, in one file.</summary>
internal sealed class WorkerBundles(BuildOptions options, BuildState state, Func<BuildOptions, BuildState, BuildRun> startRun)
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

    /// <summary>A browser cannot start CommonJS, whatever becomes of the program's own bundle.</summary>
    private OutputFormat ModuleFormat =>
        options is { Format: OutputFormat.Cjs, Platform: not Platform.Browser } ? OutputFormat.Cjs : OutputFormat.Esm;

    /// <summary>Gives the path of a worker's bundle, or null if it has errors.</summary>
    public string? Bundle(Resource worker, string folder)
    {
        var key = (worker.SourcePath, worker.Kind);
        if (_paths.TryGetValue(key, out string? known))
            return known;
        string name = Path.GetFileNameWithoutExtension(worker.SourcePath);
        string fixedPath = Path.Join(
            folder,
            $"{name}-{ContentHash.Of(Encoding.UTF8.GetBytes($"{state.Settings!.Display(worker.SourcePath)} {worker.Kind}"))}{options.OutExtension}"
        );
        if (!_underWay.Add(key))
        {
            _circular.Add(key);
            return fixedPath;
        }
        BuildOptions own = options with
        {
            Entries = [worker.SourcePath],
            Format = worker.Kind == RequestKind.ModuleWorker || options.Platform == Platform.Node ? ModuleFormat : OutputFormat.Iife,
            OutFile = null,
            OutDirectory = folder,
            EntryNames = "[name]-[hash]",
            OutExtension = Path.GetExtension(options.OutFile) is { Length: > 1 } extension ? extension : options.OutExtension,
            GlobalName = null,
            Metafile = null,
            Site = state.Settings.Site,
        };
        List<OutputFile> outputs = Build(own, worker);
        if (_circular.Contains(key))
            outputs = Build(own with { OutFile = fixedPath, OutDirectory = null }, worker);
        Outputs.AddRange(
            outputs.Select(output =>
                output.Kind == OutputKind.Entry ? new OutputFile(output.Path, OutputKind.Asset, output.Pieces) : output
            )
        );
        return _paths[key] = outputs.FirstOrDefault()?.Path;
    }

    private List<OutputFile> Build(BuildOptions own, Resource worker)
    {
        Runs.Add(startRun(own, state.OfWorker(worker.SourcePath, worker.Kind == RequestKind.ModuleWorker)));
        return Runs[^1].Run();
    }
}
