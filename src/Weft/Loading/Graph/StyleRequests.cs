using Weft.Binding;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Resolution;
using Weft.Text;
using Found = Weft.Resolution.Resolution;

namespace Weft.Graph;

/// <summary>Finds the files that a stylesheet names, and the kind that each is there.</summary>
internal static class StyleRequests
{
    /// <summary>Gives null for a URL that is left as it is, and for one that has a problem.</summary>
    public static Found? Find(Resolver resolver, Module sheet, ModuleRequest request, out Diagnostic? problem)
    {
        Found? found = Search(resolver, sheet, request, out problem);
        if (found is null && problem is null && request.Kind == RequestKind.Static)
            problem = Unresolved(sheet, request, Catalogue.UnresolvedImport, "Names can only come from a file that is bundled.");
        return found;
    }

    private static Found? Search(Resolver resolver, Module sheet, ModuleRequest request, out Diagnostic? problem)
    {
        problem = null;
        string url = request.Specifier.Text;
        Found? found = StyleLookup.Find(resolver, url, sheet.Path, request.Kind != RequestKind.StyleUrl, out bool isMissing);
        if (!isMissing)
            return found;
        string fix = resolver.Resolve(StyleLookup.AsRelative(Urls.WithoutSuffix(url)), sheet.Path, ImportKind.Static).Fix
            ?? "If it is only there on the server, start it with / or leave it out with --external.";
        problem = Unresolved(sheet, request, request.IsOptional ? Catalogue.UnresolvedImport.AsWarning : Catalogue.UnresolvedImport, fix);
        return null;
    }

    private static Diagnostic Unresolved(Module sheet, ModuleRequest request, DiagnosticKind kind, string fix) =>
        kind.At(
            sheet.File!.Source.Locate(request.Specifier.Start, request.Specifier.End),
            $"\"{request.Specifier.Text}\" names no {(request.Kind == RequestKind.StyleUrl ? "file" : "stylesheet")}",
            fix
        );

    /// <summary>
    /// What a stylesheet imports is CSS whatever its name. A plain import is a CSS module's, which takes names from another.
    /// </summary>
    public static ContentKind KindOf(ModuleRequest request, ContentKind? byName) =>
        request.Kind == RequestKind.Static && (byName == ContentKind.Css || byName?.Role != ContentRole.Styles) ? ContentKind.CssModule
        : byName?.Role == ContentRole.Styles ? byName
        : ContentKind.Css;

    /// <summary>The query that makes the names in an imported file those of the CSS module that imports it, or null.</summary>
    public static string? ScopeOf(Module importer, ModuleRequest request, Found found) =>
        request.Kind == RequestKind.StyleImport
        && found.Suffix == ""
        && importer.Styles?.Interface?.Settings is { ImportedFiles.Count: > 0 } own
            ? StyleFiles.ScopeQuery + own.ModuleSuffix
            : null;
}
