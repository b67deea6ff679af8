using Weft.Binding;
using Weft.Syntax;

namespace Weft.Graph;

/// <summary>
/// Finds the imports that a file tests, as in <c>if (DEBUG)</c>, and that are constants. Such a file is compiled again with their values,
/// so that its dead branches go before tree shaking and no shared tree is changed. Its own flags are treated alike when minifying, since
/// only the graph shows that no cycle calls its functions before they are set.
/// </summary>
internal static class ConstantImports
{
    public static List<(Module Module, Dictionary<Name, Expr> Values)> Find(List<Module> modules, bool minifies)
    {
        List<(Module Module, Dictionary<Name, Expr> Values)> found = [];
        foreach (Module module in modules)
        {
            if (!module.TestsVariables)
                continue;
            Dictionary<Name, Expr>? values = minifies ? OwnFlags(module.File!) : null;
            for (int i = 0; i < module.Edges.Length; i++)
            {
                foreach (ModuleSymbol binding in module.File!.Requests[i].Bindings)
                {
                    if (
                        binding.Has(SymbolFlags.Tested)
                        && binding.Source!.Name is { } name
                        && ValueOf(module.Edges[i], name, []) is { } value
                    )
                    {
                        (values ??= [])[binding.Name] = value;
                    }
                }
            }
            if (values is not null)
                found.Add((module, values));
        }
        // In a cycle the read might come too early, and must then throw.
        bool[] isCyclic = FindCycles(modules, found.Select(each => each.Module));
        return found.FindAll(each => !isCyclic[each.Module.Index]);
    }

    /// <summary>In <c>import { path } from "./a"; import(path)</c> the constant is no mere saving: without it the module is not found.</summary>
    public static bool LoadsByImportedName(Module module) =>
        module.File?.Requests.Exists(request =>
            request is { IsOpaque: true, Call.Specifier: Identifier { Symbol.Kind: SymbolKind.Import } }
        ) == true;

    /// <summary>Tells, for each module that the given ones reach, whether it is in a cycle.</summary>
    public static bool[] FindCycles(List<Module> modules, IEnumerable<Module> from) =>
        new Components(
            modules.Count,
            from.Select(module => module.Index),
            index =>
            {
                List<int> successors = [];
                foreach (Edge edge in modules[index].Edges)
                {
                    if (edge is { IsNeeded: true, IsLazy: false, Target: { } target })
                        successors.Add(target.Index);
                    else if (edge is { IsNeeded: true, IsLazy: false, Matches: { } matches })
                        successors.AddRange(matches.Select(match => match.Target.Index));
                }
                return successors;
            },
            coversAll: false
        ).IsCyclic;

    /// <summary>The tested booleans that are set before any code of the file runs, and that are still used.</summary>
    private static Dictionary<Name, Expr>? OwnFlags(BoundFile file)
    {
        Dictionary<Name, Expr>? flags = null;
        foreach (Part part in file.Parts)
        {
            if (part.RunsCode)
                break;
            if (
                part.Declares is [{ Kind: SymbolKind.Const, IsStable: true, Uses: > 0, Value: BooleanLiteral value } flag]
                && flag.Has(SymbolFlags.Tested)
                && !flag.Has(SymbolFlags.UsedBeforeDeclaration | SymbolFlags.Pinned)
            )
            {
                (flags ??= [])[flag.Name] = value;
            }
        }
        return flags;
    }

    private static Expr? ValueOf(Edge edge, Name name, HashSet<Module> seen)
    {
        if (edge is not { IsNeeded: true, Target: { File: { } file } module } || !seen.Add(module))
            return null;
        if (file.Exports.TryGetValue(name, out ModuleSymbol? export))
        {
            if (export.Source is { } source)
                return source.Name is null ? null : ValueOf(module.Edges[source.Request], source.Name, seen);
            return export is { IsStable: true, Value.IsConstant: true } ? export.Value : null;
        }
        // If two stars had it, the linker reports that.
        for (int i = 0; i < module.Edges.Length && name != Names.Default; i++)
        {
            if (file.Requests[i].IsExportAll && ValueOf(module.Edges[i], name, seen) is { } value)
                return value;
        }
        return null;
    }
}
