using System.Runtime.InteropServices;
using Weft.Binding;
using Weft.Syntax;

namespace Weft.Linking;

internal enum Outcome : byte
{
    Missing,
    Found,
    Ambiguous,
    Circular,
    Type,
}

/// <summary>
/// What an export's name stands for. If it is ambiguous, <paramref name="Symbol"/> and <paramref name="Rival"/> are two of its meanings.
/// </summary>
internal readonly record struct Export(Outcome Outcome, ModuleSymbol? Symbol = null, ModuleSymbol? Rival = null)
{
    public static Export Of(ModuleSymbol? symbol) => new(symbol is null ? Outcome.Missing : Outcome.Found, symbol);
}

/// <summary>Follows exports to the variables that they name: https://tc39.es/ecma262/#sec-resolveexport</summary>
internal sealed class ExportFinder(Link link)
{
    /// <summary>
    /// All that a module's <c>export *</c> declarations reach, found in one walk so that a large barrel is not searched for each name.
    /// </summary>
    private sealed class Stars
    {
        /// <summary>For each name, the one module that has it and the module whose star leads there; null if several have it.</summary>
        public Dictionary<Name, (Unit Provider, Unit Via)?> Providers { get; } = [];

        /// <summary>Externals and CommonJS, which may have any name.</summary>
        public List<(Unit Provider, Unit Via)> Open { get; } = [];

        public bool HasTypes { get; set; }
    }

    private const int SearchesBeforeTable = 4,
        MostSuggestions = 100;

    private readonly Dictionary<Unit, Stars> _stars = [];
    private readonly Dictionary<Unit, int> _searches = [];
    private readonly Dictionary<(Unit, Name), Export> _searched = [];
    private readonly Dictionary<Unit, List<(Name, ModuleSymbol)>> _all = [];
    private int _suggestions;

    /// <summary>A suggestion compares a name with every export, so only the first faults get one.</summary>
    public bool MaySuggest() => _suggestions++ < MostSuggestions;

    /// <summary><paramref name="importer"/> decides how CommonJS is seen.</summary>
    public Export Find(Unit unit, Name name, Unit importer) => Find(unit, name, importer, seen: null);

    /// <summary>What an import of a module, or a re-export, stands for.</summary>
    public Export Follow(ModuleSymbol import)
    {
        if (link[import].Target is { } known)
            return Export.Of(known);
        if (link[import].Has(LinkFlags.Type))
            return new Export(Outcome.Type);
        if (link[import].Has(LinkFlags.Resolving))
            return new Export(Outcome.Circular);
        Unit importer = link.OwnerOf(import);
        ImportSource source = import.Source!;
        if (importer.Targets[source.Request] is not { } target)
            return default;
        link[import].Flags |= LinkFlags.Resolving;
        Export export = source.Name is not null
            ? Find(target, source.Name, importer)
            : Export.Of(
                importer.File!.Requests[source.Request].IsDeferred ? DeferredNamespaceOf(target, importer) : NamespaceOf(target, importer)
            );
        link[import].Flags &= ~LinkFlags.Resolving;
        if (export.Outcome is Outcome.Missing or Outcome.Type && IsType(import, importer, target, export.Outcome))
            (link[import].Flags, link.HasTypes, export) = (link[import].Flags | LinkFlags.Type, true, new Export(Outcome.Type));
        if (export.Outcome == Outcome.Found)
            link[import].Target = export.Symbol;
        return export;
    }

    public ModuleSymbol NamespaceOf(Unit unit, Unit importer)
    {
        if (unit.Kind is UnitKind.Facade or UnitKind.External)
            return link.Interop.NamespaceOf(unit, importer.ImportsAsNode);
        if (unit.Namespace is null)
            link[(unit.Namespace = link.NewSymbol(unit, "*_exports"))].Flags |= LinkFlags.Namespace;
        return unit.Namespace;
    }

    public ModuleSymbol DeferredNamespaceOf(Unit unit, Unit importer) =>
        unit.Kind == UnitKind.External ? NamespaceOf(unit, importer) : unit.DeferredNamespace ??= link.NewSymbol(unit, "*_deferred");

    /// <summary>Every export that has a value, in the order of a namespace's keys.</summary>
    public IReadOnlyList<(Name Name, ModuleSymbol Symbol)> All(Unit unit, Unit importer)
    {
        if (unit == importer && _all.TryGetValue(unit, out List<(Name, ModuleSymbol)>? known))
            return known;
        List<Name> names = SortedNames(unit);
        List<(Name, ModuleSymbol)> all = new(names.Count);
        link.FetchAll([.. unit.File?.Exports.Values ?? Enumerable.Empty<ModuleSymbol>()]);
        foreach (Name name in names)
        {
            if (Find(unit, name, importer) is { Outcome: Outcome.Found, Symbol: { } symbol })
                all.Add((name, symbol));
        }
        return unit == importer ? _all[unit] = all : all;
    }

