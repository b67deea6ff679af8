using Weft.Binding;
using Weft.Graph;
using Weft.Syntax;

namespace Weft.Linking;

// The requests that name a file and no module: copies, workers, and what is carried.
internal sealed partial class ReplaceRequests
{
    private bool IsEntry => (unit.Facade ?? unit).IsEntry;

    /// <summary>Whether the file that it is printed in is the one that runs it as a program.</summary>
    private bool IsOwnOutput => IsEntry && _chunk.Entry is not null;

    private Expr ReplaceFile(ModuleRequest request, Edge edge)
    {
        Expr written = request.Call!.Specifier;
        if (request.Kind == RequestKind.Loaded)
            return PlaceOf(
                new Resource(RequestKind.Loaded, unit.Module!.Path) { OutputPath = unit.Module.CarriedPath },
                request.Place!.Form
            );
        if (request.Kind == RequestKind.Place)
            return ReplacePlace(request, edge) ?? written;
        if (edge.Resource is { } path)
            return UrlOf(request, path, request.Specifier.Text[Text.Urls.WithoutSuffix(request.Specifier.Text).Length..]);
        return edge.Resources is null
            ? written
            : Pick(request.Call, [.. edge.Resources.Select(match => (match.Specifier, (Expr)UrlOf(request, match.Path, "")))], other =>
                other
            );
    }

    private ResourceUrl UrlOf(ModuleRequest request, string path, string suffix)
    {
        // A module that only stands for a file, as import url from "./a.js?url" does, wants that very file.
        link.Resources.Add(new Resource(request.Kind, path) { MayBeScript = unit.Module!.IsCode && !request.IsRead });
        return new ResourceUrl(link.Resources[^1], suffix);
    }

    private Expr? ReplacePlace(ModuleRequest request, Edge edge)
    {
        OwnPlace place = request.Place!;
        bool startsItself = edge.Reach == Reach.Script && edge.Resource == unit.Module!.Path;
        if (IsOwnOutput && (startsItself || place.Use == PlaceUse.Compared))
            return unit.Module!.CarriedPath is null ? null : PlaceAt(Make.String(""), place.Form);
        // Only an entry is the file that Node was started with: if (process.argv[1] === fileURLToPath(import.meta.url)) main();
        if (place.Use == PlaceUse.Compared)
            return link.Settings.SourceUrlOf is null && !IsEntry ? Make.String($"weft:{link.Display(unit)}") : null;
        return edge.Reach switch
        {
            Reach.Presence => Make.String(request.Specifier.Text),
            Reach.Script when edge.Script is { } script => PlaceAt(
                new ChunkText(link.Chunks.Find(chunk => chunk.Entry?.Module == script)!),
                place.Form
            ),
            Reach.Script when link.Settings.HasOutputFolder => PlaceOf(
                new Resource(RequestKind.Place, edge.Resource!) { MayBeScript = place.Use != PlaceUse.Started },
                place.Form
            ),
            _ => edge.CarriedPath is null
                ? null
                : PlaceOf(new Resource(RequestKind.Loaded, edge.Resource!) { OutputPath = edge.CarriedPath }, place.Form),
        };
    }

    private Expr PlaceOf(Resource resource, PlaceForm form)
    {
        link.Resources.Add(resource);
        return PlaceAt(new ResourceUrl(resource), form);
    }

    private Expr PlaceAt(Expr relative, PlaceForm form)
    {
        Expr own = Make.Member(OutputMeta(isInner: true), Names.Url);
        Expr place = Make.Call(Use(link.Helper(form == PlaceForm.Path ? RuntimeHelper.PathAt : RuntimeHelper.UrlAt)), relative, own);
        return form == PlaceForm.Url ? Make.Member(place, link.Settings.Names.Intern("href")) : place;
    }

    /// <summary>The <c>import.meta</c> of the output file.</summary>
    private Expr OutputMeta(bool isInner)
    {
        Expr meta = link.Format switch
        {
            OutputFormat.Esm => new KeywordExpr(NodeKind.ImportMeta, Node.Nowhere) { Flags = NodeFlags.Final },
            OutputFormat.Cjs => link.Call(unit, RuntimeHelper.CommonJsMeta, Link.Global(Names.Require), Link.Global(Names.Module)),
            OutputFormat.System => Make.Member(link.Use(unit, _chunk.Host!), Names.Meta),
            OutputFormat.Amd or OutputFormat.Umd => link.Call(unit, RuntimeHelper.ScriptMeta, Make.This()),
            _ => link.Call(unit, RuntimeHelper.ScriptMeta),
        };
        if (!isInner || link.Format == OutputFormat.Esm)
            return meta;
        // Inside the file, module is the file's own.
        ModuleSymbol variable = link.NewSymbol(unit, "output_meta");
        unit.Definitions.Add(Make.Var(variable, meta));
        return Use(variable);
    }

    private void DefineMeta(MetaUse use)
    {
        bool isCarried = unit.Module!.CarriedPath is not null && link.Settings.SourceUrlOf is null;
        bool isCopied = use == MetaUse.Own && !IsEntry;
        if (link.Format == OutputFormat.Esm && !isCopied && !isCarried)
            return;
        Expr meta = OutputMeta(isInner: false);
        if (isCarried)
        {
            link.Resources.Add(new Resource(RequestKind.Loaded, unit.Module.Path) { OutputPath = unit.Module.CarriedPath });
            meta = link.Call(unit, RuntimeHelper.CarriedMeta, meta, new ResourceUrl(link.Resources[^1]), Make.Boolean(IsEntry));
        }
        else if (isCopied)
        {
            var noPrototype = new Property(Node.Nowhere, PropertyKind.Value, Make.Key(Names.Proto), Make.Null());
            meta = MeetTarget.Spread(link, unit, noPrototype, meta, Make.Property(Names.Main, Make.Boolean(false)));
        }
        unit.Meta = link.NewSymbol(unit, "*_meta");
        link.Keep(unit, unit.Meta, isInner: true);
        unit.Definitions.Add(Make.Var(unit.Meta, meta));
    }
}
