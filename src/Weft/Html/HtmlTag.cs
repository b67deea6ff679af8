namespace Weft.Html;

/// <summary>
/// An attribute and its place. The value's range leaves out its quotes, and is empty at the end of the name if it has none.
/// </summary>
internal sealed record HtmlAttribute(string Name, int Start, int End, int ValueStart, int ValueEnd)
{
    /// <summary>With character references decoded.</summary>
    public required string Value { get; init; }
}

/// <summary>A start or end tag, with its name in lower case. All places are byte offsets into the page.</summary>
internal sealed class HtmlTag(string name, int start, bool isEnd)
{
    public string Name => name;

    public int Start => start;

    public bool IsEnd => isEnd;

    /// <summary>Just after its <c>&gt;</c>.</summary>
    public int End { get; set; }

    /// <summary>As they are written. Of two with one name, only the first counts.</summary>
    public List<HtmlAttribute> Attributes { get; } = [];

    public bool ClosesItself { get; set; }

    /// <summary>Whether it is an element of SVG or MathML, where <c>script</c>, <c>style</c> and <c>title</c> hold markup.</summary>
    public bool IsForeign { get; set; }

    /// <summary>Whether it is inside <c>noscript</c>, and so only counts where scripts are off.</summary>
    public bool IsInNoScript { get; set; }

    /// <summary>For an element that holds only text, where that text ends. It starts at <see cref="End"/>.</summary>
    public int? TextEnd { get; set; }

    /// <summary>Whether the page ends inside its text.</summary>
    public bool IsUnfinished { get; set; }

    /// <summary>Just after the end tag of an element that holds only text; for any other, <see cref="End"/>.</summary>
    public int ElementEnd { get; set; }

    public HtmlAttribute? this[string attribute] => Attributes.Find(each => each.Name == attribute);
}