    public List<Name> SortedNames(Unit unit)
    {
        if (unit is { Kind: UnitKind.Esm, Summary.HasStars: false, File: { Tree.IsModule: true } file })
            return Sorted([.. file.Exports.Keys]);
        HashSet<Name> names = [.. OwnNames(unit, unit)];
        if (unit.Kind == UnitKind.Facade || unit.File is { Tree.IsModule: false })
            names.Add(Names.Default);
        if (StarsOf(unit) is { } stars)
            names.UnionWith(stars.Providers.Keys);
        return Sorted([.. names]);
    }

    private static List<Name> Sorted(List<Name> names)
    {
        names.Sort(Name.Compare);
        return names;
    }

    /// <summary>
    /// Whether a namespace surely lacks a name that CommonJS behind an <c>export *</c> might be asked for, as it does in Node unless the
    /// name is detected. An import by name is let through, since it could only fail.
    /// </summary>
    public bool IsHiddenByNode(Unit unit, Name name) =>
        !unit.File!.Exports.ContainsKey(name)
        && StarsOf(unit) is { Open.Count: > 0 } stars
        && !stars.Providers.ContainsKey(name)
        && stars.Open.TrueForAll(open => open.Provider.Kind == UnitKind.Facade && link.Interop.IsExactlyNode(open.Via));

    /// <summary>The externals that a module passes on with <c>export *</c>, directly or not.</summary>
    public List<Unit> ExternalStars(Unit unit) =>
        [.. StarsOf(unit)?.Open.Select(open => open.Provider).Where(provider => provider.Kind == UnitKind.External) ?? []];

    /// <summary>TypeScript passes on types with no mark, and they may come from declarations that are not in the graph.</summary>
    private static bool IsType(ModuleSymbol import, Unit importer, Unit target, Outcome outcome) =>
        importer.Module!.Facts?.IsTypeScript == true
        && (outcome == Outcome.Type || (import.Source is { Escapes: false, Members: null } && target.Module!.Facts?.IsTypeScript != true));

    private Export Find(Unit unit, Name name, Unit importer, HashSet<Unit>? seen)
    {
        if (unit.Kind is UnitKind.Facade or UnitKind.External)
            return Export.Of(link.Interop.Import(unit, name, importer.ImportsAsNode));
        BoundFile file = unit.File!;
        if (file.Exports.TryGetValue(name, out ModuleSymbol? symbol))
        {
            return symbol.Source is not null ? Follow(symbol)
                : PassesOnType(symbol, unit) ? new Export(Outcome.Type)
                : Export.Of(VariableOf(symbol, unit));
        }
        if (unit.Kind == UnitKind.Data || !file.Tree.IsModule)
            return link.Interop.ImportFromValue(unit, name) is { } made ? Export.Of(made) : Missing(unit, name);
        if (name != Names.Default && TrySearch(unit, name) is { } found)
            return found;
        if (name == Names.Default || StarsOf(unit) is not { } stars)
            return Missing(unit, name);
        if (stars.Providers.TryGetValue(name, out (Unit Provider, Unit Via)? only))
        {
            return only is var (provider, via) ? Find(provider, name, via) : FindInEachStar(unit, name, seen ?? []);
        }
        if (stars.Open.Count == 0)
            return stars.HasTypes && Missing(unit, name).Outcome == Outcome.Missing ? FindTypeInStars(unit, name, []) : Missing(unit, name);
        if (seen is not null)
            return default;
        if (stars.Open.Count == 1 || ExternalStars(unit).Count == 0)
            return Find(stars.Open[0].Provider, name, stars.Open[0].Via);
        // Which of several externals has it is only known at run time.
        ModuleSymbol member = link.NewSymbol(unit, name);
        link[member].Holder = NamespaceOf(unit, importer);
        return Export.Of(member);
    }

    /// <summary><c>import { T } from "./t"; export default T</c></summary>
    private bool PassesOnType(ModuleSymbol export, Unit unit) =>
        export.Has(SymbolFlags.Generated)
        && export.Part?.Statement is ExportDefaultStmt { Value: Identifier { Symbol: ModuleSymbol { Source.Helper: null } import } }
        && unit.Module!.Facts?.IsTypeScript == true
        && Follow(import).Outcome == Outcome.Type;

    private static Export Missing(Unit unit, Name name) =>
        new(unit.File!.Tree.MayExportType(name) || unit.Module!.Facts?.IsDeclarationFile == true ? Outcome.Type : Outcome.Missing);

