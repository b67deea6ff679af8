using Weft.Binding;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>
/// Tree shaking: marks the parts that have effects, and all that those use. Later steps call it for what their own code uses.
/// </summary>
internal sealed class Shaker(Link link)
{
    private const int MostFetched = 64;

    public CommonJsShaker CommonJs { get; } = new(link);

    /// <summary>Finds which statements have effects. Without this, as in a transform, all are kept.</summary>
    public void JudgeAll() => link.ForEachUnit(Judge);

    public void KeepEntry(Unit entry) => Include(entry);

    /// <summary>Keeps a variable's declarations.</summary>
    public void Keep(ModuleSymbol variable) => Keep(variable, reference: variable);

    /// <summary>Keeps what an <c>import()</c> or a <c>require()</c> loads.</summary>
    public void KeepRequest(Unit unit, int index)
    {
        ModuleRequest request = unit.File!.Requests[index];
        foreach ((_, Unit target) in link.TargetsOf(unit, index))
        {
            if (target.Kind == UnitKind.External || request.Kind == RequestKind.StyleImport)
                continue;
            if (request is { Kind: RequestKind.Dynamic, Specifier.IsSource: false })
                KeepImported(unit, request, target);
            else
                KeepRequired(unit, request, target);
        }
    }

    /// <summary>The requests that a module's live code makes while it runs.</summary>
    public IEnumerable<int> LiveRequests(Unit unit) =>
        unit.File!.Outline is not null
            ? CommonJs.LiveRequests(unit)
            : unit
                .Parts.Where(part => link[part].IsLive && part.Requests.End > part.Requests.Start)
                .SelectMany(part => Enumerable.Range(part.Requests.Start, part.Requests.End - part.Requests.Start));

    private void Keep(ModuleSymbol variable, ModuleSymbol reference)
    {
        KeepDeclarations(variable);
        if (!link[variable].Has(LinkFlags.AllOfCommonJs | LinkFlags.OneOfCommonJs))
            return;
        // Of cjs.a.b, only a is an export.
        ImportSource? member = null;
        for (; link[reference].Target is null && reference.Source?.Parent is { } parent; reference = parent)
            member = reference.Source;
        bool isOne = link[variable].Has(LinkFlags.OneOfCommonJs);
        Name? name = isOne ? variable.Name : member?.Name;
        bool mayBeAll = name == Names.Default || name == Names.ModuleExports;
        CommonJs.KeepExport(link.OwnerOf(variable).CommonJs!, mayBeAll ? null : name, isCalled: !isOne && member?.IsCalled == true);
    }

    private void KeepDeclarations(ModuleSymbol variable)
    {
        if (link[variable].Has(LinkFlags.Live))
            return;
        link[variable].Flags |= LinkFlags.Live;
        Unit owner = link.OwnerOf(variable);
        // Once chunks are made, a module that is only given a place in the order must not bring its code back.
        if (owner.Chunk is null)
            Include(owner);
        if (link[variable].Holder is { } holder)
        {
            link[holder].Flags |= LinkFlags.UsedOutside;
            KeepDeclarations(holder);
        }
        if (variable.Part is not null)
            Keep(variable.Part);
        if (variable.MoreParts is not null)
            variable.MoreParts.ForEach(Keep);
        // A namespace that is used as a value shows every export: import * as all from './a.js'; Object.keys(all);
        if (variable == owner.Namespace || variable == owner.DeferredNamespace)
            Namespaces.KeepExports(link, owner);
    }

    /// <summary>
    /// The module is evaluated, so it and what it imports keep their effects, unless their package says that they have none.
    /// </summary>
    /// <example><code>
    /// index.js: export * from './a.js'; import 'polyfill';   (with "sideEffects": false, a.js goes and polyfill stays)
    /// </code></example>
    private void Reach(Unit unit)
    {
        if (unit.IsReached)
            return;
        unit.IsReached = true;
        // What it imports is mostly kept next.
        foreach (Unit next in unit.Evaluates)
        {
            if (unit.Evaluates.Count <= MostFetched && !next.IsIncluded)
                next.Summary.Footprint.FetchOutline();
        }
        foreach (Unit next in unit.Evaluates)
            Reach(next);
        for (int i = 0; i < unit.Targets.Length && unit.Summary.LoadsOnDemand; i++)
        {
            if (unit.File!.Requests[i] is { Kind: RequestKind.Static, IsDeferred: true } && unit.Targets[i] is { } deferred)
                Reach(deferred);
        }
        // An await delays every importer, which is an effect whatever the package says.
        if (unit.HasSideEffects || unit.Awaits)
            Include(unit);
    }

