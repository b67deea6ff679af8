using Weft.Diagnostics;
using Weft.Linking;

namespace Weft.Analysis;

/// <summary>Runs every analysis over a program that is linked and shaken.</summary>
internal static class Checks
{
    public static List<Diagnostic> Run(Link link, List<Simulation> simulations, SideFiles files, Levels levels)
    {
        List<Diagnostic> findings =
        [
            .. simulations.SelectMany(simulation =>
                StartUpFindings.Faults(simulation).Concat(LateExports.Find(simulation)).Concat(MissingMembers.InStartUp(simulation))
            ),
        ];
        if (levels.IsOn(Catalogue.BlockingAwait))
            findings.AddRange(BlockingAwaits.Find(link));
        findings.AddRange(NodeGlobals.Find(link));
        var types = new TypeReferences(files, link.Graph);
        var elided = new ElidedSideEffects(link, files);
        foreach (Unit unit in link.Units.FindAll(static unit => unit.Kind is UnitKind.Esm or UnitKind.CommonJs))
        {
            if (unit.Summary.LoadsOnDemand)
                findings.AddRange(MissingMembers.InDynamicImports(link, unit));
            if (unit.Awaits)
                findings.AddRange(new Waterfalls(link, unit).Find());
            if (unit.Module!.Traits.IsInNodeModules)
                continue;
            if (unit.Kind == UnitKind.CommonJs)
                findings.AddRange(LateExports.FindInCommonJs(unit));
            else if (unit.Evaluates.Exists(static imported => imported.Kind == UnitKind.Facade))
                findings.AddRange(MissingMembers.InCommonJsImports(link, unit));
            if (unit.Awaits && MixedSyntax.Find(unit) is { } mixed)
                findings.Add(mixed);
            if (unit.File!.Tree is { TypeReferences.Count: > 0 } or { Comments.Documentation.Count: > 0 })
                findings.AddRange(types.Check(unit.Module));
            if ((unit.File.ElidedImports.Count > 0 || unit.Elided is not null) && levels.IsOn(Catalogue.ElidedSideEffects))
                findings.AddRange(elided.Find(unit));
        }
        return findings;
    }
}
