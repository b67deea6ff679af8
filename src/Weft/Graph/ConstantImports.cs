using Weft.Binding;
using Weft.Syntax;

namespace Weft.Graph;

/// <summary>
/// Finds the imports that a file tests, as in <c>if (DEBUG)</c>, and that are constants. Such a file is compiled again with their values,
/// so that its dead branches go before tree shaking and no shared tree is changed.
/// </summary>
internal static class ConstantImports
{
    public static List<(Module, Dictionary<Name, Expr>)> Find(List<Module> modules)
    {
        List<(Module, Dictionary<Name, Expr>)> found = [];
        bool[]? isCyclic = null;
        foreach (Module module in modules)
        {
            Dictionary<Name, Expr>? values = null;
            for (int i = 0; i < module.Edges.Length; i++)
            {
                foreach (ModuleSymbol binding in module.File!.Requests[i].Bindings)
                {
                    if (!binding.Has(SymbolFlags.Tested) || binding.Source!.Name is not { } name || ValueOf(module.Edges[i], name, []) is not { } value) continue;
                    // In a cycle the read might come too early, and must then throw.
                    if (!(isCyclic ??= FindCycles(modules))[module.Index]) (values ??= [])[binding.Name] = value;
                }
            }
            if (values is not null) found.Add((module, values));
        }
        return found;
    }

    public static bool[] FindCycles(List<Module> modules) => new Components(modules.Count, [], index =>
    {
        Module module = modules[index];
        return Enumerable.Range(0, module.Edges.Length).Where(i => module.File!.Requests[i].Kind is RequestKind.Static or RequestKind.Require).SelectMany(module.TargetsOf).Select(target => target.Index);
    }).IsCyclic;

    private static Expr? ValueOf(Edge edge, Name name, HashSet<Module> seen)
    {
        if (edge is not { IsNeeded: true, Target: { File: { } file } module } || !seen.Add(module)) return null;
        if (file.Exports.TryGetValue(name, out ModuleSymbol? export))
        {
            if (export.Source is { } source) return source.Name is null ? null : ValueOf(module.Edges[source.Request], source.Name, seen);
            return export is { IsStable: true, Value.IsConstant: true } ? export.Value : null;
        }
        // If two stars had it, the linker reports that.
        for (int i = 0; i < module.Edges.Length && name != Names.Default; i++)
        {
            if (file.Requests[i].IsExportAll && ValueOf(module.Edges[i], name, seen) is { } value) return value;
        }
        return null;
    }
}
