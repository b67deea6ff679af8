using Weft.Binding;
using Weft.Content;
using Weft.Resolution;
using Found = Weft.Resolution.Resolution;

namespace Weft.Graph;

// The modules that AMD ids lead to.
internal sealed partial class EdgeResolver
{
    private Edge ResolveAmd(Module importer, ModuleRequest request)
    {
        var edge = default(Edge);
        var ids = new AmdRequests(resolver, settings.Amd, importer, request, _firstEntry);
        Module? ModuleOf(Found found) =>
            found.Kind == ResolutionKind.File && request.Kind == RequestKind.Dynamic
                ? ModuleFor(found.WithSuffix(ids.IsText ? AmdStandIns.TextQuery : AmdStandIns.Query), AmdStandIns.Lazy, [])
            : found.Kind == ResolutionKind.External && MustBeImported(found.Path)
                ? ModuleFor(
                    Found.File(_firstEntry ?? importer.Path).WithSuffix(AmdStandIns.ExternalQuery + found.Path),
                    AmdStandIns.External,
                    []
                )
            : ToModule(importer, request, request.Specifier.Text, ids.IsText ? found.WithSuffix("?raw") : found, ref edge.Problem);
        if (request.Pattern is null)
        {
            if (ids.Find(out edge.Problem) is { } found)
                edge.Target = ModuleOf(found);
            return edge;
        }
        foreach ((string id, Found found) in ids.FindMatches())
            (edge.Matches ??= []).Add((id, ModuleOf(found)!));
        edge.Problem = edge.Matches is null ? ids.NoMatches() : null;
        return edge;
    }

    /// <summary>In a page no <c>require</c> can give an external module, but the format's own way to import one can.</summary>
    private bool MustBeImported(string external) =>
        settings.Platform != Platform.Node && settings.Format != OutputFormat.Cjs && !Specifiers.IsRelative(external);
}
