using System.Text;
using Weft.Text;

namespace Weft.Html;

/// <summary>Splices changes into a page. Every other byte stays as its author wrote it.</summary>
internal sealed class PageEditor(Page page)
{
    private readonly List<(int Start, int End, byte[] Text)> _edits = [];
    private readonly Dictionary<HtmlAttribute, List<(Range Place, string Url)>> _urls = [];

    public static string Link(string relation, string url) => $"<link rel=\"{relation}\" href=\"{CharacterReferences.Escape(url)}\">";

    /// <summary>Points a reference at a URL. An inline script gets it as its <c>src</c>, in place of its text.</summary>
    public void SetUrl(PageReference reference, string url)
    {
        HtmlTag tag = reference.Tag;
        if (reference.Attribute is not { } attribute)
        {
            Replace(tag.Start + "<script".Length, tag.Start + "<script".Length, $" src=\"{CharacterReferences.Escape(url)}\"");
            Replace(tag.End, tag.TextEnd!.Value, "");
        }
        else if (url != reference.Url)
        {
            _urls.TryAdd(attribute, []);
            _urls[attribute].Add((reference.Place, url));
        }
    }

    /// <summary>The same for a script or a stylesheet that was compiled, which the hash of its source no longer fits.</summary>
    public void SetUrlOfOutput(PageReference reference, string url)
    {
        SetUrl(reference, url);
        foreach (HtmlAttribute attribute in reference.Tag.Attributes.Where(attribute => attribute.Name == "integrity"))
            Replace(attribute.Start, attribute.End, "");
    }

    /// <summary>Replaces the text of a <c>style</c>. To CSS, <c>\/</c> is a slash.</summary>
    public void SetStyle(PageReference reference, string css) =>
        Replace(reference.Tag.End, reference.Tag.TextEnd!.Value, css.Replace("</style", @"<\/style", StringComparison.OrdinalIgnoreCase));

    public void Remove(HtmlTag tag) => Replace(tag.Start, tag.ElementEnd, "");

    /// <summary>Where the place starts a line, the markup gets a line of its own.</summary>
    public void Insert(int position, string markup)
    {
        ReadOnlySpan<byte> before = page.Source.Slice(0, position),
            upToIndent = before.TrimEnd(" \t"u8);
        string lineEnd = upToIndent.EndsWith("\r\n"u8) ? "\r\n" : "\n";
        Replace(
            position,
            position,
            upToIndent.EndsWith("\n"u8) ? markup + lineEnd + Encoding.UTF8.GetString(before[upToIndent.Length..]) : markup
        );
    }

    /// <summary>Puts markup in place of a range of bytes. A change inside a range that is replaced whole is dropped.</summary>
    public void Replace(int start, int end, string markup) => _edits.Add((start, end, Encoding.UTF8.GetBytes(markup)));

    public byte[] ToArray()
    {
        var text = new ByteBuffer();
        if (page.HasByteOrderMark)
            text.Append("\uFEFF"u8);
        int copied = 0;
        var edits = _edits.Concat(_urls.Select(each => Rewrite(each.Key, each.Value)));
        foreach ((int start, int end, byte[] markup) in edits.OrderBy(edit => edit.Start).ThenBy(edit => edit.End))
        {
            if (start < copied)
                continue;
            text.Append(page.Source.Slice(copied, start));
            text.Append(markup);
            copied = end;
        }
        text.Append(page.Source.Slice(copied, page.Source.Length));
        return text.ToArray();
    }

    private static (int Start, int End, byte[] Text) Rewrite(HtmlAttribute attribute, List<(Range Place, string Url)> urls)
    {
        string value = attribute.Value;
        foreach ((Range place, string url) in urls.OrderByDescending(each => each.Place.Start.Value))
            value = value[..place.Start] + url + value[place.End..];
        string escaped = CharacterReferences.Escape(value, isUnquoted: attribute.ValueEnd == attribute.End);
        return (attribute.ValueStart, attribute.ValueEnd, Encoding.UTF8.GetBytes(escaped));
    }
}
