using Weft.Binding;
using Weft.Compiling;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Resolution;
using Weft.Text;
using Found = Weft.Resolution.Resolution;

namespace Weft.Graph;

/// <summary>Finds the files that a stylesheet names. A URL with no <c>./</c> is relative too, and failing that a package's.</summary>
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
        bool wantsStyles = request.Kind != RequestKind.StyleUrl;
        if (Urls.IsAbsolute(url))
            return resolver.FindUnderRoot(url, sheet.Path);
        string path = Urls.WithoutSuffix(url);
        foreach (string candidate in CandidatesFor(path, wantsStyles))
        {
            foreach (ImportKind kind in wantsStyles ? (ImportKind[])[ImportKind.Style, ImportKind.Static] : [ImportKind.Static])
            {
                Found found = resolver.Resolve(candidate, sheet.Path, kind);
                if (found.IsResolved && found.Kind != ResolutionKind.File)
                    return null;
                // A fragment never reaches a server, so it makes no other stylesheet.
                if (found.IsResolved && !(wantsStyles && FileFacts.IsCode(Path.GetExtension(found.Path))))
                    return found.WithSuffix(url[path.Length..].Split('#')[0]);
            }
        }
        string fix = resolver.Resolve(AsRelative(path), sheet.Path, ImportKind.Static).Fix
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

    private static string[] CandidatesFor(string path, bool wantsStyles)
    {
        string[] names = [AsRelative(path), path.TrimStart('~')];
        return wantsStyles && !Path.HasExtension(path) ? [.. names.Select(name => name + ".css"), .. names] : names;
    }

    private static string AsRelative(string path) => path is "." or ".." or ['.', '/', ..] or ['.', '.', '/', ..] ? path : "./" + path;
}
