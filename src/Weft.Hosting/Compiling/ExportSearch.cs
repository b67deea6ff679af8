using Weft.Binding;
using Weft.Evaluation;
using Weft.Lowering;
using Weft.Resolution;
using Weft.Syntax;

namespace Weft.Hosting.Compiling;

internal enum MeaningKind
{
    Missing,

    /// <summary>Only TypeScript sees it.</summary>
    Type,

    Value,

    /// <summary>A value of which nothing is known until it runs.</summary>
    Unknown,
}

/// <summary>What an import or a path of properties stands for. With a module and no symbol, it is that module's namespace.</summary>
internal readonly record struct Meaning(MeaningKind Kind, ParsedModule? Module = null, ModuleSymbol? Symbol = null, EnumTable? Enum = null);

/// <summary>
/// Follows imports to their declarations. The engine does the real linking; this finds what it cannot know, the types and constant enums.
/// </summary>
internal sealed class ExportSearch(ModuleCatalog catalog) : EnumEvaluator
{
    private static readonly Meaning Unknown = new(MeaningKind.Unknown);

    private readonly HashSet<(ParsedModule, Name)> _searching = [];

    /// <summary>The modules whose enums have been met, by their top scopes, for the imports in their formulas.</summary>
    private readonly Dictionary<Scope, ParsedModule> _declarers = [];

    /// <summary>Null for a module that cannot be loaded, which is reported when its turn comes.</summary>
    public ParsedModule? Parse(ModuleId id)
    {
        try
        {
            return catalog.Parse(id);
        }
        catch (LoadFailure)
        {
            return null;
        }
    }

    public Meaning Of(ParsedModule module, ModuleSymbol symbol)
    {
        _searching.Clear();
        return Follow(module, symbol);
    }

    public Meaning Of(ParsedModule module, Expr path)
    {
        if (path is Identifier { IsBound: true, Symbol: ModuleSymbol symbol })
            return Of(module, symbol);
        if (InlineConstEnums.KeyOf(path, catalog.Settings.Names) is not { } key)
            return Unknown;
        Meaning owner = Of(module, path.FirstChild!);
        _searching.Clear();
        return owner switch
        {
            { Enum: { } table } => table.Nested.TryGetValue(key, out EnumTable? nested) ? owner with { Enum = nested } : Unknown,
            { Module: { } space, Symbol: null } => Find(space, key),
            _ => Unknown,
        };
    }

    /// <summary>The names that Node would find in a CommonJS file, and in those that it passes on.</summary>
    public HashSet<string> DetectedNames(ParsedModule module)
    {
        HashSet<string> names = [];
        HashSet<ParsedModule> seen = [];
        Add(module);
        return names;

        void Add(ParsedModule? next)
        {
            if (next is null || !seen.Add(next))
                return;
            names.UnionWith(next.DetectedNames);
            foreach (string specifier in next.Reexports)
            {
                try
                {
                    Add(Parse(catalog.Resolver.Resolve(specifier, next.Id, ImportKind.Require, null)));
                }
                catch (LoadFailure)
                {
                    // The require() fails when it runs, if it does run.
                }
            }
        }
    }

    protected override ModuleSymbol? SymbolOf(Expr path)
    {
        Expr root = path;
        while (root is MemberExpr or IndexExpr)
            root = root.FirstChild!;
        return
            root is Identifier { IsBound: true, Symbol: ModuleSymbol { Scope: { } scope } }
            && _declarers.TryGetValue(scope, out ParsedModule? module)
            && Of(module, path) is var meaning
            // A table inside a namespace has no variable of its own.
            && meaning.Enum == meaning.Symbol?.Enum
            ? meaning.Symbol
            : null;
    }

    private Meaning Follow(ParsedModule module, ModuleSymbol symbol)
    {
        if (symbol is { Enum: not null, Scope: { } scope })
            _declarers[scope] = module;
        if (symbol.Source is not { Request: >= 0 } source)
        {
            return symbol.Kind == SymbolKind.Import ? Unknown : new Meaning(MeaningKind.Value, module, symbol, symbol.Enum);
        }
        if (Parse(module.Targets[source.Request]) is not { IsEsm: true } target)
            return Unknown;
        return source.Name is null ? new Meaning(MeaningKind.Value, target) : Find(target, source.Name);
    }

    private Meaning Find(ParsedModule module, Name name)
    {
        if (!_searching.Add((module, name)))
            return default;
        BoundFile file = module.File!;
        if (file.Exports.TryGetValue(name, out ModuleSymbol? export))
        {
            // export default E
            if (
                name == Names.Default
                && export is { Source: null, Enum: null, Value: Identifier { IsBound: true, Symbol: ModuleSymbol named } }
                && Follow(module, named) is { Enum: not null } same
            )
            {
                return same;
            }
            // A module that passes on what is not there reports that itself.
            return Follow(module, export) is { Kind: not MeaningKind.Missing } meaning ? meaning : Unknown;
        }
        Meaning best = file.Tree.MayExportType(name) || module.Facts!.IsDeclarationFile ? new Meaning(MeaningKind.Type) : default;
        for (int i = 0; i < module.Targets.Length && name != Names.Default && best.Kind != MeaningKind.Value; i++)
        {
            if (!file.Requests[i].IsExportAll)
                continue;
            Meaning found = Parse(module.Targets[i]) is { IsEsm: true } star ? Find(star, name) : Unknown;
            if (found.Kind == MeaningKind.Value || (found.Kind != MeaningKind.Missing && best.Kind != MeaningKind.Type))
                best = found;
        }
        return best;
    }
}
