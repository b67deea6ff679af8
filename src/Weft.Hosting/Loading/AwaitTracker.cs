using Jint.Runtime.Modules;
using Weft.Diagnostics;
using Weft.Hosting.Compiling;
using Weft.Hosting.Running;

namespace Weft.Hosting.Loading;

/// <summary>Remembers each module's latest top-level await, so as to say which ones are stuck when the event loop runs dry.</summary>
internal sealed class AwaitTracker(ModuleRegistry modules)
{
    private readonly Dictionary<ModuleId, int> _positions = [];
    private readonly HashSet<(ModuleId Importer, ModuleId Target)> _dynamicImports = [];

    public void NoteAwait(ModuleId module, int position) => _positions[module] = position;

    public void NoteImport(ModuleId importer, ModuleId target) => _dynamicImports.Add((importer, target));

    public UnsettledAwaitException Report(Operation operation)
    {
        List<CompiledModule> unfinished = [.. modules.All.Where(module => modules.StatusOf(module.Id) == ModuleStatus.EvaluatingAsync)];
        // A module that others wait for, and that waits for no module itself, has the most waiters.
        List<UnsettledAwait> stuck =
        [
            .. unfinished
                .Where(module => _positions.ContainsKey(module.Id))
                .Select(module => new UnsettledAwait(Locate(module), WaitersOf(module, unfinished)))
                .OrderByDescending(each => each.WaitingModules.Count),
        ];
        IEnumerable<string> lines = stuck.Select(each =>
            $"\n  {each.Location.File}:{each.Location.Line}:{each.Location.Column}: this await never settles"
            + (each.WaitingModules.Count == 0 ? "" : $"; waiting for it: {string.Join(", ", each.WaitingModules)}")
        );
        string subject = operation.Kind == OperationKind.Call ? $"The result of {operation.Subject}" : operation.Subject;
        return new UnsettledAwaitException($"{subject} waits for a promise that nothing is left to settle.{string.Concat(lines)}", stuck);
    }

    private SourceLocation Locate(CompiledModule module)
    {
        int position = Math.Clamp(_positions[module.Id], 0, module.Source!.Length);
        return module.Source.Locate(
            position,
            position + (module.Source.Span[position..].StartsWith("for"u8) ? "for await" : "await").Length
        );
    }

    private List<string> WaitersOf(CompiledModule awaited, List<CompiledModule> unfinished)
    {
        List<CompiledModule> found = [awaited];
        for (int i = 0; i < found.Count; i++)
        {
            ModuleId target = found[i].Id;
            // One that has started no longer waits for its static imports, and one that has not cannot have called import().
            found.AddRange(
                unfinished.FindAll(module =>
                    !found.Contains(module)
                    && (
                        _positions.ContainsKey(module.Id)
                            ? _dynamicImports.Contains((module.Id, target))
                            : module.Imports.Values.Any(link => link.Target == target)
                    )
                )
            );
        }
        return [.. found.Skip(1).Select(module => module.Id.Path)];
    }
}
