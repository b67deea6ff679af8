using Weft.Text;

namespace Weft.Html;

/// <summary>What a page refers to, and where. It knows nothing of files or outputs: <see cref="PageEditor"/> puts new URLs in.</summary>
internal sealed class Page
{
    public Page(SourceText source)
    {
        HtmlScanner scanned = HtmlScanner.Scan(source);
        (Source, Tags) = (source, scanned.Tags);
        HeadEnd = FindHeadEnd(scanned.Texts, scanned.DoctypeEnd);
        foreach (HtmlTag tag in Tags.Where(tag => !tag.IsEnd && (tag["weft-ignore"] ?? tag["vite-ignore"]) is null))
            Read(tag);
    }

    public SourceText Source { get; }

    public List<HtmlTag> Tags { get; }

    /// <summary>In the page's order. URLs of other sites are left out.</summary>
    public List<PageReference> References { get; } = [];

    public List<HtmlTag> ImportMaps { get; } = [];

    /// <summary>Where a tag becomes the last child of <c>head</c>, whether or not the page writes that element out.</summary>
    public int HeadEnd { get; }

    /// <summary>Whether its file starts with a byte-order mark, which overrules every other word on its encoding.</summary>
    public bool HasByteOrderMark { get; init; }

    /// <summary>The files besides its own that its text was made from.</summary>
    public IReadOnlyList<string> OtherFiles { get; init; } = [];

    /// <summary>The text of a script or a style, after as much white space as puts it on the line and column that it has here.</summary>
    public SourceText TextOf(HtmlTag tag)
    {
        var text = new ByteBuffer();
        int line = Source.LineOf(tag.End);
        text.Append(System.Text.Encoding.ASCII.GetBytes(new string('\n', line)));
        text.Append(
            System.Text.Encoding.ASCII.GetBytes(new string(' ', Lines.Utf16Length(Source.Slice(Source.LineStarts[line], tag.End))))
        );
        text.Append(Source.Slice(tag.End, tag.TextEnd!.Value));
        return SourceText.Decode(Source.Path, text.Span);
    }

    private static string WordOf(HtmlAttribute? attribute) => attribute?.Value.Trim().ToLowerInvariant() ?? "";

    private static bool StaysInHead(HtmlTag tag) =>
        tag.IsEnd
            ? tag.Name is not ("head" or "body" or "html" or "br")
            : tag.Name
                is "html"
                    or "head"
                    or "base"
                    or "basefont"
                    or "bgsound"
                    or "link"
                    or "meta"
                    or "title"
                    or "noscript"
                    or "noframes"
                    or "style"
                    or "script"
                    or "template";

    private int FindHeadEnd(List<int> texts, int end)
    {
        int templates = 0;
        int TextAfterEnd() => texts.FirstOrDefault(text => text >= end, int.MaxValue);
        foreach (HtmlTag tag in Tags.Where(tag => !tag.IsInNoScript))
        {
            if (templates == 0 && (TextAfterEnd() < tag.Start || !StaysInHead(tag)))
                return Math.Min(TextAfterEnd(), tag.Start);
            if (tag is { Name: "template", IsForeign: false })
                templates = Math.Max(0, templates + (tag.IsEnd ? -1 : 1));
            if (templates == 0 && !tag.IsUnfinished)
                end = tag.ElementEnd;
        }
        // What follows may be a comment or an element that never ends.
        return end;
    }

    private void Read(HtmlTag tag)
    {
        switch (tag.Name)
        {
            case "script" when !tag.IsForeign:
                ReadScript(tag);
                break;
            case "style" when !tag.IsForeign && WordOf(tag["type"]) is "" or "text/css" && HasText(tag):
                References.Add(new PageReference(ReferenceKind.InlineStyle, tag));
                break;
            case "link":
                ReadLink(tag);
                break;
            case "img" or "source":
                Add(ReferenceKind.Asset, tag, "src");
                AddEach(tag, "srcset", AttributeUrls.InSourceSet);
                break;
            case "audio" or "video" or "track" or "embed" or "input":
                Add(ReferenceKind.Asset, tag, "src");
                Add(ReferenceKind.Asset, tag, "poster");
                break;
            case "object":
                Add(ReferenceKind.Asset, tag, "data");
                break;
            case "image" or "use" or "feimage" or "script":
                Add(ReferenceKind.Asset, tag, "href");
                Add(ReferenceKind.Asset, tag, "xlink:href");
                break;
            case "meta" when NamesFile(WordOf(tag["property"])) || NamesFile(WordOf(tag["name"])):
                Add(ReferenceKind.Asset, tag, "content");
                break;
        }
        AddEach(tag, "style", AttributeUrls.InStyle);
    }

    private static bool NamesFile(string metadata) =>
        metadata.Split(':') is ["og", "image" or "audio" or "video", .. [] or ["url" or "secure_url"]] or ["twitter", "image"]
        || metadata is "msapplication-tileimage" or "msapplication-config"
        || (metadata.StartsWith("msapplication-", StringComparison.Ordinal) && metadata.EndsWith("logo", StringComparison.Ordinal));

    private bool HasText(HtmlTag tag) => Source.Slice(tag.End, tag.TextEnd!.Value).ContainsAnyExcept(HtmlScanner.Spaces);

    private void ReadScript(HtmlTag tag)
    {
        // A script that the page ends in never runs.
        if (tag.IsInNoScript || tag.IsUnfinished)
            return;
        string type = WordOf(tag["type"]);
        if (tag["src"] is not null)
            Add(type == "module" ? ReferenceKind.Script : ReferenceKind.Asset, tag, "src");
        else if (type == "module" && HasText(tag))
            References.Add(new PageReference(ReferenceKind.InlineScript, tag));
        else if (type == "importmap" && HasText(tag))
            ImportMaps.Add(tag);
    }

    private void ReadLink(HtmlTag tag)
    {
        string[] relations = WordOf(tag["rel"]).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (relations.Contains("stylesheet") || (relations is ["preload" or "prefetch"] && WordOf(tag["as"]) == "style"))
            Add(ReferenceKind.Stylesheet, tag, "href");
        else if (relations.Contains("modulepreload"))
            Add(ReferenceKind.ModulePreload, tag, "href");
        else if (relations is not ["canonical" or "next" or "prev" or "preconnect" or "dns-prefetch"])
            Add(ReferenceKind.Asset, tag, "href");
        AddEach(tag, "imagesrcset", AttributeUrls.InSourceSet);
    }

    private void Add(ReferenceKind kind, HtmlTag tag, string name)
    {
        if (tag[name] is { } attribute)
            AddIfLocal(new PageReference(kind, tag) { Attribute = attribute, Place = AttributeUrls.Whole(attribute.Value) });
    }

    private void AddEach(HtmlTag tag, string name, Func<string, IEnumerable<Range>> find)
    {
        foreach (Range place in tag[name] is { } attribute ? find(attribute.Value) : [])
            AddIfLocal(new PageReference(ReferenceKind.Asset, tag) { Attribute = tag[name], Place = place });
    }

    private void AddIfLocal(PageReference reference)
    {
        string path = Urls.WithoutSuffix(reference.Url);
        bool isLocal = path is ['/', not '/', ..] || !Urls.IsAbsolute(path);
        // A URL with no extension is more likely a route than a file, and another page is an entry of its own.
        if (isLocal && (reference.Kind == ReferenceKind.Script || (Path.HasExtension(path) && !Site.IsPage(path))))
            References.Add(reference);
    }
}
