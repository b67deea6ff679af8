namespace Weft.Html;

internal enum ReferenceKind
{
    /// <summary><c>&lt;script type="module" src&gt;</c>.</summary>
    Script,
    InlineScript,

    /// <summary>A link to a stylesheet, or one that preloads it.</summary>
    Stylesheet,
    InlineStyle,

    /// <summary><c>&lt;link rel="modulepreload"&gt;</c>.</summary>
    ModulePreload,

    /// <summary>A file that is used as it is: an image, an icon, a classic script.</summary>
    Asset,
}

/// <summary>Something of the project's that a page uses, and where the page says so.</summary>
internal sealed record PageReference(ReferenceKind Kind, HtmlTag Tag)
{
    /// <summary>What holds the URL; null if the content is inline.</summary>
    public HtmlAttribute? Attribute { get; init; }

    /// <summary>The URL's place in the attribute's value, which may hold several.</summary>
    public Range Place { get; init; }

    /// <summary>The URL as a browser reads it, which drops line ends and takes a backslash for a slash.</summary>
    public string Url => Attribute is null ? "" : string.Concat(Attribute.Value[Place].Split('\t', '\n', '\r')).Replace('\\', '/');

    /// <summary>The URL's <c>?query#fragment</c>, or nothing.</summary>
    public string Suffix => Url[Text.Urls.WithoutSuffix(Url).Length..];

    /// <summary>The range of the page to point at in a message.</summary>
    public (int Start, int End) Span => Attribute is null ? (Tag.Start, Tag.End) : (Attribute.ValueStart, Attribute.ValueEnd);
}
