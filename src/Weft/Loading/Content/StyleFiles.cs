using System.IO.Hashing;
using System.Text;
using Weft.Binding;
using Weft.Css;
using Weft.Syntax;

namespace Weft.Content;

/// <summary>Makes modules of stylesheets.</summary>
internal static class StyleFiles
{
    /// <summary>The query of a file that a CSS module <c>@import</c>s. The ending of that module's names follows.</summary>
    public const string ScopeQuery = "?scope=";

    public static SyntaxTree FromCss(FileContent content) => Compile(content, moduleSuffix: null);

    public static SyntaxTree FromCssModule(FileContent content) => Compile(content, SuffixOf(content));

    /// <summary>Makes requests of a stylesheet's imports and URLs, so that the graph follows them like any others.</summary>
    public static void AddRequests(FileContent content, BoundFile file)
    {
        if (content.Styles is not { } styles)
            return;
        // Nobody can act on a warning about somebody else's package.
        file.Diagnostics.AddRange(
            content.Facts.IsInNodeModules ? styles.Diagnostics.Where(static each => each.Severity == Severity.Error) : styles.Diagnostics
        );
        foreach ((string url, int start, int end, StyleRequestKind kind) in styles.Requests)
        {
            RequestKind asked = kind == StyleRequestKind.Import ? RequestKind.StyleImport : RequestKind.StyleUrl;
            // Sites have rules that nothing uses, whose images are long gone, and Vite builds them.
            bool mayBeMissing =
                kind == StyleRequestKind.UrlInVariable || (asked == RequestKind.StyleUrl && content.Settings.Site.Pages.Count > 0);
            file.Requests.Add(new ModuleRequest(asked, new(url, start, end, [])) { IsOptional = mayBeMissing });
        }
        file.Summary = new FileSummary(file);
    }

    private static SyntaxTree Compile(FileContent content, string? moduleSuffix)
    {
        var settings = new StyleSettings
        {
            Minify = content.Settings.Minify,
            Target = content.Settings.Target,
            Maps = content.Settings.Options is BuildOptions { SourceMap: not SourceMapMode.None },
            ModuleSuffix = moduleSuffix,
        };
        Stylesheet sheet = content.Styles = moduleSuffix is null
            ? StyleCompiler.Compile(content.Text, settings)
            : new ModuleScope(content, settings).Compile();
        Stmt[] body = sheet.Interface is null ? [] : new CssModuleCode(sheet.Interface, content.Settings.Names).Write();
        var tree = new SyntaxTree(sheet.Source, body, isModule: true);
        if (sheet.MapUrl is var (start, end))
            tree.Comments.SourceMapUrl = new TextRange(start, end);
        return tree;
    }

    /// <summary>
    /// It comes from the file's place in the project alone, so names stay the same through edits, on every machine, and in the builds for
    /// the server and the browser. Only a query that picks a part of the file, such as <c>?vue&amp;index=1</c>, makes another module.
    /// </summary>
    private static string SuffixOf(FileContent content)
    {
        if (content.Query.StartsWith(ScopeQuery, StringComparison.Ordinal))
            return content.Query[ScopeQuery.Length..];
        IEnumerable<string> query = content.Query.Split('?', '&').Where(word => word is not ("" or "inline" or "url" or "used"));
        ulong hash = XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(string.Join('&', query.Prepend(content.Settings.Display(content.Path)))));
        return string.Create(7, hash, static (letters, rest) =>
        {
            letters[0] = '_';
            for (int i = 1; i < letters.Length; i++, rest /= 36)
                letters[i] = "abcdefghijklmnopqrstuvwxyz0123456789"[(int)(rest % 36)];
        });
    }
}
