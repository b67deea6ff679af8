using Weft.Binding;
using Weft.Css;
using Weft.Syntax;

namespace Weft.Content;

/// <summary>Makes modules of stylesheets.</summary>
internal static class StyleFiles
{
    public static SyntaxTree? FromCss(FileContent content)
    {
        content.Styles = Stylesheet.Parse(content.Text, content.Settings.Minify.HasFlag(Minification.Whitespace), out Diagnostic? error);
        content.Failure = error;
        return error is null ? new SyntaxTree(content.Text, [], isModule: true) : null;
    }

    public static SyntaxTree? FromCssModule(FileContent content) => FromCss(content);

    /// <summary>Makes requests of a stylesheet's imports and URLs, so that the graph follows them like any others.</summary>
    public static void AddRequests(FileContent content, BoundFile file)
    {
        if (content.Styles is not { } styles)
            return;
        foreach ((string url, int start, int end, bool isImport) in styles.Requests)
            file.Requests.Add(new ModuleRequest(isImport ? RequestKind.StyleImport : RequestKind.StyleUrl, new(url, start, end, [])));
        file.Summary = new FileSummary(file);
    }
}
