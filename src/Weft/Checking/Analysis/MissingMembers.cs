using Weft.Binding;
using Weft.Diagnostics;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>
/// Finds the names that a module expects and does not get, where linking does not fail: from an <c>import()</c>, and from CommonJS.
/// </summary>
internal static class MissingMembers
{
    public static IEnumerable<Diagnostic> InDynamicImports(Link link, Unit unit)
    {
        HashSet<Name>? probed = null;
        // The branches of import(a ? "./b" : "./c") share one list.
        foreach (
            var branches in unit.File!.Requests.Index()
                .Where(request => request.Item.Members is not null)
                .GroupBy(request => request.Item.Members)
        )
        {
            ModuleRequest request = branches.First().Item;
            List<Unit> targets = [.. branches.SelectMany(branch => link.TargetsOf(unit, branch.Index)).Select(match => match.Target)];
            // With an attribute, data is a module as the language has them, with only a default export.
            bool isData = targets is [{ Kind: UnitKind.Data }] && request.Specifier.Attributes.Length > 0;
            if (targets.Count == 0 || !(isData || targets.TrueForAll(target => HasKnownExports(link, target))))
                continue;
            foreach (
                MemberUse use in request.Members!.Where(use => !use.HasDefault && use.Name != Names.EsModule && use.Name != Names.Then)
            )
            {
                // Of the files that a computed specifier matches, some may not be meant.
                List<Export> exports = targets.ConvertAll(target =>
                    isData && use.Name != Names.Default ? default : link.Exports.Find(target, use.Name, unit)
                );
                if (exports.Exists(export => export.Outcome == Outcome.Found) || (probed ??= TestedNames.In(unit.File)).Contains(use.Name))
                    continue;
                Severity severity = request.IsOptional || unit.Module!.Traits.IsInNodeModules ? Severity.Warning : Severity.Error;
                yield return BindImports.Explain(link, unit, targets[0], use.Name, use.Position, exports[0], severity);
            }
        }
    }

    /// <summary>The reads that only a simulation can tie to their module: through a helper, or a stored promise.</summary>
    public static IEnumerable<Diagnostic> InStartUp(Simulation simulation) =>
        from reads in simulation
            .Observed.MissingReads.Where(read =>
                HasKnownExports(simulation.Link, read.Target) && !read.Site.Unit.Module!.Traits.IsInNodeModules
            )
            .GroupBy(read => read.Site.Unit)
        let probed = TestedNames.In(reads.Key.File!)
        let seenAlready = reads.Key.File!.Requests.SelectMany(request => request.Members ?? []).Select(use => use.Position).ToHashSet()
        from read in reads
        where
            !probed.Contains(read.Name)
            && !seenAlready.Contains(read.Site.Position)
            && read.Name != Names.EsModule
            && read.Name != Names.Then
        select BindImports.Explain(
            simulation.Link,
            reads.Key,
            read.Target,
            read.Name,
            read.Site.Position,
            simulation.Link.Exports.Find(read.Target, read.Name, reads.Key),
            Severity.Error
        );

    /// <summary>A name that a CommonJS file's text does not even hold is one that Node refuses to link.</summary>
    public static IEnumerable<Diagnostic> InCommonJsImports(Link link, Unit unit)
    {
        foreach (ModuleSymbol symbol in unit.IsNodeModule ? unit.File!.Symbols : [])
        {
            if (
                symbol.Source is not { Request: >= 0, Name: { } name, Parent: null } source
                || name == Names.Default
                || name == Names.ModuleExports
            )
            {
                continue;
            }

            if (unit.Targets[source.Request] is not { Kind: UnitKind.Facade, CommonJs.File: { Requests.Count: 0 } file } target)
            {
                continue;
            }

            if (file.Source.Span.IndexOf(name.Bytes) < 0 && link.Interop.DetectedNames(target).Count > 0)
                yield return BindImports.Explain(link, unit, target, name, source.Position, default, Severity.Warning);
        }
    }

    /// <summary>A module that exports <c>then</c> decides for itself what an import of it gives.</summary>
    private static bool HasKnownExports(Link link, Unit target) =>
        target is { Kind: UnitKind.Esm, File.Tree.IsModule: true }
        && link.Exports.ExternalStars(target).Count == 0
        && link.Exports.Find(target, Names.Then, target).Outcome != Outcome.Found;
}
