using Weft.Binding;
using Weft.Compiling;
using Weft.Syntax;

namespace Weft.Content;

/// <summary>All that the stages after loading know of a module's kind.</summary>
internal enum ContentRole : byte
{
    /// <summary>A program that somebody wrote, or that stands for one.</summary>
    Code,

    /// <summary>A value, which has no effects.</summary>
    Data,

    /// <summary>Rules that go into the stylesheets of the entries that reach it.</summary>
    Styles,

    /// <summary>An HTML entry. It is never linked: its scripts are.</summary>
    Page,

    /// <summary>Left to run time, and never read.</summary>
    External,
}

/// <summary>One way in which a file's content becomes a module. A new kind of input is one more of these.</summary>
internal sealed class ContentKind(string name, ContentRole role, Func<FileContent, SyntaxTree?> parse)
{
    public static readonly ContentKind Code = new("code", ContentRole.Code, ParseCode) { IsText = true };

    public static readonly ContentKind Json = new("json", ContentRole.Data, DataFiles.FromJson) { IsText = true };

    public static readonly ContentKind Text = new("text", ContentRole.Data, DataFiles.FromText) { IsText = true, Attribute = "text" };

    public static readonly ContentKind Bytes = new("bytes", ContentRole.Data, DataFiles.FromBytes)
    {
        Attribute = "bytes",
        AddHelpers = DataFiles.DecodeAtRunTime,
    };

    /// <summary>What <c>import source</c> gives for WebAssembly.</summary>
    public static readonly ContentKind WasmSource = new("wasm-source", ContentRole.Data, DataFiles.FromBytes)
    {
        AddHelpers = DataFiles.CompileAtRunTime,
    };

    public static readonly ContentKind Url = new("url", ContentRole.Data, DataFiles.FromUrl);

    public static readonly ContentKind DataUrl = new("dataurl", ContentRole.Data, DataFiles.FromDataUrl);

    public static readonly ContentKind Css = new("css", ContentRole.Styles, StyleFiles.FromCss) { IsText = true };

    /// <summary>A stylesheet whose names are its own, and which exports them.</summary>
    public static readonly ContentKind CssModule = new("css-module", ContentRole.Styles, StyleFiles.FromCssModule) { IsText = true };

    public static readonly ContentKind Page = new("page", ContentRole.Page, PageFiles.FromPage)
    {
        IsText = true,
        AddRequests = PageFiles.AddRequests,
    };

    public static readonly ContentKind InlineScript = new("inline-script", ContentRole.Code, PageFiles.FromInlineScript) { IsText = true };

    public static readonly ContentKind InlineStyle = new("inline-style", ContentRole.Styles, PageFiles.FromInlineStyle) { IsText = true };

    /// <summary>CommonJS with no code, so that any name can be imported from it.</summary>
    public static readonly ContentKind Empty = new("empty", ContentRole.Data, content => new SyntaxTree(
        content.NoText(),
        [],
        isModule: false
    )
    {
        Features = Features.ScriptVariables,
        IsStrict = true,
    });

    public static readonly ContentKind External = new("external", ContentRole.External, _ => null);

    public string Name => name;

    public ContentRole Role => role;

    /// <summary>Whether its module comes from the file's text, and so can be reused while that stays the same.</summary>
    public bool IsText { get; init; }

    /// <summary>The <c>type</c> attribute that tells it from the same file imported plainly.</summary>
    public string? Attribute { get; init; }

    /// <summary>Whether it is CommonJS whose <c>module.exports</c> is the namespace of an ES module, and is imported as that.</summary>
    public bool HoldsNamespace { get; init; }

    /// <summary>Adds the calls of runtime helpers, for which a tree alone has no symbols.</summary>
    public Action<BoundFile>? AddHelpers { get; init; }

    /// <summary>Adds the requests that no code makes.</summary>
    public Action<FileContent, BoundFile>? AddRequests { get; init; }

    /// <summary>Gives null after it has set <see cref="FileContent.Failure"/>.</summary>
    public SyntaxTree? Parse(FileContent content) => parse(content);

    public override string ToString() => name;

    private static SyntaxTree? ParseCode(FileContent content)
    {
        SyntaxTree? tree = DetectSyntax.Parse(content.Text, content.Facts, content.Settings, out Diagnostic? error);
        content.Failure = error;
        return tree;
    }
}
