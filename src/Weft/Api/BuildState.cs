using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Graph;
using Weft.Plugins;
using Weft.Resolution;
using Weft.Watching;

namespace Weft;

/// <summary>What builds with the same options can share. A single build has one of its own, with no caches.</summary>
internal sealed class BuildState(FileSystem files, bool isReused)
{
    private readonly Dictionary<(string Entry, OutputFormat Format), BuildState> _workers = [];

    public FileSystem Files => files;

    /// <summary>Kept for its table of names, which compiled files belong to.</summary>
    public CompileSettings? Settings { get; set; }

    /// <summary>Right for as long as no name has come or gone and no configuration has changed.</summary>
    public (Resolver Resolver, EdgeResolver? Edges, DiagnosticLog Log)? Resolution { get; set; }

    public CompiledFiles? Compiled { get; private set; } = isReused ? new CompiledFiles() : null;

    public PrintCache? Printed { get; } = isReused ? new PrintCache() : null;

    public bool IsReused => isReused;
    public LastLink? Linked { get; set; }

    /// <summary>How many builds have needed no link of their own.</summary>
    public int ResumedCount { get; set; }
    public PluginDriver? Plugins { get; private set; }

    /// <inheritdoc cref="PluginDriver.Leader"/>
    public BuildState? Leader { get; init; }

    public OpenPages? Pages { get; set; }

    private bool IsOfWorker { get; init; }

    public PluginDriver? PluginsFor(GraphOptions options, CompileSettings settings) =>
        Plugins ??=
            options.Plugins.Count == 0
                ? null
                : new PluginDriver(options, settings, files, Leader?.Plugins)
                {
                    IsReused = isReused,
                    Pages = Pages,
                    IsNested = IsOfWorker || Leader is not null,
                };

    public BuildState OfWorker(string entry, OutputFormat format) =>
        _workers.TryGetValue((entry, format), out BuildState? known)
            ? known
            : _workers[(entry, format)] = new BuildState(files, isReused) { IsOfWorker = true };

    /// <summary>Forgets what a change may have made wrong. An edit of a module's own text leaves resolution right.</summary>
    public void Forget(List<string> edited, bool affectsNames)
    {
        ForgetInWorkers(edited, affectsNames);
        Plugins?.NoteChanges(edited);
        Linked?.Edited.UnionWith(edited);
        if (
            !affectsNames
            && edited.TrueForAll(path => Path.GetExtension(path) is var extension && (extension == ".css" || FileFacts.IsCode(extension)))
        )
        {
            return;
        }

        Resolution = null;
        Compiled?.DropMapped();
    }

    public void ForgetInWorkers(List<string> edited, bool affectsNames)
    {
        foreach (BuildState worker in _workers.Values)
            worker.Forget(edited, affectsNames);
    }

    /// <summary>A target from the project's browserslist queries may have changed since the last build.</summary>
    public void ForgetOtherTarget(BuildOptions options)
    {
        if (
            Settings?.Target is not { ConsultedFiles.Count: > 0 } last
            || last.IsSameAs(SharedSettings.TargetOf(options, new DiagnosticLog()))
        )
            return;
        (Settings, Resolution) = (null, null);
        ForgetCompiled();
    }

    public void ForgetCompiled() => Compiled = isReused ? new CompiledFiles() : null;
}
