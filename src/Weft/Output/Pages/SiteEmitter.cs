using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Files;
using Weft.Graph;
using Weft.Linking;
using Weft.Styles;

namespace Weft.Pages;

/// <summary>The steps that a web site adds to a build.</summary>
internal sealed class SiteEmitter(BuildOptions options, ModuleGraph graph, FileSystem files, DiagnosticLog log)
{
    private readonly PublicFiles _public = new(options, graph.Settings, files, log);
    private List<EmittedPage> _pages = [];

    /// <summary>The build's links, once their chunks have paths.</summary>
    public List<Link> Links { get; } = [];

    public IEnumerable<string> Inputs => _public.Inputs;

    public IEnumerable<string> InputFolders => _public.InputFolders;

    /// <summary>A site keeps one without being asked, since its hashed files pile up before anybody thinks of cleaning.</summary>
    public OutputLedger? Ledger =>
        options.Clean || graph.Settings.Site.Pages.Count > 0 ? new OutputLedger(FullPath(options.OutDirectory!), options.Clean) : null;

    /// <summary>Gives null for a build that needs none of them.</summary>
    public static SiteEmitter? For(BuildOptions options, ModuleGraph graph, FileSystem files, DiagnosticLog log) =>
        options.OutDirectory is not null && (graph.Settings.Site.HasFiles || options.Manifest is not null || options.Clean)
            ? new SiteEmitter(options, graph, files, log)
            : null;

    /// <summary>It adds to the copies and the stylesheets.</summary>
    public List<OutputFile> EmitPages(ChunkPaths paths, ResourceEmitter resources, StyleEmitter styles)
    {
        _pages = new PageEmitter(graph, paths, resources, styles).Emit(Links.FirstOrDefault());
        return _pages.ConvertAll(page => page.File);
    }

    /// <summary>Adds what must know all other outputs.</summary>
    public void Finish(List<OutputFile> outputs, ChunkPaths paths)
    {
        if (options.Manifest is { } manifest)
            outputs.Add(new Manifest(graph, paths, outputs).Make(FullPath(manifest), Links, _pages));
        if (graph.Settings.Site.HasFiles)
            outputs.AddRange(_public.Copy(paths.Folder!, outputs));
    }

    private string FullPath(string path) => Path.GetFullPath(path, graph.Settings.WorkingDirectory);
}