    private void Include(Unit unit)
    {
        if (unit.IsIncluded)
            return;
        unit.IsIncluded = true;
        unit.Summary.Footprint.FetchOutline();
        link.FetchIfLarge(unit);
        unit.IsLive |= link.HasStylesheets && unit.Module?.IsStylesheet == true;
        Reach(unit);
        if (unit.Kind is not (UnitKind.Esm or UnitKind.Facade))
            return;
        for (int i = 0; i < unit.Parts.Count; i++)
        {
            if (!link[unit.Parts[i]].IsPure)
                Keep(unit.Parts[i]);
        }
        // Text that Weft cannot see may use these.
        foreach (ModuleSymbol symbol in unit.Summary.SymbolFlags.HasFlag(SymbolFlags.Pinned) ? unit.Symbols : [])
        {
            if (symbol.Has(SymbolFlags.Pinned) && link[symbol].Constant is null)
                link.Keep(unit, link.TargetOf(symbol));
        }
    }

    private void Judge(Unit unit)
    {
        if (unit.Kind != UnitKind.Esm)
            return;
        LinkedPurity? purity = null;
        foreach (Part part in unit.File!.Parts)
        {
            link[part].IsPure = part.Statement is FunctionStmt || (purity ??= new LinkedPurity(link)).IsPure(unit, part);
            // A statement that only fills in a variable lives and dies with that variable:
            //   function Shape() {}
            //   Shape.prototype.area = function () {};
            if (link[part].IsPure || purity!.FindExtended() is not { } extended)
                continue;
            foreach (ModuleSymbol owner in extended)
                (link[owner].Extensions ??= []).Add(part);
            unit.HasExtensions = true;
            link[part].IsPure = true;
        }
    }

    private void Keep(Part part)
    {
        if (link[part].IsLive)
            return;
        link[part].IsLive = true;
        Unit unit = link.Units[link[part].Module];
        unit.IsLive = true;
        link.FetchAll(part.References);
        foreach (ModuleSymbol reference in part.References)
        {
            if (link.HasTypes && (link[reference].Has(LinkFlags.Type) || link.Is(reference.Source?.Parent, LinkFlags.Type)))
                ReportType(unit, reference.Source!.Parent ?? reference);
            if (link.VariableOf(reference) is not { } variable)
                continue;
            if (variable != reference)
                link[variable].Flags |= LinkFlags.UsedOutside;
            // What a facade reads for its importers is kept when they use it.
            if (unit.Kind == UnitKind.Facade)
                KeepDeclarations(variable);
            else
                Keep(variable, reference);
        }
        foreach (ModuleSymbol declared in unit.HasExtensions ? part.Declares : [])
            link[declared].Extensions?.ForEach(Keep);
        if (unit.File?.Outline is { } outline)
        {
            CommonJs.KeepEffects(unit, outline);
            return;
        }
        for (int request = part.Requests.Start; request < part.Requests.End; request++)
        {
            KeepRequest(unit, request);
            foreach ((_, Unit target) in link.TargetsOf(unit, request))
                CommonJs.KeepExport(target, name: null, isCalled: false);
        }
    }

    // An import of a type is only a fault once live code uses it as a value: import { Props } from './types.ts'; new Props();
    private void ReportType(Unit unit, ModuleSymbol import)
    {
        ImportSource source = import.Source!;
        link.Log.Add(
            BindImports.Explain(
                link,
                unit,
                unit.Targets[source.Request]!,
                source.Name!,
                source.Position,
                new Export(Outcome.Type),
                Severity.Error
            )
        );
    }

    private void KeepRequired(Unit unit, ModuleRequest request, Unit target)
    {
        if (target.IsAsync)
        {
            link.Log.Add(RequireOfAsync.Explain(link, unit, request, target));
            return;
        }
        link.Keep(unit, target.Kind == UnitKind.Data ? target.File!.Exports[Names.Default] : link.Interop.RequireOf(target), isInner: true);
        if (target.Kind == UnitKind.Esm)
            link.Use(target, Namespaces.RequiredValueOf(link, target));
    }

    private void KeepImported(Unit unit, ModuleRequest request, Unit target)
    {
        (unit.LazyTargets ??= []).Add(target);
        Include(target);
        Loader loader = Namespaces.LoaderOf(link, target, unit, request.IsDeferred);
        target.IsLive = true;
        if (loader.Namespace is not null)
            return;
        // Only the names that are read are kept, unless the namespace itself can be seen. A "then" is called with it as this:
        //   const { a } = await import('./b.js');
        //   b.js: export function then(resolve) { resolve(this); }
        bool needsAll =
            request.IsDeferred
            || !request.UsesOnlyMembers
            || target.Kind == UnitKind.Facade
            || link.Exports.ExternalStars(target).Count > 0
            || link.Exports.Find(target, Names.Then, unit).Outcome == Outcome.Found;
        foreach (MemberUse use in needsAll ? [] : request.Members!)
        {
            ModuleSymbol? symbol = link.Exports.Find(target, use.Name, unit) is { Outcome: Outcome.Found } export ? export.Symbol : null;
            needsAll |= use.IsCalled && symbol is not null && BindImports.UsesThis(link, symbol);
            if (loader.Members.TryAdd(use.Name, symbol) && symbol is not null)
                link.Use(target, symbol);
        }
        if (needsAll)
        {
            link.Keep(
                target,
                loader.Namespace = request.IsDeferred
                    ? link.Exports.DeferredNamespaceOf(target, unit)
                    : link.Exports.NamespaceOf(target, unit)
            );
        }
    }
}
