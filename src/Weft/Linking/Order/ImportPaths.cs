using Weft.Diagnostics;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>Finds and explains ways from one module to another through static imports.</summary>
internal static class ImportPaths
{
    private const int MostNotes = 12;

    /// <summary>A shortest path, with both of its ends; null if there is none.</summary>
    public static List<Unit>? Find(Unit start, Predicate<Unit> isEnd)
    {
        Dictionary<Unit, Unit?> importers = new() { [start] = null };
        for (Queue<Unit> queue = new([start]); queue.TryDequeue(out Unit? unit); )
        {
            if (!isEnd(unit))
            {
                foreach (Unit next in unit.Evaluates.Where(next => importers.TryAdd(next, unit)))
                    queue.Enqueue(next);
                continue;
            }
            List<Unit> path = [];
            for (; unit is not null; unit = importers[unit])
                path.Add(unit);
            path.Reverse();
            return path;
        }
        return null;
    }

    /// <summary>One note for each import on a path. The middle of a very long one is left out.</summary>
    public static IEnumerable<DiagnosticNote> Explain(Link link, List<Unit> path)
    {
        for (int i = 1; i < path.Count; i++)
        {
            if (i == MostNotes && path.Count > MostNotes + 2)
            {
                yield return new DiagnosticNote($"{path.Count - 1 - i} more imports follow");
                i = path.Count - 1;
            }
            (Unit importer, Unit imported) = (path[i - 1], path[i]);
            ModuleSpecifier specifier = importer.File!.Requests[Math.Max(0, Array.IndexOf(importer.Targets, imported))].Specifier;
            yield return new DiagnosticNote(
                $"{link.Display(importer)} imports {link.Display(imported)}",
                importer.File.Source.Locate(specifier.Start, specifier.End)
            );
        }
    }
}
