namespace Weft.Html;

/// <summary>
/// Knows whether a tag is inside SVG or MathML: https://html.spec.whatwg.org/multipage/parsing.html#parsing-main-inforeign
/// </summary>
internal sealed class ForeignContent
{
    /// <summary>Browsers stop nesting here too. It bounds the search that an end tag makes.</summary>
    private const int Deepest = 512;

    private const string Breakouts =
        " b big blockquote body br center code dd div dl dt em embed h1 h2 h3 h4 h5 h6 head hr i img li listing menu meta nobr ol p pre"
        + " ruby s small span strong strike sub sup table tt u ul var ";

    private const string NeverOpen =
        " area base basefont bgsound body br col embed frame head hr html iframe image img input keygen link meta noembed noframes"
        + " noscript param script source style textarea title track wbr xmp ";

    private enum Language
    {
        Html,
        Svg,
        MathMl,
    }

    /// <summary><paramref name="HoldsHtml"/> is set for a foreign element whose children are HTML again.</summary>
    private readonly record struct Element(string Name, Language Language, bool HoldsHtml);

    private readonly List<Element> _open = [];

    public bool AllowsCData => IsInside;

    private bool IsInside => _open is [.., { Language: not Language.Html, HoldsHtml: false }];

    /// <summary>Takes a start tag, and says whether its element is foreign.</summary>
    public bool Open(HtmlTag tag)
    {
        if (IsInside && (IsAmong(Breakouts, tag.Name) || IsStyledFont(tag)))
            Leave();
        Language language =
            IsInside && !(tag.Name == "svg" && _open[^1].Name == "annotation-xml") ? _open[^1].Language
            : tag.Name == "svg" ? Language.Svg
            : tag.Name == "math" ? Language.MathMl
            : Language.Html;
        bool staysOpen = language == Language.Html ? !IsAmong(NeverOpen, tag.Name) : !tag.ClosesItself;
        if (staysOpen && _open.Count == Deepest)
            _open.RemoveAt(0);
        if (staysOpen)
            _open.Add(new Element(tag.Name, language, HoldsHtml(tag, language)));
        return language != Language.Html;
    }

    /// <summary>The end of an HTML element also ends any foreign ones that were left open in it, but never from inside their HTML.</summary>
    public void Close(HtmlTag tag)
    {
        if (tag.Name is "p" or "br")
            Leave();
        bool metHtml = false,
            isShielded = false;
        for (int i = _open.Count - 1; i >= 0; i--)
        {
            (string name, Language language, bool holdsHtml) = _open[i];
            metHtml |= language == Language.Html;
            isShielded |= holdsHtml || (language == Language.MathMl && name == "annotation-xml");
            if (metHtml && isShielded && tag.Name != "template")
                return;
            if (name == tag.Name && metHtml == (language == Language.Html))
            {
                _open.RemoveRange(i, _open.Count - i);
                return;
            }
        }
    }

    private static bool IsAmong(string names, string name) => names.Contains($" {name} ", StringComparison.Ordinal);

    private static bool IsStyledFont(HtmlTag tag) => tag.Name == "font" && (tag["color"] ?? tag["face"] ?? tag["size"]) is not null;

    private static bool HoldsHtml(HtmlTag tag, Language language) =>
        (language, tag.Name) switch
        {
            (Language.Svg, "foreignobject" or "desc" or "title") or (Language.MathMl, "mi" or "mo" or "mn" or "ms" or "mtext") => true,
            (Language.MathMl, "annotation-xml") => tag["encoding"]?.Value.ToLowerInvariant() is "text/html" or "application/xhtml+xml",
            _ => false,
        };

    private void Leave()
    {
        while (IsInside)
            _open.RemoveAt(_open.Count - 1);
    }
}
