using Weft.Resolution;
using Weft.Text;
using Found = Weft.Resolution.Resolution;

namespace Weft.Plugins;

/// <summary>Vite's <c>resolve.dedupe</c> and <c>resolve.mainFields</c>, applied with no call to Node.</summary>
/// <param name="single">The packages that are always taken from the project, though an importer has its own copy.</param>
/// <param name="fields">The fields of package.json that come before the usual ones, such as <c>svelte</c>.</param>
internal sealed class PackageChoices(HashSet<string> single, List<string> fields)
{
    public static Plugin[] PluginsFor(List<string> single, List<string> fields)
    {
        if (single.Count + fields.Count == 0)
            return [];
        var choices = new PackageChoices([.. single], fields);
        var filter = new HookFilter { TestId = choices.MayChange };
        return [new Plugin("resolve") { Order = PluginOrder.Post, ResolveId = new(filter, choices.Resolve) }];
    }

    private static string PackageIn(string specifier) => specifier[..Specifiers.PackageNameLength(specifier)];

    private bool HasFields(string specifier) => fields.Count > 0 && PackageIn(specifier) == specifier;

    private bool MayChange(string specifier) =>
        specifier is [not ('.' or '/' or '#' or '\0'), ..]
        && !specifier.Contains(':', StringComparison.Ordinal)
        && (single.Contains(PackageIn(specifier)) || HasFields(specifier));

    /// <summary>It only answers where Weft would find something else.</summary>
    private ResolvedId? Resolve(PluginContext given, ResolveRequest request)
    {
        var context = (HookContext)given;
        PluginDriver driver = context.Driver;
        Found usual = driver.ResolveInWeft(request);
        if (request.Importer is null || usual.Kind is ResolutionKind.External or ResolutionKind.Empty)
            return null;
        Found chosen = usual;
        if (single.Contains(PackageIn(request.Specifier)))
        {
            ResolveRequest fromProject = request with { Importer = Path.Join(driver.Settings.Site.Root, "package.json") };
            if (driver.ResolveInWeft(fromProject) is { Kind: ResolutionKind.File } own)
                (request, chosen) = (fromProject, own);
        }
        if (HasFields(request.Specifier))
            chosen = ByField(context, request) ?? chosen;
        return chosen.Kind == usual.Kind && chosen.Path == usual.Path ? null : driver.Ids.ToId(chosen);
    }

    private Found? ByField(HookContext context, ResolveRequest request)
    {
        Found manifest = context.Driver.ResolveInWeft(request with { Specifier = $"{request.Specifier}/package.json" });
        if (manifest.Kind != ResolutionKind.File || context.Read(manifest.Path, isSource: false) is not { } text)
            return null;
        // The resolver reports a manifest that cannot be read.
        if (JsonText.Parse(text, out _) is not { } package || package["exports"] is not null)
            return null;
        foreach (string file in fields.Select(field => package[field]?.AsString).OfType<string>())
        {
            if (context.Driver.ResolveInWeft(new($"./{file}", manifest.Path)) is { Kind: ResolutionKind.File } found)
                return found;
        }
        return null;
    }
}
