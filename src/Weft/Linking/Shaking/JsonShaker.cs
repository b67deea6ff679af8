using Weft.Binding;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>
/// Leaves out the keys of a JSON object that nobody can see, where every user only reads keys by name:
/// <c>import manifest from "./package.json"; show(manifest.version);</c>
/// </summary>
internal static class JsonShaker
{
    public static void Run(Link link)
    {
        // Null for one that is seen whole.
        Dictionary<Unit, HashSet<Name>?> wanted = [];
        foreach (Unit unit in link.HasData ? link.Units : [])
        {
            for (int i = 0; i < unit.Targets.Length; i++)
            {
                if (unit.Targets[i]?.Kind != UnitKind.Data && unit.Module!.Edges[i].Matches is null)
                    continue;
                foreach ((_, Unit data) in link.TargetsOf(unit, i).Where(match => match.Target.Kind == UnitKind.Data))
                {
                    wanted.TryAdd(data, []);
                    if (wanted[data] is { } keys && !AddKeys(unit.File!.Requests[i], keys))
                        wanted[data] = null;
                }
            }
        }
        foreach ((Unit data, HashSet<Name>? keys) in wanted)
        {
            if (
                keys is not null
                && !data.IsEntry
                && data.Parts is [{ Statement: ExportDefaultStmt { Value: ObjectExpr value } export }, ..]
            )
                data.Shaken = new ExportDefaultStmt(
                    export.Position,
                    new ObjectExpr(value.Position, Array.FindAll(value.Properties, property => IsWanted(property, keys)))
                )
                {
                    Symbol = export.Symbol,
                };
        }
    }

    private static bool IsWanted(Property property, HashSet<Name> keys) =>
        property.Key is PropertyName key
            ? keys.Contains(key.Name)
            : property.Key is not StringLiteral text || keys.Any(name => text.Value.SequenceEqual(name.Bytes));

    /// <summary>Gives false if the request may see any key.</summary>
    private static bool AddKeys(ModuleRequest request, HashSet<Name> keys)
    {
        if (request.Kind != RequestKind.Static)
        {
            keys.UnionWith(request.KeysRead ?? []);
            return request.KeysRead is not null;
        }
        return !request.IsExportAll && !request.IsDeferred && Array.TrueForAll(request.Bindings, binding => AddKeys(binding, keys));
    }

    private static bool AddKeys(ModuleSymbol import, HashSet<Name> keys)
    {
        ImportSource source = import.Source!;
        if (source.Name is { } key && key != Names.Default)
        {
            keys.Add(key);
            return true;
        }
        if (source.Escapes || import.Has(SymbolFlags.Exported | SymbolFlags.Pinned))
            return false;
        // A method such as hasOwnProperty looks at the rest, and the default of a namespace is the whole.
        IEnumerable<ModuleSymbol> members = source.Members?.Values ?? Enumerable.Empty<ModuleSymbol>();
        keys.UnionWith(members.Select(member => member.Name));
        return !members.Any(member => member.Source!.IsCalled || (source.Name is null && member.Name == Names.Default));
    }
}
