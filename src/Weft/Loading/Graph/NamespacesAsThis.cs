using Weft.Binding;
using Weft.Syntax;

namespace Weft.Graph;

/// <summary>Finds the partly read modules whose namespace is the <c>this</c> of a call, <c>ns.f()</c>, and so may be seen whole.</summary>
internal static class NamespacesAsThis
{
    public static IEnumerable<Module> Find(List<Module> modules)
    {
        foreach (Module module in modules)
        {
            for (int i = 0; module.ReadsMembers && i < module.Edges.Length; i++)
            {
                if (module.Edges[i] is not { IsNeeded: true, Target: { Demand.WantsAll: false } target })
                    continue;
                ModuleRequest request = module.File!.Requests[i];
                if (request.Members?.Exists(use => use.IsCalled && MayUseThis(target, use.Name, [])) == true)
                    yield return target;
                foreach (ModuleSymbol binding in request.Bindings)
                {
                    if (binding.Source is not { Name: null, Members: { } members })
                        continue;
                    if (members.Values.Any(member => member.Source!.IsCalled && MayUseThis(target, member.Name, [])))
                        yield return target;
                }
            }
        }
    }

    private static bool MayUseThis(Module module, Name name, HashSet<(Module, Name)> seen)
    {
        if (module.File is not { CommonJs: null } file)
            return true;
        if (!seen.Add((module, name)))
            return false;
        bool Follow(int request, Name? next) =>
            next is not null && module.Edges[request] is { IsNeeded: true, Target: { } target } && MayUseThis(target, next, seen);
        if (!file.Exports.TryGetValue(name, out ModuleSymbol? export))
            return Enumerable.Range(0, module.Edges.Length).Any(i => file.Requests[i].IsExportAll && Follow(i, name));
        // export const a = b
        for (int hops = 0; hops < 8 && export.Source is null; hops++)
        {
            if (export.Has(SymbolFlags.UsesThis | SymbolFlags.Reassigned))
                return true;
            if (export.Value is not Identifier { Symbol: ModuleSymbol alias })
                return false;
            export = alias;
        }
        return export.Source is { Request: >= 0 } source && Follow(source.Request, source.Name);
    }
}
