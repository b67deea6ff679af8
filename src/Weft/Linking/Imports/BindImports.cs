using Weft.Binding;
using Weft.Diagnostics;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Linking;

/// <summary>Points each import, and each property of an imported namespace or enum, at what it stands for.</summary>
internal sealed class BindImports(Link link)
{
    private readonly EnumValues _enums = new(link);
    private readonly Dictionary<Unit, HashSet<Name>> _probed = [];

    public void Run()
    {
        var isBound = new bool[link.Units.Count];
        link.ForEachUnit(unit => isBound[unit.Index] = BindDirect(unit));
        foreach (Unit unit in link.Units[..isBound.Length].Where((_, i) => !isBound[i]).ToList().Ahead())
            Bind(unit);
    }

    /// <summary>
    /// Most imports name a variable that their module declares, which takes no search and changes nothing else. Gives true if all do.
    /// </summary>
    private bool BindDirect(Unit unit)
    {
        bool isWhole = unit.Kind != UnitKind.Facade;
        foreach (ModuleSymbol symbol in unit.Symbols)
        {
            if (symbol.Source is not { } source)
                continue;
            // The property of a namespace is as good as an import of that name: import * as ns from './a.js'; ns.b
            ImportSource import = source.Parent?.Source ?? source;
            if (source.Parent is not null && import is not { Name: null, Parent: null, Helper: null })
                continue;
            if (DirectVariable(unit, import, source.Name) is { } variable && (!source.IsCalled || IgnoresThis(variable)))
                (link[symbol].Target, link[symbol].Flags) = (variable, LinkFlags.Direct);
            else
                isWhole = false;
        }
        return isWhole;
    }

    private static ModuleSymbol? DirectVariable(Unit unit, ImportSource import, Name? name) =>
        name is not null
        && import.Helper is null
        && unit.Targets[import.Request] is { Kind: UnitKind.Esm } target
        && !(import.Name is null && unit.File!.Requests[import.Request].IsDeferred)
        && (name == Names.Default ? target.Summary.DefaultExport : target.File!.Exports.GetValueOrDefault(name)) is { } export
        && ExportFinder.VariableOf(export, target)
            is { Source: null, Enum: null, Value: not Identifier { Symbol.Kind: SymbolKind.Import } } variable
            ? variable
            : null;

    private static bool IgnoresThis(ModuleSymbol variable) =>
        !variable.Has(SymbolFlags.UsesThis | SymbolFlags.Reassigned) && variable.Value is not Identifier { Symbol: ModuleSymbol };

    public void Bind(Unit unit)
    {
        if (unit.Kind == UnitKind.Facade)
            link.Interop.RawOf(unit);
        if (unit.File is not { } file)
            return;
        bool mayElide = false;
        // A property comes after its owner in the list, so the owner is bound by then.
        for (int i = 0; i < file.Symbols.Count; i++)
        {
            ModuleSymbol symbol = file.Symbols[i];
            if (link.Results[unit.FirstRow + i].Has(LinkFlags.Direct) || symbol.Source is not { } source)
                continue;
            if (source.Helper is not null)
                link[symbol].Target = link.Helper(source.Helper);
            else if (source.Parent is not null)
                BindMember(unit, symbol, source.Parent);
            else if (unit.Targets[source.Request] is not null)
                BindImport(unit, symbol);
            else
                link[symbol].Constant = Make.Undefined();
            if (link[symbol].Target is { } target)
                link[symbol].Enum = target.Enum;
            mayElide |= !source.Escapes || link[symbol].Has(LinkFlags.Type);
        }
        for (int i = 0; mayElide && unit.Summary.HasElidableImports && i < file.Requests.Count; i++)
        {
            if (file.Requests[i].IsElidable && HaveNoValue(file.Requests[i].Bindings, unit))
                (unit.Elided ??= []).Add(i);
        }
    }

