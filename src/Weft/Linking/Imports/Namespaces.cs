using Weft.Binding;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>The objects that stand for whole modules, and the functions that give them to <c>import()</c> and <c>require()</c>.</summary>
internal static class Namespaces
{
    /// <summary>Keeps what a namespace will refer to. Its statement is made later, once it is known how the module runs.</summary>
    public static void KeepExports(Link link, Unit unit)
    {
        IReadOnlyList<(Name, ModuleSymbol)> exports = link.Exports.All(unit, unit);
        unit.Uses.EnsureCapacity(unit.Uses.Count + exports.Count + 1);
        foreach ((_, ModuleSymbol symbol) in exports)
        {
            if (link.ConstantOf(symbol) is null)
                link.Keep(unit, link.TargetOf(symbol));
        }
        unit.IsLive = true;
    }

    public static ModuleSymbol RequiredValueOf(Link link, Unit unit) =>
        link.Exports.Find(unit, unit.File!.Tree.IsModule ? Names.ModuleExports : Names.Default, unit)
            is { Outcome: Outcome.Found, Symbol: { } own }
        && link.OwnerOf(own).Kind != UnitKind.External
        && (!unit.File.Tree.IsModule || unit.File.Exports.ContainsKey(Names.ModuleExports))
            ? own
            : link.Exports.NamespaceOf(unit, unit);

    public static Loader LoaderOf(Link link, Unit target, Unit importer, bool isDeferred)
    {
        bool isForNode = target.Kind == UnitKind.Facade && importer.ImportsAsNode;
        if (target.Loaders?.Find(loader => loader.IsDeferred == isDeferred && loader.IsForNode == isForNode) is { } known)
            return known;
        var added = new Loader(link.NewSymbol(target, "load_*"), isDeferred, isForNode);
        (target.Loaders ??= []).Add(added);
        link[added.Symbol].Flags |= LinkFlags.Live;
        return added;
    }

    public static void Define(Link link, Unit unit)
    {
        if (unit.Namespace is { } plain && link[plain].Has(LinkFlags.Live))
        {
            AddGuarded(link, unit, Make.Var(plain, link.Call(unit, RuntimeHelper.Namespace, GettersOf(link, unit, omitted: null))));
        }
        if (unit.DeferredNamespace is { } deferred && link[deferred].Has(LinkFlags.Live))
        {
            Expr run = unit.Record is null ? Make.Undefined() : link.Call(unit, RuntimeHelper.Force, link.Use(unit, unit.Record));
            AddGuarded(
                link,
                unit,
                Make.Var(
                    deferred,
                    link.Call(unit, RuntimeHelper.DeferredNamespace, GettersOf(link, unit, omitted: Names.Then), Make.Arrow(run))
                )
            );
        }
        if (unit is { Kind: UnitKind.Esm, Require: { } require } && link[require].Has(LinkFlags.Live))
            DefineRequire(link, unit, require);
        foreach (Loader loader in unit.Loaders ?? [])
            DefineFunction(unit, loader.Symbol, Load(link, unit, loader));
    }

    /// <summary>Runs a wrapped module, as far as it can run now.</summary>
    public static Expr Run(Link link, Unit user, ModuleSymbol record) =>
        link.NeedsScheduler ? link.Call(user, RuntimeHelper.Run, link.Use(user, record)) : Make.Call(link.Use(user, record));

    private static Expr GettersOf(Link link, Unit unit, Name? omitted)
    {
        IReadOnlyList<(Name Name, ModuleSymbol Symbol)> exports = link.Exports.All(unit, unit);
        var getters = new Getters(omitted is null ? exports : [.. exports.Where(export => export.Name != omitted)]);
        List<Unit> stars = link.Exports.ExternalStars(unit);
        return stars.Count == 0
            ? getters
            : link.Call(unit, RuntimeHelper.WithStars, [getters, .. stars.Select(star => link.Use(unit, link.Interop.RawOf(star)))]);
    }

