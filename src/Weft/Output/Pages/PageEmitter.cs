using System.Text;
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
    private readonly Site _site = graph.Settings.Site;

    public List<EmittedPage> Pages { get; } = [];

    /// <summary>What is linked for a graph: its entries, with each page's scripts in place of the page.</summary>
    public static IReadOnlyList<Module> EntriesOf(ModuleGraph graph) =>
        [.. graph.Entries.SelectMany(entry => entry.IsPage ? ScriptsOf(graph, entry).Where(script => script.IsCode) : [entry]).Distinct()];

    /// <summary>The link is null if no page has a script.</summary>
    public void Emit(Link? link)
    {
        List<Module> pages = [.. graph.Entries.Where(entry => entry.IsPage)];
        if (pages.Count == 0)
            return;
        string root = Site.CommonFolderOf(pages.ConvertAll(page => page.Path));
        foreach (Module page in pages)
            Pages.Add(Emit(page, Path.Join(paths.Folder, Path.GetRelativePath(root, page.Path)), link));
    }

    private static IEnumerable<(PageReference Reference, Module Target)> TargetsOf(ModuleGraph graph, Module page) =>
        from each in graph.Settings.Pages[page.Path].References.Zip(page.Edges)
        where each.Second.Target is not null
        select (each.First, each.Second.Target);

    private static bool IsScript(PageReference reference) => reference.Kind is ReferenceKind.Script or ReferenceKind.InlineScript;

    private static IEnumerable<Module> ScriptsOf(ModuleGraph graph, Module page) =>
        TargetsOf(graph, page).Where(each => IsScript(each.Reference)).Select(each => each.Target);

    private EmittedPage Emit(Module module, string path, Link? link)
    {
        Page page = graph.Settings.Pages[module.Path];
        var editor = new PageEditor(page);
        string folder = Path.GetDirectoryName(path)!;
        string UrlOf(string output) =>
            _site.UrlOf(Path.GetRelativePath(paths.Folder!, output), Path.GetRelativePath(paths.Folder!, folder));
        (List<Chunk> scripts, List<string> stylesheets) = ([], []);
        (HashSet<Chunk> fetched, List<Module> imported) = ([], []);
        foreach ((PageReference reference, Module target) in TargetsOf(graph, module))
        {
            if (target.Content == QueryKinds.Public)
            {
                editor.SetUrl(reference, UrlOf(Path.Join(paths.Folder, SiteFiles.PublicPathIn(target.Suffix))) + reference.Suffix);
            }
            else if (IsScript(reference) && target.IsCode)
            {
                Chunk chunk = link!.Chunks.Find(each => each.Entry?.Module == target)!;
                foreach (Chunk needed in chunk.WithImports(fetched).Skip(1))
                    editor.Insert(reference.Tag.Start, PageEditor.Link("modulepreload", UrlOf(paths.PathOf(needed)!)));
                editor.SetUrlOfOutput(reference, UrlOf(paths.PathOf(chunk)!));
                scripts.Add(chunk);
                imported.AddRange(Stylesheets.Of(link, chunk.Entry!).Select(sheet => sheet.Module!));
            }
            else if (reference.Kind == ReferenceKind.Stylesheet)
            {
                stylesheets.Add(styles.AddHashed([target], Path.GetFileNameWithoutExtension(target.Path)));
                editor.SetUrlOfOutput(reference, UrlOf(stylesheets[^1]));
            }
            else if (reference.Kind == ReferenceKind.InlineStyle)
            {
                // Any other keeps its bytes.
                if (target.Edges.Length > 0 || graph.Settings.Minify.HasFlag(Minification.Whitespace))
                    editor.SetStyle(reference, WithoutCharset(styles.Join([target], folder).Text));
            }
            else if (reference.Kind == ReferenceKind.Asset)
            {
                if (resources.Copy(target.Path) is { } copy)
                    editor.SetUrl(reference, UrlOf(copy) + reference.Suffix);
            }
            else
            {
                // A preloaded module is in some chunk now, and a stylesheet that is run as a script is as good as imported.
                editor.Remove(reference.Tag);
                imported.AddRange(target.IsStylesheet ? [target] : []);
            }
        }
        if (imported.Count > 0)
        {
            stylesheets.Add(styles.AddHashed(imported.Distinct(), Path.GetFileNameWithoutExtension(path)));
            editor.Insert(page.HeadEnd, PageEditor.Link("stylesheet", UrlOf(stylesheets[^1])));
        }
        return new EmittedPage(module, new OutputFile(path, OutputKind.Page, [editor.ToArray()]), scripts, stylesheets);
    }

    private static string WithoutCharset(ReadOnlySpan<byte> css) =>
        Encoding.UTF8.GetString(css.StartsWith("@charset "u8) ? css[(css.IndexOf((byte)';') + 1)..] : css).Trim('\n');
}
