using Weft.Binding;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Linking;

/// <summary>What an entry exports, and the code that starts its modules.</summary>
internal static class BuildEntries
{
    /// <summary>Keeps an entry's exports. They count as the entry module's uses, so that it depends on where they come from.</summary>
    public static void KeepExports(Link link, Unit entry)
    {
        link.Shaker.KeepEntry(entry);
        if (ValueOf(link, entry) is { } value)
            link.Keep(entry, value);
        foreach ((_, ModuleSymbol symbol) in ExportsOf(link, entry))
            link.Keep(entry, symbol);
    }

    public static void AddHost(Link link, Chunk chunk)
    {
        if (link.Format is OutputFormat.Amd or OutputFormat.System)
            link.Keep(chunk.Glue, chunk.Host = link.NewSymbol(chunk.Glue, link.Format == OutputFormat.Amd ? "__amdRequire" : "__context"));
        if (link.Format == OutputFormat.System)
            link.Keep(chunk.Glue, chunk.Announce = link.NewSymbol(chunk.Glue, "__export"));
        MeetTarget.KeepForFrame(link, chunk);
    }

    public static void AddExports(Link link, Chunk chunk)
    {
        Unit entry = chunk.Entry!,
            glue = chunk.Glue;
        if ((chunk.Value = ValueOf(link, entry)) is not null)
            link.Keep(glue, chunk.Value);
        foreach ((Name name, ModuleSymbol exported) in ExportsOf(link, entry))
        {
            ModuleSymbol symbol = exported;
            link.Keep(glue, symbol);
            if (link.Format == OutputFormat.Esm && link[symbol].Holder is not null)
            {
                // An export must be a variable.
                link.Keep(glue, symbol = link.NewSymbol(glue, name));
                glue.Body.Add(Make.Var(symbol, link.Use(glue, exported)));
            }
            if (link.Format == OutputFormat.System && symbol.Has(SymbolFlags.Reassigned))
                Announce(link, symbol);
            chunk.Exports.Add((name, symbol));
        }
        chunk.ExportedStars.AddRange(link.Exports.ExternalStars(entry));
        if (link.Format == OutputFormat.Esm)
            return;
        foreach (Unit star in chunk.ExportedStars)
            link.Keep(glue, link.Interop.RawOf(star));
        if (chunk.ExportedStars.Count > 0 && link.Format != OutputFormat.System)
            link.Keep(glue, link.Helper(RuntimeHelper.ExportStar));
    }

    /// <summary>The statement that starts a wrapped module. The entry's own is awaited, if it can wait.</summary>
    public static Stmt Start(Link link, Chunk chunk, Unit unit) =>
        Make.Statement(
            unit == chunk.Entry && unit.IsAsync
                ? MeetTarget.AwaitEntry(link, chunk, link.Use(chunk.Glue, unit.Record!))
                : Namespaces.Run(link, chunk.Glue, unit.Record!)
        );

    /// <summary>
    /// A shared chunk tells of a change under a number, which makes SystemJS call the setters of the entries that export it.
    /// </summary>
    private static void Announce(Link link, ModuleSymbol symbol)
    {
        if (link.OwnerOf(symbol).Chunk is not { } home || link[symbol].Has(LinkFlags.Announced))
            return;
        link[symbol].Flags |= LinkFlags.Announced;
        if (home.Entry is null)
            home.Exports.Add((link.Settings.Names.Intern($"{home.Exports.Count}"), symbol));
    }

    private static bool ExportsNames(Link link) => link.Format is OutputFormat.Esm or OutputFormat.System;

    /// <summary>In a format that exports one value, CommonJS and JSON export their own.</summary>
    private static ModuleSymbol? ValueOf(Link link, Unit entry) =>
        ExportsNames(link) || link.Format == OutputFormat.Userscript ? null
        : entry.Kind == UnitKind.Facade ? link.Interop.RawOf(entry)
        : entry.Kind == UnitKind.Data ? entry.File!.Exports[Names.Default]
        : null;

    private static IReadOnlyList<(Name Name, ModuleSymbol Symbol)> ExportsOf(Link link, Unit entry)
    {
        if (
            link.Format == OutputFormat.Userscript
            || link.Graph.IsOnlyRunByPages(entry.Module!)
            || (entry.Kind != UnitKind.Esm && !ExportsNames(link))
            || entry is { Kind: UnitKind.Esm, File.Tree.IsModule: false }
        )
        {
            return [];
        }

        if (entry.Kind != UnitKind.Facade)
            return link.Exports.All(entry, entry);
        // What was compiled from an ES module gets its default export back.
        List<Name> names = link.Exports.SortedNames(entry);
        bool wasModule =
            names.Remove(Names.EsModule)
            && link.Interop.DetectedNames(entry).Contains(Names.Default)
            && link.Settings.Platform != Platform.Node;
        // Through this name, a require() of the converted file still gets module.exports.
        bool mayBeRequired = !link.Settings.Bundles || entry.Module!.IsStartedScript;
        if (mayBeRequired && !MeetTarget.ModuleLacks(link, Feature.StringExportNames) && !names.Contains(Names.ModuleExports))
            names.Add(Names.ModuleExports);
        return names.ConvertAll(name => (name, link.Interop.Import(entry, name, forNode: !wasModule || name != Names.Default)));
    }
}
