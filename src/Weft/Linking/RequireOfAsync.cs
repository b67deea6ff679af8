using Weft.Binding;
using Weft.Diagnostics;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>The error for a <c>require()</c> that reaches a top-level await.</summary>
internal static class RequireOfAsync
{
    public static Diagnostic Explain(Link link, Unit unit, ModuleRequest request, Unit target)
    {
        List<DiagnosticNote> chain = [];
        foreach ((Unit importer, Unit imported) in PathToAwait(target))
        {
            ModuleSpecifier specifier = importer.File!.Requests[Math.Max(0, Array.IndexOf(importer.Targets, imported))].Specifier;
            chain.Add(new DiagnosticNote($"{link.Settings.Display(imported.Module!.Path)} is imported here", importer.File.Source.Locate(specifier.Start, specifier.End)));
            target = imported;
        }
        int position = target.File!.Tree.AwaitPosition;
        chain.Add(new DiagnosticNote("The await is here", target.File.Source.Locate(position, position + "await".Length)));
        DiagnosticKind kind = request.IsOptional || request.Pattern is not null ? Catalogue.RequireOfAsyncModule.AsWarning : Catalogue.RequireOfAsyncModule;
        return kind.At(unit.File!.Source.Locate(request.Specifier.Start, request.Specifier.End), $"require() cannot load \"{request.Specifier.Text}\", because that waits for a top-level await",
            "Load it with import(), or move the await into a function.", chain);
    }

    private static List<(Unit Importer, Unit Imported)> PathToAwait(Unit start)
    {
        Dictionary<Unit, Unit?> importers = new() { [start] = null };
        Queue<Unit> queue = new([start]);
        while (!queue.Peek().Awaits)
        {
            Unit unit = queue.Dequeue();
            foreach (Unit next in unit.Evaluates.Where(next => next.IsAsync && importers.TryAdd(next, unit))) queue.Enqueue(next);
        }
        List<(Unit, Unit)> path = [];
        for (Unit unit = queue.Peek(); importers[unit] is { } importer; unit = importer) path.Insert(0, (importer, unit));
        return path;
    }
}
