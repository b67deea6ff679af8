using Weft.Binding;
using Weft.Diagnostics;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>Turns a module graph into chunks of statements with named variables. It changes no syntax tree.</summary>
internal static class Linker
{
    /// <summary>The steps that only find out what the graph means.</summary>
    public static void Analyse(Link link)
    {
        OrderModules.Run(link);
        new BindImports(link).Run();
        if (link.Units.Exists(static unit => unit.Elided is not null))
            OrderModules.Run(link);
    }

    /// <summary>Finds what the entries need.</summary>
    public static void Shake(Link link)
    {
        if (link.Settings.Bundles)
            link.Shaker.JudgeAll();
        foreach (Unit entry in link.Entries)
            BuildEntries.KeepExports(link, entry);
        link.Shaker.CommonJs.Settle();
    }

    public static void Run(Link link)
    {
        Analyse(link);
        if (link.Log.HasErrors)
            return;
        bool minifies = link.Settings.Minify.HasFlag(Minification.Syntax);
        if (minifies || link.Splits || MayWrap(link))
            FindEarlyReads.Run(link);
        else
            FindEarlyReads.RunForWarnings(link);
        if (minifies && link.Settings.Bundles)
            InlineConstants.Run(link);
        Shake(link);
        if (link.Log.HasErrors)
            return;
        JsonShaker.Run(link);
        WarnOfEval(link);

        new FindDependencies(link).Run();
        new AssignChunks(link).Run();
        new PlaceModules(link).Run();
        BuildStatements(link);
        new ConnectChunks(link).Run();
        CheckTarget.Run(link);

        link.ForEachChunk((i, hasHelp) => new NameVariables(link, link.Chunks[i]).Run(hasHelp));
        if (link.Settings.KeepsNames)
            link.ForEachUnit(unit => ArrangePieces.RestoreFunctionNames(link, unit));
        foreach (Chunk chunk in link.Chunks)
        {
            NameVariables.NameProperties(link, chunk);
            ArrangePieces.AddDefinitions(chunk);
        }
    }

    private static bool MayWrap(Link link) =>
        link.Format == OutputFormat.System
        || link.Units.Exists(static unit =>
            unit.Summary.LoadsOnDemand || (unit.Summary.Features & (Features.TopLevelAwait | Features.TopLevelUsing)) != 0
        );

    private static void BuildStatements(Link link)
    {
        var bodies = new BuildBodies(link);
        List<Unit> units = [.. link.Chunks.SelectMany(chunk => chunk.Units)];
        foreach (Chunk chunk in link.Chunks)
        {
            BuildEntries.AddHost(link, chunk);
            if (chunk.Entry is not null)
                BuildEntries.AddExports(link, chunk);
        }
        foreach (Unit unit in units)
        {
            if (unit.Placement == Placement.Wrapped || (bodies.IsSystemTransform && unit.Kind == UnitKind.Esm))
                bodies.Lift(unit);
        }
        var isBuilt = new bool[link.Units.Count];
        link.ForEachUnit(units, unit => isBuilt[unit.Index] = bodies.TryBuildPlain(unit));
        foreach (Unit unit in units.FindAll(unit => !isBuilt[unit.Index] || unit.Generated.Count > 0).Ahead())
        {
            Namespaces.Define(link, unit);
            if (isBuilt[unit.Index])
                continue;
            new ReplaceRequests(link, unit).Run();
            bodies.Build(unit);
        }
        foreach (Chunk chunk in link.Chunks)
            ArrangePieces.AddRunning(link, chunk);
    }

    private static void WarnOfEval(Link link)
    {
        foreach (Unit unit in link.Units)
        {
            if (
                !unit.Summary.Features.HasFlag(Features.DirectEval)
                || unit is not { Kind: UnitKind.Esm, IsLive: true, Module.Traits.IsInNodeModules: false, File: { } file }
                || link.Graph.Modules.Count == 1
            )
            {
                continue;
            }

            int position = file.Globals.Find(global => global.Name == Names.Eval)?.Position ?? 0;
            if (Suppressions.Covers(file.Source, position, Catalogue.DirectEval.Code))
                continue;
            link.Log.Add(
                Catalogue.DirectEval.At(
                    file.Source.Locate(position, position + "eval".Length),
                    "A direct eval also sees the variables of other modules in a bundle, and one of those may have taken a name that it needs",
                    "If it needs no variable of this file, write (0, eval)(…)."
                )
            );
        }
    }
}
