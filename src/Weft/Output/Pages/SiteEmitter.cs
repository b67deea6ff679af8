using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Graph;
using Weft.Linking;
using Weft.Styles;

namespace Weft.Pages;

/// <summary>The steps that a web site adds to a build.</summary>
internal sealed class SiteEmitter(BuildOptions options, ModuleGraph graph, FileSystem files, DiagnosticLog log)
{
    private readonly PublicFiles _public = new(options, graph.Settings, files, log);

    /// <summary>The build's links, once their chunks have paths.</summary>
    public List<Link> Links { get; } = [];

    public IEnumerable<string> Inputs => _public.Inputs;

    public IEnumerable<string> InputFolders => _public.InputFolders;

    /// <summary>Gives null for a build that needs none of them.</summary>
    public static SiteEmitter? For(BuildOptions options, ModuleGraph graph, FileSystem files, DiagnosticLog log) =>
        graph.Settings.Site.HasFiles ? new SiteEmitter(options, graph, files, log) : null;

    /// <summary>It adds to the copies and the stylesheets.</summary>
    public List<OutputFile> EmitPages(ChunkPaths paths, ResourceEmitter resources, StyleEmitter styles)
    {
        var emitter = new PageEmitter(graph, paths, resources, styles);
        emitter.Emit(Links.FirstOrDefault());
        return emitter.Pages.ConvertAll(page => page.File);
    }

    /// <summary>Adds what must know all other outputs.</summary>
    public void Finish(List<OutputFile> outputs, ChunkPaths paths) => outputs.AddRange(_public.Copy(paths.Folder!, outputs));
}
