using Weft.Text;

namespace Weft.Css;

internal enum StyleRequestKind : byte
{
    Import,
    Url,

    /// <summary>A string in <c>image-set()</c> or <c>url()</c>.</summary>
    UrlString,

    /// <summary>A URL in a custom property, which is relative to the stylesheet that uses the property. That may be another.</summary>
    UrlInVariable,
}

/// <summary>An <c>@import</c> or a URL, with its escapes decoded.</summary>
internal readonly record struct StyleRequest(string Url, int Start, int End, StyleRequestKind Kind);

/// <summary>An offset in printed text, and the one in the source that it comes from.</summary>
internal readonly record struct CssMapping(int Offset, int Position);

/// <summary>A range of printed text that is one rule, and the hash of that text.</summary>
internal readonly record struct PrintedRule(int Start, int End, ulong Hash);

/// <summary>What stands in a stylesheet before its other rules.</summary>
internal abstract record StylePart;

/// <summary>Whole rules, with a hole (see <see cref="TokenWriter.ReadHole"/>) for each URL that is followed.</summary>
internal sealed record PrintedCss(byte[] Text, CssMapping[] Mappings) : StylePart
{
    /// <summary>Once it is minified, the outermost rules that a later copy makes needless.</summary>
    public PrintedRule[] Rules { get; init; } = [];

    /// <summary>Whether it has only comments and <c>@layer</c> statements, so that an <c>@import</c> may follow it.</summary>
    public bool IsPreamble { get; init; }

    /// <summary>Whether it has nothing but comments.</summary>
    public bool IsInert { get; init; }
}

/// <summary>An <c>@import</c>. Its conditions are kept as they are written, and as the rules that stand for them, outermost first.</summary>
internal sealed record StyleImport(int Request, string Conditions, string[] Wrappers) : StylePart
{
    public bool HasLayer { get; init; }

    public bool IsAnonymousLayer { get; init; }
}

/// <summary>A compiled CSS file: all that joining needs of it. Builds share it and leave it unchanged.</summary>
internal sealed class Stylesheet
{
    public required SourceText Source { get; init; }

    /// <summary>Its imports, and what stands before and between them.</summary>
    public List<StylePart> Head { get; init; } = [];

    public required PrintedCss Body { get; init; }

    public List<StyleRequest> Requests { get; init; } = [];

    /// <summary>The body's named layers with no rules in them, in their conditions: what is left of a copy that a later one overrides.</summary>
    public PrintedCss? LayerOrder { get; init; }

    /// <summary>Each copy of such a layer is another layer, so none can be left out.</summary>
    public bool HasAnonymousLayers { get; init; }

    /// <summary>An <c>@namespace</c> holds for a whole file, so these rules can share theirs with no others.</summary>
    public bool HasNamespaces { get; init; }

    /// <summary>The range of the URL of its source map.</summary>
    public (int Start, int End)? MapUrl { get; init; }

    /// <summary>What a CSS module exports and imports.</summary>
    public ModuleInterface? Interface { get; init; }

    public List<Diagnostic> Diagnostics { get; init; } = [];
}
