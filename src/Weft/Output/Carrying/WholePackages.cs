using Weft.Binding;
using Weft.Compiling;
using Weft.Content;
using Weft.Graph;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Carrying;

/// <summary>
/// The packages that Node loads from disk. All that they need is loaded from there too, by the bundle as well, so that no module exists
/// twice.
/// </summary>
internal sealed class WholePackages
{
    private readonly Dictionary<string, InstalledPackage> _all = [];
    private readonly Dictionary<(Module, bool), Module> _standIns = [];
    private readonly HashSet<Module> _entries;
    private readonly Cargo? _cargo;

    public WholePackages(
        OrderedDictionary<InstalledPackage, string> roots,
        HashSet<InstalledPackage> foundByName,
        InstalledPackages packages,
        ModuleGraph graph,
        Cargo? cargo
    )
    {
        (_entries, _cargo) = ([.. graph.Entries.Where(entry => !entry.IsStartedScript)], cargo);
        for (Queue<InstalledPackage> pending = new(roots.Keys); pending.TryDequeue(out InstalledPackage? package); )
        {
            if (_all.TryAdd(package.Folder, package))
                packages.DependenciesOf(package).ForEach(pending.Enqueue);
        }
        foreach ((InstalledPackage root, string reason) in roots)
            cargo?.AddWhole(
                root,
                foundByName.Contains(root) ? cargo.Places.SeenFrom(cargo.Folder, root) : cargo.Places.Of(root),
                packages,
                cargo.Begin(root.Name, reason)
            );
    }

    /// <summary>The project's modules that Node may load from disk too.</summary>
    public required HashSet<string> OwnModules { get; init; }

    /// <inheritdoc cref="ReachedFiles.RootOf"/>
    public required string OwnRoot { get; init; }

    /// <summary>The program's own entries are bundled wherever they lie.</summary>
    public bool Replaces(Module module) =>
        (PackageOf(module) is not null || (OwnModules.Contains(module.Path) && module.Facts?.IsTypeScript == false))
        && !_entries.Contains(module);

    /// <summary>Points the bundled modules' edges at stand-ins, and gives those.</summary>
    public List<Module> Replace(Link link)
    {
        foreach (
            Module module in link.Graph.Modules.Where(module =>
                _all.Count + OwnModules.Count > 0 && (module.IsStartedScript || !Replaces(module))
            )
        )
        {
            for (int i = 0; i < module.Edges.Length; i++)
            {
                ref Edge edge = ref module.Edges[i];
                bool isRequired = module.File!.Requests[i].Kind == RequestKind.Require;
                if (edge is { IsNeeded: true, Target: { } target })
                    edge.Target = StandInFor(target, isRequired, link);
                else if (edge.IsNeeded)
                    edge.Matches = edge.Matches?.ConvertAll(match => (match.Specifier, StandInFor(match.Target, isRequired, link)));
            }
        }
        return [.. _standIns.Values];
    }

    private InstalledPackage? PackageOf(Module module)
    {
        if (_all.Count == 0 || module.IsExternal)
            return null;
        // A workspace is linked into node_modules, so its files have no such folder in their real paths.
        return InstalledPackages.Around(module.Path) is { } package
            ? _all.GetValueOrDefault(package.Folder)
            : _all.Values.FirstOrDefault(linked => linked.Holds(module.Path));
    }

    private Module StandInFor(Module module, bool isRequired, Link link)
    {
        bool isLoadedByNode = module.Facts?.IsTypeScript != true && (module.IsCode || (module.Content == ContentKind.Json && isRequired));
        if (!isLoadedByNode || !Replaces(module))
            return module;
        Unit unit = link.UnitOf(module);
        bool isEsm = module.File?.Tree.IsModule ?? module.Facts?.System == ModuleSystem.Esm;
        // require() cannot wait, and gives the export "module.exports" in place of the namespace.
        bool mustImport = isEsm && !isRequired && (unit.IsAsync || module.File?.Exports.ContainsKey(Names.ModuleExports) == true);
        if (_standIns.TryGetValue((module, mustImport), out Module? known))
            return known;
        List<Name> names = module.File is null || !module.IsCode ? [] : link.Exports.SortedNames(unit.Facade ?? unit);
        ContentKind kind = mustImport
            ? StandIns.Importing(names)
            : StandIns.Requiring(names.Where(name => name != Names.Default), isNamespace: isEsm && module.IsCode);
        InstalledPackage? package = PackageOf(module);
        return _standIns[(module, mustImport)] = new Module(module.Path, "", kind, [])
        {
            Traits = module.Traits with { IsInPurePackage = false },
            CarriedPath =
                _cargo is null ? module.Path
                : package is null ? Paths.Moved(module.Path, OwnRoot, _cargo.OwnFolder)
                : Paths.Moved(module.Path, package.Folder, _cargo.Places.Of(package)),
        };
    }
}
