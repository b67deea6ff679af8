using Weft.Binding;
using Weft.Compiling;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Linking;

/// <summary>Makes what is printed for one module's <c>import()</c>, <c>require()</c> and <c>import.meta</c>.</summary>
internal sealed partial class ReplaceRequests(Link link, Unit unit)
{
    private readonly Chunk _chunk = unit.Chunk!;

    public void Run()
    {
        if (unit.File is not { } file || !unit.IsLive)
            return;
        foreach (int i in link.Shaker.LiveRequests(unit))
            (unit.Replacements ??= new Expr?[file.Requests.Count])[i] = Replace(i, file.Requests[i]);
        if (file.MetaUse != MetaUse.None)
            DefineMeta(file.MetaUse);
    }

    private Expr Replace(int index, ModuleRequest request)
    {
        ModuleCall call = request.Call!;
        if (request.Kind == RequestKind.StyleImport && unit.Targets[index] is { } sheet)
        {
            link.Resources.Add(
                new Resource(RequestKind.Dynamic, sheet.Module!.Path) { Stylesheets = [sheet], WantsText = request.WantsText }
            );
            return new ResourceUrl(link.Resources[^1]);
        }
        if (request.Kind >= RequestKind.Asset)
            return ReplaceFile(request, unit.Module!.Edges[index]);
        if (unit.Targets[index] is { } target)
            return Load(request, target);
        List<(string, Expr)> matches = [.. link.TargetsOf(unit, index).Select(match => (match.Specifier!, Load(request, match.Target)))];
        return matches.Count == 0 ? AtRunTime(call, call.Specifier) : Pick(call, matches, other => AtRunTime(call, other));
    }

    /// <summary>Chooses by the value that a computed specifier turns out to have.</summary>
    private CallExpr Pick(ModuleCall call, List<(string Specifier, Expr Result)> matches, Func<Expr, Expr> otherwise)
    {
        ModuleSymbol table = link.NewSymbol(unit, "*_matches");
        ModuleSymbol specifier = link.NewSymbol(unit, "specifier");
        Property[] choices =
        [
            .. matches.Select(match => Make.Property(link.Settings.Names.Intern(match.Specifier), Make.Arrow(match.Result))),
        ];
        unit.Definitions.Add(Make.Var(table, Make.Object(choices)));
        FunctionExpr fallback = Make.Arrow(otherwise(Use(specifier)), new Identifier(Node.Nowhere, specifier));
        return Call(call, RuntimeHelper.Pick, Use(table), fallback, call.Specifier);
    }

    private Expr Load(ModuleRequest request, Unit target)
    {
        ModuleCall call = request.Call!;
        if (request is { Kind: RequestKind.Require, IsOptional: false } && link.Settings.DeclaresRequires)
        {
            Expr Loaded() => Use(link.Interop.RawOf(target), call.Position);
            return link.Format == OutputFormat.System
                ? MeetTarget.Coalesce(link, () => Make.Member(Loaded(), Names.ModuleExports), Loaded())
                : Loaded();
        }
        if (target.Kind == UnitKind.External)
            return AtRunTime(call, new StringLiteral(request.Specifier.Start, MeetTarget.SpecifierOf(link, target)));
        if (request.Kind == RequestKind.Require)
        {
            return target.IsAsync ? Call(call, RuntimeHelper.RefuseAsync, Make.String(request.Specifier.Text))
                : target.Kind == UnitKind.Data ? Use(target.File!.Exports[Names.Default], call.Position)
                : Make.Call(Use(target.Require!, call.Position));
        }
        if (call.IsSource)
            return Call(call, RuntimeHelper.Import, Make.Arrow(Use(target.File!.Exports[Names.Default])));

        ModuleSymbol loader = Namespaces.LoaderOf(link, target, unit, request.IsDeferred).Symbol;
        Expr[] styles = LoadStylesheets(call, target);
        if (target.Chunk == _chunk)
        {
            static Expr Then(Expr first, Expr next) => Make.Call(Make.Member(first, Names.Then), next);
            return styles is []
                ? Call(call, RuntimeHelper.Import, Use(loader))
                : Then(styles.Aggregate((first, next) => Then(first, Make.Arrow(next))), Use(loader));
        }
        target.Chunk!.Shared.Add(loader);
        // The list of chunks is filled in once it is known what each imports.
        CallExpr load = Call(call, RuntimeHelper.ImportChunk, new ChunkText(target.Chunk, loader));
        link.ChunkLoads.Add(new ChunkLoad(_chunk, target.Chunk, load, ChunkLoader(), styles));
        return load;
    }