    /// <summary>Whether nothing declares the name, and it only counts as a type because a star leads to JavaScript that may have some.</summary>
    public static bool IsOnlyGuessedType(Unit unit, Name name, HashSet<Unit> seen) =>
        !seen.Add(unit)
        || unit.File is null
        || (
            !unit.File.Exports.ContainsKey(name)
            && Missing(unit, name).Outcome == Outcome.Missing
            && StarTargets(unit).All(star => IsOnlyGuessedType(star, name, seen))
        );

    private static Export FindTypeInStars(Unit unit, Name name, HashSet<Unit> seen) =>
        !seen.Add(unit) ? default
        : unit.Module!.Facts?.IsTypeScript != true
        || Missing(unit, name).Outcome == Outcome.Type
        || StarTargets(unit).Any(star => FindTypeInStars(star, name, seen).Outcome == Outcome.Type)
            ? new Export(Outcome.Type)
        : default;

    /// <summary>
    /// The first few names are searched for one by one. A table for each link of a long chain of stars would take quadratic time.
    /// </summary>
    public Export? TrySearch(Unit unit, Name name) =>
        unit is { Summary.HasStars: true, IsCyclic: false }
        && !unit.File!.Exports.ContainsKey(name)
        && name != Names.Default
        && name != Names.EsModule
        && CollectionsMarshal.GetValueRefOrAddDefault(_searches, unit, out _)++ < SearchesBeforeTable
        && FindInEachStar(unit, name, []) is { Outcome: Outcome.Found } found
            ? found
            : null;

    /// <summary>The specification's own search. Outside a cycle its result does not depend on where it came from.</summary>
    private Export FindInEachStar(Unit unit, Name name, HashSet<Unit> seen) =>
        unit.IsCyclic ? SearchStars(unit, name, seen)
        : !unit.Summary.HasStars ? default
        : _searched.TryGetValue((unit, name), out Export known) ? known
        : _searched[(unit, name)] = SearchStars(unit, name, []);

    private Export SearchStars(Unit unit, Name name, HashSet<Unit> seen)
    {
        Export result = default;
        if (!seen.Add(unit))
            return result;
        foreach (Unit star in StarTargets(unit))
        {
            if (star.Kind == UnitKind.External || (star.Kind == UnitKind.Facade && !OwnNames(star, unit).Contains(name)))
                continue;
            Export found =
                star.Kind != UnitKind.Data && star.File?.Exports.ContainsKey(name) == false
                    ? FindInEachStar(star, name, seen)
                    : Find(star, name, unit, seen);
            if (found.Outcome == Outcome.Ambiguous)
                return found;
            if (found.Outcome == Outcome.Found && result.Outcome == Outcome.Found && found.Symbol != result.Symbol)
                return new Export(Outcome.Ambiguous, result.Symbol, found.Symbol);
            if (found.Outcome == Outcome.Found || (found.Outcome == Outcome.Type && result.Outcome == Outcome.Missing))
                result = found;
        }
        return result;
    }

    /// <summary>
    /// The variable of an export that a module declares itself. Outside a cycle, the copy that <c>export default name</c> makes is
    /// needless.
    /// </summary>
    public static ModuleSymbol VariableOf(ModuleSymbol export, Unit unit) => unit.IsCyclic ? export : export.Copies ?? export;

    private IEnumerable<Name> OwnNames(Unit unit, Unit via) =>
        unit.Kind switch
        {
            UnitKind.Facade => link.Interop.DetectedNames(unit, isExact: via != unit && link.Interop.IsExactlyNode(via)),
            UnitKind.Data => unit.File!.Exports.Keys.Union(link.Interop.KeysOf(unit)),
            _ => unit.File?.Exports.Keys ?? Enumerable.Empty<Name>(),
        };

    private static IEnumerable<Unit> StarTargets(Unit unit) =>
        unit.Targets.Where((target, i) => target is not null && unit.File!.Requests[i].IsExportAll)!;

    private Stars? StarsOf(Unit unit)
    {
        if (!unit.Summary.HasStars)
            return null;
        if (_stars.TryGetValue(unit, out Stars? stars))
            return stars;
        _stars[unit] = stars = new Stars();
        Gather(unit, stars, [unit]);
        return stars;
    }

    private void Gather(Unit via, Stars stars, HashSet<Unit> seen)
    {
        foreach (Unit provider in StarTargets(via))
        {
            if (!seen.Add(provider))
                continue;
            stars.HasTypes |= via.Module!.Facts?.IsTypeScript == true;
            if (provider.File is null)
                stars.Open.Add((provider, via));
            foreach (Name name in OwnNames(provider, via))
            {
                if (name != Names.Default && (name != Names.EsModule || via.IsNodeModule) && !stars.Providers.TryAdd(name, (provider, via)))
                    stars.Providers[name] = null;
            }
            Gather(provider, stars, seen);
        }
    }
}
