using Weft.Diagnostics;
using Weft.Linking;

namespace Weft.Analysis;

/// <summary>Finds the top-level awaits that hold up many modules, or an entry that others import.</summary>
internal static class BlockingAwaits
{
    private const int Many = 5,
        MostCounted = 1000;

    public static IEnumerable<Diagnostic> Find(Link link)
    {
        ILookup<Unit, Unit> importers = link
            .Units.SelectMany(unit => unit.Evaluates, (importer, imported) => (importer, imported))
            .ToLookup(edge => edge.imported, edge => edge.importer);
        HashSet<Unit> libraries = [.. link.Entries.Where(entry => entry.Kind == UnitKind.Esm && link.Exports.SortedNames(entry).Count > 0)];
        foreach (Unit unit in link.Units.Where(unit => unit.Awaits && unit.IsReached))
        {
            List<Unit> waiting = [unit];
            HashSet<Unit> seen = [unit];
            for (int i = 0; i < waiting.Count && waiting.Count <= MostCounted; i++)
                waiting.AddRange(importers[waiting[i]].Where(seen.Add));
            Unit? library = waiting.Find(libraries.Contains);
            if (library is null && waiting.Count <= Many)
                continue;
            string message =
                waiting.Count > Many
                    ? $"This await holds up {(waiting.Count > MostCounted ? $"more than {MostCounted - 1}" : waiting.Count - 1)} modules"
                    : $"This await holds up whatever imports {link.Display(library!)}, and require() cannot load it at all";
            yield return Catalogue.BlockingAwait.At(
                unit.File!.AwaitLocation,
                message,
                "Export a promise or an async function, and await it where its value is needed.",
                [.. ImportPaths.Explain(link, ImportPaths.Find(library ?? waiting[^1], each => each == unit)!)]
            );
        }
    }
}
