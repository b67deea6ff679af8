using Weft.Binding;
using Weft.Compiling;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>Makes what is printed for one module's <c>import()</c>, <c>require()</c> and <c>import.meta</c>.</summary>
internal sealed class ReplaceRequests(Link link, Unit unit)
{
    private readonly Chunk _chunk = unit.Chunk!;

    public void Run()
    {
        if (unit.File is not { } file || !unit.IsLive)
            return;
        foreach (int i in file.Outline is null ? LiveRequests() : link.Shaker.CommonJs.LiveRequests(unit))
            (unit.Replacements ??= new Expr?[file.Requests.Count])[i] = Replace(i, file.Requests[i]);
        if (file.MetaUse != MetaUse.None)
            DefineMeta(file.MetaUse);
    }

    private IEnumerable<int> LiveRequests() =>
        unit
            .Parts.Where(part => part.Link.IsLive && part.Requests.End > part.Requests.Start)
            .SelectMany(part => Enumerable.Range(part.Requests.Start, part.Requests.End - part.Requests.Start));

    private Expr Replace(int index, ModuleRequest request)
    {
        ModuleCall call = request.Call!;
        if (request.Kind >= RequestKind.Asset)
        {
            if (unit.Module!.Edges[index].Resource is not { } path)
                return call.Specifier;
            link.Resources.Add(new Resource(request.Kind, path));
            return new ResourceUrl(link.Resources[^1], request.Specifier.Text[Text.Urls.WithoutSuffix(request.Specifier.Text).Length..]);
        }
        if (unit.Targets[index] is { } target)
            return Load(request, target);
        Property[] matches =
        [
            .. link.TargetsOf(unit, index)
                .Select(match => Make.Property(link.Settings.Names.Intern(match.Specifier!), Make.Arrow(Load(request, match.Target)))),
        ];
        if (matches.Length == 0)
            return AtRunTime(call, call.Specifier);

        ModuleSymbol table = link.NewSymbol(unit, "*_matches"),
            specifier = link.NewSymbol(unit, "specifier");
        unit.Definitions.Add(Make.Var(table, Make.Object(matches)));
        FunctionExpr otherwise = Make.Arrow(AtRunTime(call, Use(specifier)), new Identifier(Node.Nowhere, specifier));
        return Call(call, RuntimeHelper.Pick, Use(table), otherwise, call.Specifier);
    }

    private Expr Load(ModuleRequest request, Unit target)
    {
        ModuleCall call = request.Call!;
        if (request is { Kind: RequestKind.Require, IsOptional: false } && link.Settings.DeclaresRequires)
        {
            Expr Loaded() => Use(link.Interop.RawOf(target), call.Position);
            return link.Format == OutputFormat.System
                ? Make.Binary(Make.Member(Loaded(), Names.ModuleExports), Operator.Coalesce, Loaded())
                : Loaded();
        }
        if (target.Kind == UnitKind.External)
            return AtRunTime(call, new StringLiteral(request.Specifier.Start, target.Module!.Path));
        if (request.Kind == RequestKind.Require)
        {
            return target.IsAsync ? Call(call, RuntimeHelper.RefuseAsync, Make.String(request.Specifier.Text))
                : target.Kind == UnitKind.Data ? Use(target.File!.Exports[Names.Default], call.Position)
                : Make.Call(Use(target.Require!, call.Position));
        }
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
            // No engine has import.defer() yet, and a plain import gives the same names.
            _ => new ModuleCall(call.Position, specifier) { Options = call.Options },
        };
    }

    private void DefineMeta(MetaUse use)
    {
        bool isEntry = link.Entries.Contains(unit.Kind == UnitKind.CommonJs ? unit.Twin! : unit),
            isCopied = use == MetaUse.Own && !isEntry;
        if (link.Format == OutputFormat.Esm && !isCopied)
            return;
        Expr meta = link.Format switch
        {
            OutputFormat.Esm => new KeywordExpr(NodeKind.ImportMeta, Node.Nowhere) { Flags = NodeFlags.Final },
            OutputFormat.Cjs => link.Call(unit, RuntimeHelper.CommonJsMeta, Link.Global(Names.Require), Link.Global(Names.Module)),
            OutputFormat.System => Make.Member(link.Use(unit, _chunk.Host!), Names.Meta),
            OutputFormat.Amd or OutputFormat.Umd => link.Call(unit, RuntimeHelper.ScriptMeta, Make.This()),
            _ => link.Call(unit, RuntimeHelper.ScriptMeta),
        };
        var noPrototype = new Property(Node.Nowhere, PropertyKind.Value, Make.Key(Names.Proto), Make.Null());
        unit.Meta = link.NewSymbol(unit, "*_meta");
        link.Keep(unit, unit.Meta, isInner: true);
        unit.Definitions.Add(
            Make.Var(
                unit.Meta,
                isCopied ? Make.Object(noPrototype, Make.Spread(meta), Make.Property(Names.Main, Make.Boolean(false))) : meta
            )
        );
    }

    private Expr Use(ModuleSymbol symbol, int position = Node.Nowhere) => link.Use(unit, symbol, isInner: true, position);

    private CallExpr Call(ModuleCall place, RuntimeHelper helper, params Expr[] arguments) =>
        Make.Call(Use(link.Helper(helper), place.Position), arguments);
}

/// <summary>A call that loads another chunk for <c>import()</c>, and the way to fetch one file there.</summary>
internal sealed record ChunkLoad(Chunk From, Chunk Target, CallExpr Call, Func<Expr, Expr> Fetch, Expr[] Styles);
