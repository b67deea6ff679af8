using Weft.Diagnostics;
using Weft.Targets;
using Weft.Text;

namespace Weft.Css;

/// <summary>What one stylesheet is compiled with.</summary>
internal sealed record StyleSettings
{
    public Minification Minify { get; init; }

    public Target Target { get; init; } = Target.Newest;

    public bool Maps { get; init; }

    /// <summary>For a CSS module, what is added to its names to make them its own.</summary>
    public string? ModuleSuffix { get; init; }

    /// <summary>For a CSS module, the text of each <c>@value</c> that it imports, once that is known.</summary>
    public IReadOnlyDictionary<ImportedName, string>? ImportedValues { get; init; }

    /// <summary>For a CSS module, the names in the files that it <c>@import</c>s, which are its own too.</summary>
    public IReadOnlyList<ModuleInterface> ImportedFiles { get; init; } = [];
}

/// <summary>Everything that is done to one stylesheet with no knowledge of any other. Each pass knows for itself whether it has work.</summary>
internal static class StyleCompiler
{
    public static Stylesheet Compile(SourceText bytes, StyleSettings settings)
    {
        bool dropsSpace = settings.Minify.HasFlag(Minification.Whitespace);
        CssFile file = Parse(bytes, keepsComments: !dropsSpace);
        var urls = new FindUrls(file);
        var head = new StyleHead(file, urls.Requests);
        head.Separate();
        urls.Run();

        ModuleInterface? module = settings.ModuleSuffix is null ? null : new CssModule(file, settings).Run();
        LowerCss.Run(file, settings.Target);
        if (dropsSpace)
            DropSpaces.Run(file);
        if (settings.Minify.HasFlag(Minification.Syntax))
            new MinifyRules(file, settings.Target, head.HasNamespaces).Run();

        var printer = new CssPrinter(file, dropsSpace, settings.Maps);
        var layers = new LayerOutline(file);
        PrintedCss body = file.IsChanged ? printer.Print(file.Rules) : printer.Copy(file.Rules, head.End);
        return new Stylesheet
        {
            Source = file.Source,
            Head = head.Print(printer, dropsSpace),
            Body = head.Describe(body, file.Rules),
            Requests = urls.Requests,
            LayerOrder = layers.Rules.Count == 0 ? null : head.Describe(printer.Print(layers.Rules), layers.Rules),
            HasAnonymousLayers = layers.HasAnonymous,
            HasNamespaces = head.HasNamespaces,
            MapUrl = file.MapComment is var (start, end) ? (start + "/*# sourceMappingURL=".Length, end - "*/".Length) : null,
            Interface = module,
            Diagnostics = file.Diagnostics,
        };
    }

    private static CssFile Parse(SourceText bytes, bool keepsComments)
    {
        SourceText source = CssEncoding.Decode(bytes, out bool isLossy);
        var file = new CssFile(source, TokenList.For(source.Span));
        var tokenizer = new Tokenizer(file.Tokens, 0, source.Length) { Comments = [] };
        TokenRange tokens = tokenizer.Run();
        if (isLossy)
            CssEncoding.ReportLoss(file, tokens);
        if (tokenizer.Deepest is (> Limits.Nesting, var deepest))
        {
            string message = $"The stylesheet is nested more than {Limits.Nesting} levels deep";
            file.Diagnostics.Add(Catalogue.LimitExceeded.At(source.Locate(deepest), message));
            return file;
        }
        if (tokenizer.Unclosed is var (position, what))
        {
            file.Warn((position, position + 1), $"This {what} is still open at the end of the file, which closes it");
            file.IsChanged = true;
        }
        file.Rules = new CssParser(file, tokenizer.Comments, keepsComments, tokenizer.HasBadTokens).Parse(tokens);
        return file;
    }
}
