using Weft.Content;
using Weft.Emitting;
using Weft.Graph;
using Weft.Html;
using Weft.Linking;
using Weft.Resolution;
using Weft.Styles;

namespace Weft.Pages;

/// <summary>A page in the output, with the files that it loads at once.</summary>
internal sealed record EmittedPage(Module Module, OutputFile File, List<Chunk> Scripts, List<string> Stylesheets);

/// <summary>
/// Writes pages with the URLs of their outputs. Each module script is an entry of its own and keeps its tag, so the browser runs it when
/// it would have run the source: after one that throws, beside one that awaits, and between deferred classic scripts.
/// </summary>
internal sealed class PageEmitter(ModuleGraph graph, ChunkPaths paths, ResourceEmitter resources, StyleEmitter styles)
{
    /// <summary>One page while it is being written.</summary>
    private sealed record Draft(string Folder, PageEditor Editor)
    {
        public List<Chunk> Scripts { get; } = [];

        public List<string> Stylesheets { get; } = [];

        public HashSet<Chunk> Fetched { get; } = [];

        /// <summary>The stylesheets that its scripts import.</summary>
        public List<Module> Imported { get; } = [];
    }

    /// <summary>What is linked for a graph: its entries, with each page's scripts in place of the page.</summary>
    public static IReadOnlyList<Module> EntriesOf(ModuleGraph graph) =>
        [.. graph.Entries.SelectMany(entry => entry.IsPage ? ScriptsOf(graph, entry) : [entry]).Distinct()];

    /// <summary>The site's root with links followed, as they are in the paths of modules; null if it has no pages.</summary>
    public static string? RootOf(ModuleGraph graph) =>
        graph.Entries.Where(entry => entry.IsPage).ToList() is { Count: > 0 } pages ? ChunkPaths.CommonFolderOf(pages) : null;

    /// <summary>The link is null if there is no script.</summary>
    public List<EmittedPage> Emit(Link? link)
    {
        string? root = RootOf(graph);
        return
        [
            .. from page in graph.Entries
            where page.IsPage
            select Emit(page, Path.Join(paths.Folder, Path.GetRelativePath(root!, page.Path)), link),
        ];
    }

    private static IEnumerable<(PageReference Reference, Module Target)> TargetsOf(ModuleGraph graph, Module page) =>
        from each in graph.Settings.Pages[page.Path].References.Zip(page.Edges)
        where each.Second.Target is not null
        select (each.First, each.Second.Target);

    private static bool RunsCode(PageReference reference, Module target) =>
        reference.Kind is ReferenceKind.Script or ReferenceKind.InlineScript && target.IsCode;

    private static IEnumerable<Module> ScriptsOf(ModuleGraph graph, Module page) =>
        TargetsOf(graph, page).Where(each => RunsCode(each.Reference, each.Target)).Select(each => each.Target);

    private EmittedPage Emit(Module module, string path, Link? link)
    {
        Page page = graph.Settings.Pages[module.Path];
        var draft = new Draft(Path.GetDirectoryName(path)!, new PageEditor(page));
        foreach ((PageReference reference, Module target) in TargetsOf(graph, module))
        {
            if (RunsCode(reference, target))
                PointAtChunk(draft, reference, link!, target);
            else if (target.Content == QueryKinds.Public)
                PointAtCopy(draft, reference, Path.Join(paths.Folder, SiteFiles.PublicPathIn(target.Suffix)));
            else
                PointAtOutput(draft, reference, target);
        }
        if (draft.Imported.Count > 0)
        {
            draft.Stylesheets.Add(styles.AddHashed(draft.Imported.Distinct(), Path.GetFileNameWithoutExtension(path)));
            draft.Editor.Insert(page.HeadEnd, PageEditor.Link("stylesheet", UrlOf(draft, draft.Stylesheets[^1])));
        }
        return new EmittedPage(module, new OutputFile(path, OutputKind.Page, [draft.Editor.ToArray()]), draft.Scripts, draft.Stylesheets);
    }

    /// <summary>The preloads stand just before the script, which is sure to be after any import map that it needs.</summary>
    private void PointAtChunk(Draft draft, PageReference reference, Link link, Module script)
    {
        Chunk chunk = link.Chunks.Find(each => each.Entry?.Module == script)!;
        foreach (Chunk needed in chunk.WithImports(draft.Fetched).Skip(1))
            draft.Editor.Insert(reference.Tag.Start, PageEditor.Link("modulepreload", UrlOf(draft, paths.PathOf(needed)!)));
        draft.Editor.SetUrlOfOutput(reference, UrlOf(draft, paths.PathOf(chunk)!));
        draft.Scripts.Add(chunk);
        draft.Imported.AddRange(Stylesheets.Of(link, chunk.Entry!).Select(sheet => sheet.Module!));
    }

    private void PointAtOutput(Draft draft, PageReference reference, Module target)
    {
        switch (reference.Kind)
        {
            case ReferenceKind.Asset:
                PointAtCopy(draft, reference, resources.Copy(target.Path));
                break;
            case ReferenceKind.Stylesheet:
                draft.Stylesheets.Add(styles.AddHashed(ComposedSheets.With(target), Path.GetFileNameWithoutExtension(target.Path)));
                draft.Editor.SetUrlOfOutput(reference, UrlOf(draft, draft.Stylesheets[^1]));
                break;
            case ReferenceKind.InlineStyle:
                // One that needs nothing done keeps its bytes.
                if (target.Edges.Length > 0 || graph.Settings.Minify.HasFlag(Minification.Whitespace))
                    draft.Editor.SetStyle(reference, styles.Join([target], draft.Folder).ToInlineText());
                break;
            default:
                // A preloaded module is in some chunk now, and a stylesheet that is run as a script is as good as imported.
                draft.Editor.Remove(reference.Tag);
                draft.Imported.AddRange(target.IsStylesheet ? [target] : []);
                break;
        }
    }

    private void PointAtCopy(Draft draft, PageReference reference, string? copy)
    {
        if (copy is not null)
            draft.Editor.SetUrl(reference, UrlOf(draft, copy) + reference.Suffix);
    }

    private string UrlOf(Draft draft, string output) =>
        graph.Settings.Site.UrlOf(Path.GetRelativePath(paths.Folder!, output), Path.GetRelativePath(paths.Folder!, draft.Folder));
}