    private static void AddGuarded(Link link, Unit unit, Stmt definition)
    {
        bool needsGuards = unit.Uses.Exists(symbol => link[symbol].Has(LinkFlags.Guarded));
        if (needsGuards)
            link.Keep(unit, link.Helper(RuntimeHelper.Read));
        unit.Definitions.Add(needsGuards ? new GuardedStmt(definition) : definition);
    }

    private static void DefineRequire(Link link, Unit unit, ModuleSymbol require)
    {
        ModuleSymbol value = RequiredValueOf(link, unit);
        if (
            value == unit.Namespace
            && unit.File!.Exports.ContainsKey(Names.EsModule) == false
            && (unit.File.Exports.ContainsKey(Names.Default) || !unit.IsNodeModule)
        )
        {
            ModuleSymbol marked = link.NewSymbol(unit, "*_required");
            unit.Definitions.Add(Make.Var(marked, link.Call(unit, RuntimeHelper.RequiredNamespace, link.Use(unit, value))));
            value = marked;
        }
        Expr? run =
            unit.Record is null ? null
            : unit.IsCyclic && unit.IsNodeModule ? link.Call(unit, RuntimeHelper.RunRequired, link.Use(unit, unit.Record))
            : Run(link, unit, unit.Record);
        DefineFunction(unit, require, Make.Sequence(run, link.Use(unit, value)));
    }

    private static Expr Load(Link link, Unit unit, Loader loader)
    {
        Expr result = loader.Namespace is not null ? link.Use(unit, loader.Namespace) : MembersOf(link, unit, loader);
        if (loader.IsDeferred)
        {
            Expr[] awaiting = [.. OrderModules.AwaitingUnder(unit).Select(other => link.Use(unit, other.Record!))];
            return awaiting.Length == 0 ? result : Then(link.Call(unit, RuntimeHelper.ImportDeferred, Make.Array(awaiting)), result);
        }
        return unit.Record is null ? result
            : link.NeedsScheduler ? Then(link.Call(unit, RuntimeHelper.Evaluate, link.Use(unit, unit.Record)), result)
            : Make.Sequence(Run(link, unit, unit.Record), result);
    }

    private static CallExpr Then(Expr promise, Expr result) => Make.Call(Make.Member(promise, Names.Then), Make.Arrow(result));

    /// <summary>Where callers only read names, nobody can tell a plain object from the namespace.</summary>
    private static ObjectExpr MembersOf(Link link, Unit unit, Loader loader) =>
        Make.Object([
            .. loader
                .Members.OrderBy(member => member.Key, Comparer<Name>.Create(Name.Compare))
                .Select(member =>
                    member.Value is null ? Make.Property(member.Key, Make.Undefined())
                    : member.Value.IsStable && link[member.Value].Holder is null && link.OwnerOf(member.Value).Kind != UnitKind.External
                        ? Make.Property(member.Key, link.Use(unit, member.Value))
                    : Make.Property(
                        member.Key,
                        Make.Function(FunctionFlags.Method, [Make.Return(link.Use(unit, member.Value))]),
                        PropertyKind.Getter
                    )
                ),
        ]);

    /// <summary>Sloppy CommonJS stands outside the strict part of its chunk, so what it calls is declared out there.</summary>
    private static void DefineFunction(Unit unit, ModuleSymbol symbol, Expr result)
    {
        bool isOuter = unit.Chunk!.IsSloppy && unit.Kind != UnitKind.Data;
        if (isOuter)
            unit.Chunk.Glue.Definitions.Add(Make.Var(symbol, null));
        unit.Definitions.Add(
            isOuter
                ? Make.Statement(Make.Assign(new Identifier(Node.Nowhere, symbol), Make.Arrow(result)))
                : Make.Var(symbol, Make.Arrow(result))
        );
    }
}

/// <summary>It is printed as <c>{ a: () =&gt; a }</c>. A barrel has thousands of exports, and a tree would take six nodes for each.</summary>
internal sealed class Getters(IReadOnlyList<(Name Name, ModuleSymbol Symbol)> exports) : Expr(NodeKind.Getters, Nowhere)
{
    public IReadOnlyList<(Name Name, ModuleSymbol Symbol)> Exports => exports;
}
