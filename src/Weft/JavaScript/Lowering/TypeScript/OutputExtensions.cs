using Weft.Files;

namespace Weft.Lowering;

/// <summary>The extensions that a transform gives to files, and to the relative specifiers that name them.</summary>
/// <param name="PreservesJsx">Whether JSX stays, and with it <c>.jsx</c>.</param>
/// <param name="RewritesTypeScript"><c>rewriteRelativeImportExtensions</c>: whether specifiers may name TypeScript files.</param>
/// <param name="Format">The format that every file is given, if the files that specifiers name are converted too.</param>
internal sealed record OutputExtensions(bool PreservesJsx, bool RewritesTypeScript, OutputFormat? Format)
{
    public string OfFile(string name) =>
        ForFormat(
            FileNames.ExtensionOf(name) switch
            {
                ".ts" => name[..^3] + ".js",
                ".mts" or ".cts" => name[..^3] + char.ToLowerInvariant(name[^3]) + "js",
                ".tsx" or ".jsx" => name[..^4] + (PreservesJsx ? ".jsx" : ".js"),
                _ => name,
            }
        );

    public string OfSpecifier(string specifier)
    {
        if (specifier is not (['.', '/', ..] or ['.', '.', '/', ..]))
            return specifier;
        bool namesSource =
            RewritesTypeScript
            && !specifier.EndsWith(".jsx", StringComparison.Ordinal)
            && !Path.GetFileName(specifier).Contains(".d.", StringComparison.Ordinal);
        return namesSource ? OfFile(specifier) : ForFormat(specifier);
    }

    /// <summary>Node would refuse CommonJS in a .mjs file, and an ES module in a .cjs file.</summary>
    private string ForFormat(string name) =>
        (Format, FileNames.ExtensionOf(name).ToString()) switch
        {
            (OutputFormat.Cjs or OutputFormat.Umd, ".mjs") => name[..^4] + ".cjs",
            (OutputFormat.Esm, ".cjs") => name[..^4] + ".mjs",
            _ => name,
        };
}
