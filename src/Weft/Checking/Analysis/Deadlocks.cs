using Weft.Diagnostics;
using Weft.Graph;
using Weft.Linking;

namespace Weft.Analysis;

/// <summary>Finds the circles among the promises that a simulation left pending.</summary>
internal static class Deadlocks
{
    private const string Fix =
        "Do not await the import() at the top level (use .then, or call an async function without await), or move what the imported module needs into a module of its own.";

    public static IEnumerable<Diagnostic> Find(Simulation simulation) => [.. Certain(simulation), .. Conditional(simulation)];

    private static IEnumerable<Diagnostic> Certain(Simulation simulation)
    {
        List<PromiseValue> stuck =
        [
            .. simulation
                .Steps.Where(step => step.Kind == StepKind.Starts)
                .Select(step => simulation.RunOf(step.Unit).TopLevel.Strand.Promise)
                .Where(body => body.IsPending),
        ];
        if (stuck.Count == 0)
            yield break;
        Dictionary<PromiseValue, int> numbers = stuck.Index().ToDictionary(each => each.Item, each => each.Index);
        for (int i = 0; i < stuck.Count; i++)
            stuck.AddRange(Blockers(stuck[i]).Where(blocker => numbers.TryAdd(blocker, numbers.Count)));
        var components = new Components(stuck.Count, [], number => Blockers(stuck[number]).Select(blocker => numbers[blocker]));
        foreach (int[] members in components.Members)
        {
            // The await that came last is the one that closed the circle.
            if (
                members.Length < 2
                || members.Where(member => stuck[member].BodyOf is not null).Order().Select(member => stuck[member]).LastOrDefault()
                    is not { } body
            )
            {
                continue;
            }

            List<PromiseValue> circle = CircleThrough(body);
            if (circle.Exists(promise => promise.Import is not null))
                yield return Explain(simulation.Link, circle);
        }
    }

    /// <summary>
    /// An await that may not be reached, or of a computed specifier, where every module that it could load waits for the awaiting one.
    /// </summary>
    private static IEnumerable<Diagnostic> Conditional(Simulation simulation)
    {
        Link link = simulation.Link;
        foreach (
            (Site wait, PromiseValue import) in simulation.Observed.UnsureWaits.DistinctBy(each => (each.Await.Unit, each.Await.Position))
        )
        {
            if (!import.Candidates!.TrueForAll(candidate => ImportPaths.Find(candidate, unit => unit == wait.Unit) is not null))
                continue;
            yield return Catalogue.AwaitDeadlock.AsWarning.At(
                wait.Location,
                $"If this await is reached, it never ends: it waits for an import() that waits for {link.Display(wait.Unit)}",
                Fix,
                [.. NotesOn(link, import.Import!, import.Candidates[0], wait.Unit)]
            );
        }
    }

    private static IEnumerable<PromiseValue> Blockers(PromiseValue promise) => promise.WaitsFor.Where(other => other.IsPending);

    private static List<PromiseValue> CircleThrough(PromiseValue start)
    {
        Dictionary<PromiseValue, PromiseValue> before = [];
        for (Queue<PromiseValue> queue = new([start]); !before.ContainsKey(start); )
        {
            PromiseValue promise = queue.Dequeue();
            foreach (PromiseValue next in Blockers(promise).Where(next => before.TryAdd(next, promise)))
                queue.Enqueue(next);
        }
        List<PromiseValue> circle = [start];
        for (PromiseValue promise = before[start]; promise != start; promise = before[promise])
            circle.Add(promise);
        circle.Reverse(1, circle.Count - 1);
        return circle;
    }

    private static Diagnostic Explain(Link link, List<PromiseValue> circle)
    {
        ModuleRun run = circle[0].BodyOf!;
        List<DiagnosticNote> notes = [];
        for (int i = 1; i < circle.Count; i++)
        {
            if (circle[i].BodyOf is { } other)
                notes.Add(new DiagnosticNote($"{link.Display(other.Unit)} waits here", other.TopLevel.Strand.LastAwait!.Location));
            if (circle[i].Import is { } import)
            {
                notes.AddRange(
                    NotesOn(
                        link,
                        import,
                        circle[i].Target!,
                        (circle.Skip(i).FirstOrDefault(next => next.BodyOf is not null)?.BodyOf ?? run).Unit
                    )
                );
            }
        }
        Unit target = circle.Find(promise => promise.Import is not null)!.Target!;
        string message =
            target == run.Unit
                ? "This await never ends: it waits for an import() of its own module"
                : $"This await never ends: it waits for the import() of {link.Display(target)}, which waits for {link.Display(run.Unit)}";
        return (run.IsSpeculative ? Catalogue.AwaitDeadlock.AsWarning : Catalogue.AwaitDeadlock).At(
            run.TopLevel.Strand.LastAwait!.Location,
            message,
            Fix,
            notes
        );
    }

    private static IEnumerable<DiagnosticNote> NotesOn(Link link, Site import, Unit target, Unit awaiting) =>
        [
            .. import.Calls().Reverse(),
            new DiagnosticNote($"{link.Display(target)} is imported here", import.Location),
            .. ImportPaths.Explain(link, ImportPaths.Find(target, unit => unit == awaiting) ?? []),
        ];
}