    /// <summary>Whether a call of it as <c>ns.f()</c> must keep the namespace as its <c>this</c>.</summary>
    public static bool UsesThis(Link link, ModuleSymbol target)
    {
        for (int hops = 0; hops < 8; hops++)
        {
            if (
                target.Has(SymbolFlags.UsesThis | SymbolFlags.Reassigned)
                || link.OwnerOf(target).Kind is UnitKind.Facade or UnitKind.External
            )
            {
                return true;
            }

            if (target.Value is not Identifier { Symbol: ModuleSymbol alias })
                return false;
            if (alias.Source is null)
                target = alias;
            else if (alias.Source.Helper is null && link.Exports.Follow(alias).Symbol is { } imported)
                target = imported;
        }
        return false;
    }

    private bool HaveNoValue(ModuleSymbol[] imports, Unit unit)
    {
        foreach (ModuleSymbol import in imports)
        {
            if (!HasNoValue(import, unit))
                return false;
        }
        return true;
    }

    /// <summary>Whether an import, or a property of one, is a type or only leads to members of constant enums.</summary>
    private bool HasNoValue(ModuleSymbol import, Unit unit)
    {
        ImportSource source = import.Source!;
        if (
            link[import].Has(LinkFlags.Type)
            || (link[import].Constant is not null && source.Parent is not null && link[source.Parent].Enum is not null)
        )
            return true;
        bool isConstEnum = link[import].Enum is { IsConst: true };
        if (source.Escapes || (import.Has(SymbolFlags.Exported) && (!isConstEnum || unit.Module!.Facts!.Language.PreservesConstEnums)))
            return false;
        return source.Members is null ? isConstEnum && source.Parent is null : HaveNoValue([.. source.Members.Values], unit);
    }

    /// <summary>A name that no live code wants from a side-effect-free package may come from a file that was never read.</summary>
    private static bool WasLookedFor(Unit target, Name name) => target.Module!.Demand?.Covers(name) != false;

    private void BindImport(Unit unit, ModuleSymbol import)
    {
        ImportSource source = import.Source!;
        Unit target = unit.Targets[source.Request]!;
        // With the attribute it is a module as the language has them, with only a default export.
        bool isStrictData =
            target.Kind == UnitKind.Data
            && source.Name is not null
            && source.Name != Names.Default
            && unit.File!.Requests[source.Request].Specifier.Attributes.Length > 0;
        Export export = isStrictData ? default : link.Exports.Follow(import);
        if (export.Outcome == Outcome.Found)
            return;
        link[import].Constant = Make.Undefined();
        if (!link[import].Has(LinkFlags.Type) && WasLookedFor(target, source.Name!))
            link.Log.Add(Explain(link, unit, target, source.Name!, source.Position, export, Severity.Error));
    }

    private void BindMember(Unit unit, ModuleSymbol member, ModuleSymbol parent)
    {
        if (link[parent].Enum is { } table)
        {
            link[member].Constant = table.IsConst ? _enums.Of(table, member.Name) : null;
            link[member].Enum = table.Nested.GetValueOrDefault(member.Name);
            return;
        }
        if (link[parent].Target is not { } owner || !link[owner].Has(LinkFlags.Namespace))
            return;
        Unit target = link.OwnerOf(owner);
        bool isCalled = member.Source!.IsCalled;
        if (target.Kind is UnitKind.Facade or UnitKind.External)
        {
            // An external's namespace is there for free, and a name that it lacks must not fail to link.
            if (target.Kind == UnitKind.Facade && (!isCalled || member.Name == Names.Default))
            {
                link[member].Target = link.Interop.Import(target, member.Name, owner == link.Interop.ViewOf(target).NodeNamespace);
            }
            return;
        }
        Export? searched = link.Exports.TrySearch(target, member.Name);
        // A name that only an external may have is read from the namespace at run time.
        bool isOpen = searched is null && !target.File!.Exports.ContainsKey(member.Name) && link.Exports.ExternalStars(target).Count > 0;
        Export export = searched
            ?? (
                (isOpen ? !link.Exports.SortedNames(target).Contains(member.Name) : link.Exports.IsHiddenByNode(target, member.Name))
                    ? default
                    : link.Exports.Find(target, member.Name, unit)
            );
        if (export.Outcome == Outcome.Found)
        {
            if (!isCalled || !UsesThis(link, export.Symbol!))
                link[member].Target = export.Symbol;
        }
        else if (!isOpen)
        {
            link[member].Constant = Make.Undefined();
            if (!WasLookedFor(target, member.Name))
                return;
            if (
                unit.Module!.Traits.IsInNodeModules || Suppressions.Covers(unit.File!.Source, member.Position, Catalogue.MissingExport.Code)
            )
            {
                return;
            }

            if (
                !(_probed.TryGetValue(unit, out HashSet<Name>? probed) ? probed : _probed[unit] = TestedNames.In(unit.File)).Contains(
                    member.Name
                )
            )
            {
                link.Log.Add(Explain(link, unit, target, member.Name, member.Position, export, Severity.Warning));
            }
        }
    }

