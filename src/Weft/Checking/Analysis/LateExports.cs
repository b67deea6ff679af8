using Weft.Binding;
using Weft.Diagnostics;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>Finds exports that get their first value after their module has finished, with nothing to make importers wait.</summary>
internal static class LateExports
{
    public static IEnumerable<Diagnostic> Find(Simulation simulation)
    {
        Observations observed = simulation.Observed;
        foreach ((Site site, ModuleSymbol variable) in observed.LateFills.DistinctBy(fill => fill.Variable))
        {
            ModuleRun owner = simulation.RunOf(site.Unit);
            bool isOwnWork = site.Frame.Strand.Origin == owner,
                isExported = variable.Has(SymbolFlags.Exported);
            Site? read = observed.HarmfulReads.GetValueOrDefault(variable);
            // Filling it in at once, a moment after the read, has nothing to do with promises.
            if (!isOwnWork && site.Frame.Strand == site.Frame.Strand.Origin!.TopLevel.Strand)
                continue;
            // An importer that awaits may only be looking whether it has to.
            if (isOwnWork && observed.EmptyReads.GetValueOrDefault(variable) is { Unit.Awaits: false } plain)
                read ??= plain;
            if (
                read is null
                && !(
                    isOwnWork
                    && isExported
                    && simulation.Link[variable].Has(LinkFlags.UsedOutside)
                    && CannotBeAwaited(site, variable, simulation)
                )
            )
            {
                continue;
            }

            List<DiagnosticNote> notes = [.. site.Calls()];
            if (read is not null)
                notes.AddRange([new DiagnosticNote("It is read here while it has no value", read.Location), .. read.Calls()]);
            yield return Catalogue.LateExport.At(
                site.Location,
                $"The export \"{variable.Name}\" gets its value here, after its importers have started to run",
                $"Await the value at the top level, as in export const {variable.Name} = await …; importers then wait for it.",
                notes
            );
        }
    }

    /// <summary>A reader that only runs later is at risk too, unless the module gives it something to wait for or calls it back.</summary>
    private static bool CannotBeAwaited(Site fill, ModuleSymbol variable, Simulation simulation) =>
        !simulation.Observed.PromiseExporters.Contains(simulation.RunOf(fill.Unit))
        && !simulation.Observed.Announced.Contains(variable)
        && fill.Frame.Strand.Promise.Reach(promise => promise.Followers).All(promise => promise.Followers.Count > 0 || promise.IsDropped);

    /// <summary>
    /// CommonJS is not simulated, so its form decides: a top-level wrapper or <c>.then</c> assigns an export that nothing else does.
    /// </summary>
    public static IEnumerable<Diagnostic> FindInCommonJs(Unit unit)
    {
        BoundFile file = unit.File!;
        List<FunctionExpr> deferred = [.. file.Tree.Body.OfType<ExpressionStmt>().SelectMany(statement => DeferredBy(statement.Value))];
        if (deferred.Count == 0)
            return [];
        var stores = new ExportStores(file.CommonJs!.Value, deferred);
        stores.VisitBody(file.Tree.Body);
        return stores
            .Late.Where(store => !stores.Timely.Contains(store.Name))
            .DistinctBy(store => store.Name)
            .Select(store =>
                Catalogue.LateExport.At(
                    file.Source.Locate(store.Position, store.Position + store.Name.Length),
                    $"{(store.Name == Names.Exports ? "module.exports" : $"The export \"{store.Name}\"")} gets its value here, after require() has returned",
                    "Export a promise or an async function, or make this an ES module that awaits at its top level."
                )
            );
    }

    private static IEnumerable<FunctionExpr> DeferredBy(Expr statement) =>
        statement switch
        {
            UnaryExpr { Operator: Operator.Void or Operator.Not } unary => DeferredBy(unary.Operand),
            CallExpr { Callee: MemberExpr method } call => DeferredBy(method.Target)
                .Concat(method.Name == Names.Then && call.Arguments is [FunctionExpr then, ..] ? [then] : []),
            CallExpr call
                when ((call.Callee as Identifier)?.Symbol.Value ?? call.Callee) is FunctionExpr function
                    && function.Is(FunctionFlags.Async) => [function],
            _ => [],
        };

    private sealed class ExportStores((Symbol Exports, Symbol Module) variables, List<FunctionExpr> deferred) : Rewriter
    {
        private FunctionExpr? _deferred;
        private bool _isLate;

        public List<MemberExpr> Late { get; } = [];

        public HashSet<Name> Timely { get; } = [];

        public override Expr Visit(Expr node)
        {
            VisitChildren(node);
            _isLate |= _deferred is not null && node is UnaryExpr { Operator: Operator.Await };
            if (node is not AssignExpr { Target: MemberExpr store, Value: var value } || !(IsExports(store.Target) || IsExports(store)))
                return node;
            if (_isLate)
                Late.Add(store);
            else if (value.Kind > NodeKind.Null)
                Timely.Add(store.Name);
            return node;
        }

        protected override void VisitFunction(FunctionExpr function)
        {
            (FunctionExpr? outer, bool wasLate) = (_deferred, _isLate);
            _deferred = deferred.Contains(function) ? function : null;
            _isLate = _deferred is not null && !function.Is(FunctionFlags.Async);
            base.VisitFunction(function);
            (_deferred, _isLate) = (outer, wasLate);
        }

        private bool IsExports(Expr node) =>
            node is Identifier id
                ? id.Symbol == variables.Exports
                : node is MemberExpr { Target: Identifier owner } member
                    && member.Name == Names.Exports
                    && owner.Symbol == variables.Module;
    }
}
