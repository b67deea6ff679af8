using Weft.Compiling;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Html;
using Weft.Resolution;
using Weft.Text;
using Found = Weft.Resolution.Resolution;

namespace Weft.Graph;

/// <summary>Finds the files that a page names, and the kind that each is there.</summary>
internal sealed class PageRequests(Resolver resolver, CompileSettings settings, Module module)
{
    private readonly Page _page = settings.Pages[module.Path];

    /// <summary>Gives null for a URL that is left as it is, and for one that has a problem.</summary>
    public (Found Found, ContentKind Kind)? Find(int request, out Diagnostic? problem)
    {
        problem = null;
        PageReference reference = _page.References[request];
        if (reference.Attribute is null)
        {
            ContentKind part = reference.Kind == ReferenceKind.InlineScript ? ContentKind.InlineScript : ContentKind.InlineStyle;
            return (Found.File(module.Path).WithSuffix(module.File!.Requests[request].Specifier.Text), part);
        }
        Found found = FindFile(reference);
        if (found.Kind != ResolutionKind.File)
        {
            problem = found.IsResolved ? null : NoFile(reference, found);
            return null;
        }
        if (SiteFiles.PublicPathIn(found.Suffix) is not null)
            return (found, QueryKinds.Public);
        if (reference.Kind == ReferenceKind.Asset)
            return (found, ContentKind.Url);
        ContentKind? kind = ContentKinds.Of(found.Path, ((GraphOptions)settings.Options).Loaders);
        // Any other file may be CSS by another name. These only load if a plugin converts them.
        if (reference.Kind == ReferenceKind.Stylesheet && kind is null && Path.GetExtension(found.Path) is ".less" or ".styl" or ".stylus")
            return (found, Plugins.Languages.Unknown);
        if (reference.Kind == ReferenceKind.Stylesheet)
            return (found, kind?.Role == ContentRole.Styles ? kind : ContentKind.Css);
        // With a query it is another instance of the module, as it is in a browser.
        if (kind?.Role is ContentRole.Code or ContentRole.Styles)
            return (found.WithSuffix(reference.Suffix), kind);
        problem = Catalogue.UnknownFileType.At(Locate(reference), $"\"{reference.Url}\" is not a script", "Import it from one.");
        return null;
    }

    /// <summary>A URL with no <c>./</c> is relative too, and failing that a package's.</summary>
    private Found FindFile(PageReference reference)
    {
        string path = Uri.UnescapeDataString(Urls.WithoutSuffix(reference.Url));
        Found found = resolver.ResolveUrlPath(path, module.Path);
        if (found.IsResolved || Specifiers.IsPath(path))
            return found;
        ImportKind kind = reference.Kind == ReferenceKind.Stylesheet ? ImportKind.Style : ImportKind.Static;
        // The page is served at the root, and so is the public folder.
        return resolver.ResolveUrlPath("/" + path, module.Path) is { IsResolved: true } rooted ? rooted
            : resolver.Resolve(path, module.Path, kind) is { Kind: ResolutionKind.File } inPackage ? inPackage
            : found;
    }

    /// <summary>A server may have an image or a stylesheet that the project lacks. A module that is left out is more likely a slip.</summary>
    private Diagnostic NoFile(PageReference reference, Found found)
    {
        bool isNeeded = reference.Kind == ReferenceKind.Script;
        return (isNeeded ? Catalogue.UnresolvedImport : Catalogue.UnresolvedImport.AsWarning).At(
            Locate(reference),
            $"\"{reference.Url}\" names no file{(isNeeded ? "" : ", so it is left as it is")}",
            found.Fix ?? "If it is only there on the server, give its tag the attribute weft-ignore."
        );
    }

    private SourceLocation Locate(PageReference reference) => _page.Source.Locate(reference.Span.Start, reference.Span.End);
}