    /// <summary>
    /// In a format for pages, the stylesheets of a lazy module that the entry's does not hold are fetched along with its chunks.
    /// </summary>
    private Expr[] LoadStylesheets(ModuleCall call, Unit target) =>
        !link.Splits || link.Format == OutputFormat.Cjs
            ? []
            : [.. Stylesheets.LazyUnder(link, target).Select(sheets => LoadStylesheet(call, target, sheets))];

    private CallExpr LoadStylesheet(ModuleCall call, Unit target, List<Unit> sheets)
    {
        link.Resources.Add(
            new Resource(RequestKind.Dynamic, (sheets[0].Chunk == target.Chunk ? target : sheets[0]).Module!.Path) { Stylesheets = sheets }
        );
        Expr url = new ResourceUrl(link.Resources[^1]);
        if (link.Format == OutputFormat.Amd)
        {
            return Call(
                call,
                RuntimeHelper.Stylesheet,
                Make.Call(Make.Member(Use(_chunk.Host!), link.Settings.Names.Intern("toUrl")), url)
            );
        }

        Expr meta =
            link.Format == OutputFormat.System
                ? Make.Member(Use(_chunk.Host!), Names.Meta)
                : new KeywordExpr(NodeKind.ImportMeta, Node.Nowhere) { Flags = NodeFlags.Final };
        return Call(call, RuntimeHelper.Stylesheet, url, Make.Member(meta, Names.Url));
    }

    /// <summary>How this format fetches a file by its path.</summary>
    private Func<Expr, Expr> ChunkLoader()
    {
        switch (link.Format)
        {
            case OutputFormat.Cjs:
                Expr import = Use(link.Helper(RuntimeHelper.Import)),
                    require = RealRequire();
                return path => Make.Call(import, Make.Arrow(Make.Call(require, path)));
            case OutputFormat.Amd:
                Expr amdImport = Use(link.Helper(RuntimeHelper.AmdImport)),
                    amdRequire = Use(_chunk.Host!);
                return path => Make.Call(amdImport, amdRequire, path);
            case OutputFormat.System:
                Expr context = Use(_chunk.Host!);
                return path => Make.Call(Make.Member(context, Names.Import), path);
            default:
                return path => new ModuleCall(Node.Nowhere, path);
        }
    }

    /// <summary>CommonJS's own <c>require</c>, under another name if the file hides it.</summary>
    private Expr RealRequire()
    {
        if (!unit.File!.DeclaresInside(Names.Require))
            return Link.Global(Names.Require);
        ModuleSymbol alias = link.NewSymbol(unit, "realRequire");
        unit.Definitions.Add(Make.Var(alias, Link.Global(Names.Require)));
        return Use(alias);
    }

    private Expr AtRunTime(ModuleCall call, Expr specifier)
    {
        if (call.Require is not null)
        {
            RuntimeHelper? helper = call.Require is Identifier { Symbol.Kind: SymbolKind.Global }
                ? HostVariables.RequireOf(link.Format, link.Settings.Platform)
                : null;
            return helper is null ? Make.Call(call.Require, specifier) : Call(call, helper, specifier);
        }
        return link.Format switch
        {
            OutputFormat.System => Make.Call(Make.Member(Use(_chunk.Host!), Names.Import), specifier),
            OutputFormat.Amd => Make.Call(
                Make.Member(Call(call, RuntimeHelper.AmdImport, Use(_chunk.Host!), specifier), Names.Then),
                Use(link.Helper(RuntimeHelper.ToEsm))
            ),
            OutputFormat.Cjs when link.Settings.ConvertsDynamicImport => Call(call, RuntimeHelper.RequireImport, RealRequire(), specifier),
            OutputFormat.Cjs when link.Settings.Target.Lacks(Feature.DynamicImport) => Call(
                call,
                RuntimeHelper.RequireImport,
                RealRequire(),
                specifier
            ),
            _ when CheckTarget.CannotParse(link, unit, call) => Call(
                call,
                RuntimeHelper.ImportAtRunTime,
                call.Options is null ? [specifier] : [specifier, call.Options]
            ),
            // No engine has import.defer() yet, and a plain import gives the same names.
            _ => new ModuleCall(call.Position, specifier) { Options = call.Options, IsSource = call.IsSource },
        };
    }

    private Expr Use(ModuleSymbol symbol, int position = Node.Nowhere) => link.Use(unit, symbol, isInner: true, position);

    private CallExpr Call(ModuleCall place, RuntimeHelper helper, params Expr[] arguments) =>
        Make.Call(Use(link.Helper(helper), place.Position), arguments);
}

/// <summary>A call that loads another chunk for <c>import()</c>, and the way to fetch one file there.</summary>
internal sealed record ChunkLoad(Chunk From, Chunk Target, CallExpr Call, Func<Expr, Expr> Fetch, Expr[] Styles);
