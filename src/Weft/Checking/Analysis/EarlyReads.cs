using Weft.Binding;
using Weft.Diagnostics;
using Weft.Linking;

namespace Weft.Analysis;

/// <summary>Explains the uses of variables that a simulation found to come before their declarations.</summary>
internal static class EarlyReads
{
    public static IEnumerable<Diagnostic> Find(Simulation simulation) =>
        simulation
            .Observed.EarlyUses.Where(use => !IsCaught(use.Site.Frame.Strand.Promise, simulation) && !DependsOnLoadOrder(use, simulation))
            .DistinctBy(use => (use.Site.Unit, use.Variable))
            .Select(use => Explain(use, simulation));

    private static bool IsCaught(PromiseValue failing, Simulation simulation) =>
        failing
            .Reach(promise => promise.BodyOf is { } run ? ImportsOf(run, simulation) : promise.Followers)
            .Any(promise => promise.IsCaught);

    /// <summary>The <c>import()</c> that made a module run, if one did.</summary>
    private static IEnumerable<PromiseValue> ImportsOf(ModuleRun run, Simulation simulation)
    {
        while (run.ImportedBy is null && run.Importer is not null)
            run = run.Importer;
        return run.ImportedBy is null || simulation.Link.Entries.Contains(run.Unit) ? [] : [run.ImportedBy];
    }

    /// <summary>A cycle that is loaded on demand, and has several ways in, may always be entered by a harmless one.</summary>
    private static bool DependsOnLoadOrder(EarlyUse use, Simulation simulation)
    {
        Link link = simulation.Link;
        Unit owner = link.OwnerOf(use.Variable);
        if (!simulation.RunOf(owner).IsSpeculative || !owner.IsCyclic)
            return false;
        return link
            .Units.SelectMany(unit => (unit.Component == owner.Component ? [] : unit.Evaluates).Concat(unit.LazyTargets ?? []))
            .Where(target => target.Component == owner.Component)
            .Distinct()
            .Skip(1)
            .Any();
    }

    private static Diagnostic Explain(EarlyUse use, Simulation simulation)
    {
        Link link = simulation.Link;
        ModuleSymbol variable = use.Variable;
        Unit owner = link.OwnerOf(variable);
        ModuleRun running = use.Site.Frame.Strand.Origin ?? simulation.RunOf(use.Site.Unit);
        string what = variable.Has(Syntax.SymbolFlags.Generated) ? $"The default export of {link.Display(owner)}" : $"\"{variable.Name}\"";
        int declared = variable.Position >= 0 ? variable.Position : variable.Part!.Statement.Position;
        List<DiagnosticNote> notes =
        [
            .. use.Site.Calls(),
            new(
                running.Unit == owner
                    ? "It is declared here, further on"
                    : $"It is declared here, and {link.Display(owner)} has not got that far when {link.Display(running.Unit)} runs",
                owner.File!.Source.Locate(declared, declared + variable.Name.Length)
            ),
        ];
        List<Unit> path = [];
        for (ModuleRun? run = running; run is not null && running.Unit != owner; run = run.ImportedBy is null ? run.Importer : null)
            path.Insert(0, run.Unit);
        notes.AddRange(ImportPaths.Explain(link, path));

        DiagnosticKind kind = running.IsSpeculative ? Catalogue.EarlyRead.AsWarning : Catalogue.EarlyRead;
        string fix =
            running.Unit == owner
                ? "Move the declaration above this use."
                : $"Use it only in a function that is called later, or move it to a module outside the cycle{(path.Contains(owner) ? $", or import {link.Display(running.Unit)} before {link.Display(owner)}" : "")}.";
        return kind.At(
            use.Site.Location,
            $"{what} is {(use.IsWrite ? "assigned" : "read")} before it is initialised, which throws {(variable.HasDeadZone ? "ReferenceError" : "TypeError")}",
            fix,
            notes
        );
    }
}
