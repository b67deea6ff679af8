using System.Text;
using Weft.Analysis;
using Weft.Diagnostics;
using Weft.Files;
using Weft.Linking;
using Weft.Reports;
using Weft.Threading;

namespace Weft;

/// <summary>A program's modules, the order in which they run, and what is wrong with it.</summary>
public sealed class GraphResult
{
    private readonly GraphModel _graph;
    private readonly Link? _link;

    internal GraphResult(CheckResult findings, GraphModel graph, Link? link) => (Findings, _graph, _link) = (findings, graph, link);

    /// <summary>What <see cref="Inspector.Check"/> would report.</summary>
    public CheckResult Findings { get; }

    /// <summary>
    /// The modules in the order in which they start, with those that are only loaded on demand last. There are none if some file cannot be
    /// read or parsed.
    /// </summary>
    public IReadOnlyList<GraphModule> Modules => _graph.Modules;

    /// <summary>The longest run of modules whose top-level awaits end one after another, the first to finish first.</summary>
    public IReadOnlyList<GraphModule> LongestAwaitChain => _graph.LongestAwaitChain;

    /// <summary>Makes the program's outputs in memory, for the page to show their sizes.</summary>
    internal Func<BuildResult>? Build { get; set; }

    private string WorkingDirectory => _link?.Settings.WorkingDirectory ?? Environment.CurrentDirectory;

    /// <summary>A shortest chain of imports from an entry to a module; null if there is no such module.</summary>
    /// <param name="file">A path, the end of one, a package's name, or an external's specifier.</param>
    public IReadOnlyList<GraphEdge>? Why(string file)
    {
        ArgumentException.ThrowIfNullOrEmpty(file);
        string path = Path.GetFullPath(file, WorkingDirectory),
            tail = $"/{file.Replace('\\', '/')}";
        Predicate<GraphModule>[] readings =
        [
            module => module.Path == path || module.Name == file,
            module => $"/{module.Name}".EndsWith(tail, StringComparison.Ordinal),
            module => $"/{module.Name}".Contains($"/node_modules{tail}/", StringComparison.Ordinal),
        ];
        return readings
            .Select(reading => _graph.Modules.FindAll(reading).Select(ChainTo).MinBy(chain => chain.Count))
            .FirstOrDefault(chain => chain is not null);
    }

    /// <summary>
    /// The steps from an export of the entry, through its re-exports, to the declaration. A name that the entry lacks is looked for in
    /// every module.
    /// </summary>
    public IReadOnlyList<DiagnosticNote> Where(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (_link is null)
            return [];
        // A worker has the stack for a long chain.
        lock (_link)
            return Workers.Run(1, _ => new ExportTrail(_link).Follow(_link.Settings.Names.Intern(name)), default);
    }

    /// <summary>The graph and the findings as JSON.</summary>
    public string ToJson() => JsonReport.Write(json => json.WriteObject(null, () =>
            {
                json.WriteGraphFields(_graph);
                json.WriteFindings("findings", Findings.Diagnostics, Findings.Display);
            }));

    /// <summary>The graph in Graphviz's language.</summary>
    public string ToDot() => DotReport.Write(_graph);

    /// <summary>One page that needs no network, with the graph, a stepper, a treemap of sizes, search and the findings.</summary>
    /// <param name="timeline">A measured start-up to show too, with its critical path.</param>
    public string ToHtml(IReadOnlyList<ModuleTiming>? timeline = null) =>
        HtmlReport.Write(
            _graph,
            Findings.Diagnostics,
            timeline ?? [],
            Findings.Display,
            BundlePageScript(),
            Build?.Invoke().Outputs.FirstOrDefault(output => output.Kind == OutputKind.Metafile)
        );

    /// <summary>
    /// Writes the page of <see cref="ToHtml"/>. An earlier file is replaced atomically, unless it is a module of the program.
    /// </summary>
    /// <returns>What went wrong; nothing if it was written.</returns>
    public IReadOnlyList<Diagnostic> WriteHtml(string path, IReadOnlyList<ModuleTiming>? timeline = null)
    {
        var log = new DiagnosticLog();
        OutputFile[] page = [new(Path.GetFullPath(path, WorkingDirectory), OutputKind.Asset, [Encoding.UTF8.GetBytes(ToHtml(timeline))])];
        if (_link is not null)
            SharedSettings.CheckOutputs(page, Modules.Select(module => module.Path), _link.Settings, log);
        return log.HasErrors ? log.ToSortedList() : OutputWriter.Write(page);
    }

    private static List<GraphEdge> ChainTo(GraphModule module)
    {
        List<GraphEdge> chain = [];
        for (GraphEdge? edge = module.ReachedBy; edge is not null; edge = edge.Importer.ReachedBy)
            chain.Add(edge);
        chain.Reverse();
        return chain;
    }

    private static string BundlePageScript()
    {
        string folder = Path.GetFullPath("/page");
        var files = new MemoryFileSystem();
        foreach ((string name, string text) in HtmlReport.Modules())
            files.Set(Path.Join(folder, name), text);
        return Bundler
            .Build(
                new BuildOptions
                {
                    Entries = ["main.js"],
                    WorkingDirectory = folder,
                    FileSystem = files,
                    Format = OutputFormat.Iife,
                    Minify = Minification.All,
                }
            )
            .Outputs[0]
            .ToText();
    }
}
