using Weft.Binding;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>Decides how much of a program is worth simulating, and reports what goes wrong in its start-up.</summary>
internal static class StartUpFindings
{
    private const int OutwardCallsOfBuild = 300,
        OutwardCallsOfCheck = 20_000;

    /// <summary>What a build warns of once it is shaken. Whatever loads CommonJS output has Node's globals too.</summary>
    public static IEnumerable<Diagnostic> OfGlobals(Link link) => link.Format == OutputFormat.Cjs ? [] : NodeGlobals.Find(link);

    /// <summary>A build must stay fast, so only the user's own modules that could deadlock or read too early are followed.</summary>
    public static IEnumerable<Diagnostic> OfOrder(Link link)
    {
        bool hasAwaits = link.Units.Exists(static unit => unit.Awaits);
        bool IsSuspect(Unit unit) =>
            unit is { Kind: UnitKind.Esm, Module.Traits.IsInNodeModules: false }
            && (
                hasAwaits
                || unit.IsCyclic
                || (unit.Summary.MayReadItselfEarly && unit.Parts.Exists(part => link[part].RunsEarly || MayNameItselfEarly(part)))
            );
        if (!link.Units.Exists(IsSuspect))
            return [];
        return link
            .Entries.SelectMany(entry => Faults(Simulate(link, entry, IsSuspect, OutwardCallsOfBuild)))
            .Where(finding => !Levels.IsInNodeModules(finding) && !Levels.IsSilenced(finding, link.Graph))
            .Select(finding => finding.As(Severity.Warning));
    }

    /// <summary>
    /// For a check, the cycles of packages are followed too, and the modules that may fill in an export late or read from an
    /// <c>import()</c>.
    /// </summary>
    public static Simulation Simulate(Link link, Unit entry)
    {
        bool hasPromises = link.Units.Exists(static unit => unit.Awaits || (unit.Summary.Features & Features.DynamicImport) != 0);
        bool IsSuspect(Unit unit) =>
            unit.IsCyclic
            || (
                !unit.Module!.Traits.IsInNodeModules
                && (hasPromises || MayUseChangingVariable(link, unit) || unit.Summary.MayReadItselfEarly)
            );
        return Simulate(link, entry, IsSuspect, OutwardCallsOfCheck);
    }

    /// <summary>A program that throws never gets as far as hanging.</summary>
    public static List<Diagnostic> Faults(Simulation simulation)
    {
        List<Diagnostic> early = [.. EarlyReads.Find(simulation)];
        return early.Exists(static finding => finding.Severity == Severity.Error) ? early : [.. early, .. Deadlocks.Find(simulation)];
    }

    private static Simulation Simulate(Link link, Unit entry, Predicate<Unit> isFollowed, int outwardCalls)
    {
        var simulation = new Simulation(link, isFollowed) { OutwardCalls = outwardCalls };
        simulation.Run(entry);
        return simulation;
    }

    private static bool MayUseChangingVariable(Link link, Unit unit) =>
        unit.File!.Symbols.Exists(symbol => link.TargetOf(symbol) is { Kind: SymbolKind.Let or SymbolKind.Var, IsStable: false });

    /// <summary>
    /// A class keeps a name of its own in a bundle, so the linker need not mark <c>class A extends A {}</c> or <c>class A { [A.key]() {} }</c>.
    /// </summary>
    private static bool MayNameItselfEarly(Part part) =>
        part is { Statement: ClassStmt { Class: var value }, Declares: [var self] }
        && part.References.Contains(self)
        && (
            (value.Heritage is { } heritage && (heritage is not Identifier parent || parent.Symbol == self))
            || value.Decorators.Length > 0
            || Array.Exists(value.Members, static member => member.Has(NodeFlags.Computed) || member.Decorators.Length > 0)
        );
}
