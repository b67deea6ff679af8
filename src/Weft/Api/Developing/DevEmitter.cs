using System.Text;
using Weft.Binding;
using Weft.Content;
using Weft.Development;
using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Graph;
using Weft.Html;
using Weft.Resolution;
using Weft.Styles;

namespace Weft.Developing;

/// <summary>Makes what is served for one node: its record, or its page.</summary>
internal sealed class DevEmitter(DevGraph graph, DevAssets assets, DevUrls urls, DiagnosticLog log) : IRecordLinks
{
    /// <summary>The files besides the node's own that went into it.</summary>
    public List<string> FilesRead { get; } = [];

    public string IdOf(Module module) => graph[module].Id;

    public string IdOfHelpers(string file) => IdOf(graph.HelpersOf(file));

    /// <summary>As in a build, a script that would not run as a copy is bundled if it can be, though nothing says that it is ever run.</summary>
    public string? UrlOf(Module importer, ModuleRequest request, string path)
    {
        if (request is not { Kind: RequestKind.Asset, IsRead: false } || !importer.IsCode)
            return UrlOf(path, request.Kind);
        return
            NamedScript.Of(path, graph.Resolver, graph.Settings, assets.Files) is { RunsAsCopy: false } script
            && assets.Add(path, script.IsModule ? RequestKind.ModuleWorker : RequestKind.ClassicWorker, new DiagnosticLog(), FilesRead)
                is { } name
            ? urls.OfFile(name)
            : UrlOf(path, RequestKind.Asset);
    }

    public string ValueOf(Module sheet, bool wantsText) =>
        wantsText ? Join(sheet, ComposedSheets.With(sheet)).ToInlineText() : UrlOf(sheet, "whole", Join(sheet));

    public string? IdOfAccepted(Module importer, string specifier) =>
        graph.Resolver.Resolve(specifier, importer.Path, ImportKind.Static) is { Kind: ResolutionKind.File } found
            ? graph[importer].Uses.FirstOrDefault(used => (used.Module.Path, used.Module.Suffix) == (found.Path, found.Suffix))?.Id
            : null;

    public ModuleRecord RecordOf(DevNode node) =>
        node.Module.IsExternal
            ? ModuleRecord.OfExternal(node.Module, node.Id)
            : ModuleRecord.Of(node.Module, node.Code!, this) with
            {
                Css = node.Module.IsStylesheet ? CssOf(node.Module) : null,
            };

    /// <summary>Each script keeps its tag, as in a build. A page with none gets the client alone.</summary>
    public byte[] PageOf(Module module)
    {
        Page page = graph.Settings.Pages[module.Path];
        var editor = new PageEditor(page);
        bool hasScript = false;
        foreach ((PageReference reference, Edge edge) in page.References.Zip(module.Edges))
        {
            if (edge.Target is not { } target)
                continue;
            if (target.Content == QueryKinds.Public)
            {
                editor.SetUrl(reference, urls.Root + Text.Urls.EscapeAll(SiteFiles.PublicPathIn(target.Suffix)!) + reference.Suffix);
                continue;
            }
            hasScript |= reference.Kind is ReferenceKind.Script or ReferenceKind.InlineScript;
            Replace(editor, reference, target);
        }
        if (!hasScript)
            editor.Insert(page.HeadEnd, DevPages.ScriptTag(urls.OfEntry(null)));
        return editor.ToArray();
    }

    private void Replace(PageEditor editor, PageReference reference, Module target)
    {
        switch (reference.Kind)
        {
            case ReferenceKind.Script or ReferenceKind.InlineScript:
                editor.SetUrlOfOutput(reference, urls.OfEntry(IdOf(target)));
                break;
            case ReferenceKind.Stylesheet:
                editor.SetUrlOfOutput(reference, urls.OfFile(DevUrls.NameOfStylesheet(IdOf(target))));
                break;
            case ReferenceKind.InlineStyle when target.Edges.Length > 0:
                editor.SetStyle(reference, Join(target).ToInlineText());
                break;
            case ReferenceKind.Asset when UrlOf(target.Path, RequestKind.Asset) is { } url:
                editor.SetUrl(reference, url + reference.Suffix);
                break;
            case ReferenceKind.ModulePreload:
                editor.Remove(reference.Tag);
                break;
        }
    }

    private string? UrlOf(string path, RequestKind kind) => assets.Add(path, kind, log, FilesRead) is { } name ? urls.OfFile(name) : null;

    private string UrlOf(Module sheet, string part, JoinedCss css) =>
        urls.OfFile(assets.Add($"{IdOf(sheet)} {part}", [(Path.GetFileNameWithoutExtension(sheet.Path) + ".css", css.Text)]));

    private JoinedCss Join(Module sheet, List<Module>? sheets = null)
    {
        int parts = 0;
        var places = new StyleUrls(file => UrlOf(file, RequestKind.Asset) ?? "")
        {
            OfOther = url => graph.Settings.Site.UrlOfPublic(url, ".", assets.Files),
            OfPart = (part, _) => UrlOf(sheet, $"{++parts}", part),
        };
        return JoinedCss.Of(sheets ?? [sheet], graph.Settings, places, log);
    }

    private string CssOf(Module sheet) =>
        Encoding.UTF8.GetString(Join(sheet).ToFiles(null, SourceMapMode.Inline, graph.Settings.WorkingDirectory)[0].ToArray());
}