    /// <summary>Says why a name cannot be had from a module.</summary>
    public static Diagnostic Explain(Link link, Unit importer, Unit target, Name name, int position, Export export, Severity severity)
    {
        SourceLocation location = importer.File!.Source.Locate(position, position + name.Length);
        string from = link.Settings.Display(target.Module!.Path);
        if (export.Outcome == Outcome.Ambiguous)
        {
            return (Catalogue.AmbiguousExport with { Severity = severity }).At(
                location,
                $"{from} gets \"{name}\" from more than one export *, so it exports neither",
                $"Import it from the module that you mean, or have {from} export it by name.",
                [Declaration(link, export.Symbol!), Declaration(link, export.Rival!)]
            );
        }
        string fix = link.Exports.MaySuggest() ? FixFor(name, link.Exports.SortedNames(target), from) : $"Export it from {from}.";
        string message = export.Outcome switch
        {
            Outcome.Circular => $"\"{name}\" is only ever passed on in a circle, starting from {from}",
            Outcome.Type when !ExportFinder.IsOnlyGuessedType(target, name, []) => $"\"{name}\" is a type in {from}, and has no value",
            _ => name == Names.Default ? $"{from} has no default export" : $"{from} has no export \"{name}\"",
        };
        if (importer.File.Requests.Find(request => request.Specifier.Start == position)?.Specifier is { Origin: { } origin } added)
            (location, message, fix) = (importer.File.Source.Locate(added.Start, added.End), $"{message}. {origin}", added.Fix ?? fix);
        return (Catalogue.MissingExport with { Severity = severity }).At(
            location,
            message,
            fix,
            severity == Severity.Error ? link.Graph.ChainTo(importer.Module!) : null
        );
    }

    private static string FixFor(Name name, List<Name> names, string from) =>
        Suggestions.Closest(name.ToString(), names.Select(other => other.ToString())) is { } near ? $"Did you mean \"{near}\"?"
        : name == Names.Default && names.Count > 0 ? $"Import by name, as in import {{ {names[0]} }}, or use import * as."
        : names.Contains(Names.Default) ? "It has a default export: import that, without braces."
        : names.Count > 0 ? $"It exports {string.Join(", ", names.Take(8))}{(names.Count > 8 ? " and more" : "")}."
        : $"Export it from {from}, which exports nothing now.";

    private static DiagnosticNote Declaration(Link link, ModuleSymbol symbol) =>
        link.OwnerOf(symbol) is { File: { } file } && symbol.Position >= 0
            ? new DiagnosticNote("One is declared here", file.Source.Locate(symbol.Position, symbol.Position + symbol.Name.Length))
            : new DiagnosticNote($"One comes from {link.Settings.Display(link.OwnerOf(symbol).Module!.Path)}");
}
