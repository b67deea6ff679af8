using Weft.Binding;
using Weft.Diagnostics;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>Follows a name through its re-exports to its declaration.</summary>
internal sealed class ExportTrail(Link link)
{
    private readonly List<DiagnosticNote> _steps = [];
    private readonly HashSet<(Unit, Name)> _seen = [];

    /// <summary>Starts from an entry's export of that name, or else its import of it, or else from each module that exports it.</summary>
    public List<DiagnosticNote> Follow(Name name)
    {
        foreach (Unit entry in link.Entries)
        {
            if (Has(entry, name))
            {
                FollowExport(entry, name);
            }
            else if (
                entry.File?.Symbols.Find(symbol => symbol.Name == name && symbol.Source is { Request: >= 0, Parent: null }) is { } import
            )
            {
                FollowImport(entry, import, "imports");
            }
        }
        if (_steps.Count > 0)
            return _steps;
        foreach (Unit unit in link.Units.FindAll(unit => Has(unit, name) && unit.File?.Exports.ContainsKey(name) != false))
            FollowExport(unit, name);
        return _steps;
    }

    private bool Has(Unit unit, Name name) =>
        unit.Kind == UnitKind.Facade
            ? link.Interop.DetectedNames(unit).Contains(name)
            : unit is { Kind: UnitKind.Esm, File: { } file }
                && (
                    file.Exports.ContainsKey(name)
                    || file.Tree.TypeExports?.Contains(name) == true
                    || (unit.Summary.HasStars && link.Exports.Find(unit, name, unit).Outcome is Outcome.Found or Outcome.Ambiguous)
                );

    private void FollowExport(Unit unit, Name name)
    {
        if (!_seen.Add((unit, name)))
            return;
        if (unit.File is not { } file)
        {
            Add($"\"{name}\" comes from {link.Display(unit)}, which is {(unit.Kind == UnitKind.External ? "external" : "CommonJS")}");
        }
        else if (file.Exports.TryGetValue(name, out ModuleSymbol? symbol))
        {
            if (symbol.Source is not null)
                FollowImport(unit, symbol, "passes on");
            else
                FollowDeclaration(unit, symbol, name);
        }
        else if (file.Tree.TypeExports?.Contains(name) == true)
        {
            Add($"{link.Display(unit)} exports \"{name}\" as a type");
        }
        else
        {
            FollowStars(unit, name);
        }
    }

    private void FollowStars(Unit unit, Name name)
    {
        int before = _steps.Count;
        foreach ((int index, ModuleRequest star) in unit.File!.Requests.Index().Where(request => request.Item.IsExportAll))
        {
            if (
                unit.Targets[index] is not { } target
                || _seen.Contains((target, name))
                || !(target.Kind == UnitKind.External || Has(target, name))
            )
            {
                continue;
            }

            Add(
                $"{link.Display(unit)} passes on \"{name}\" from {link.Display(target)}, with export *",
                unit.File.Source.Locate(star.Specifier.Start, star.Specifier.End)
            );
            FollowExport(target, name);
        }
        if (link.Exports.Find(unit, name, unit).Outcome == Outcome.Ambiguous)
            Add($"These are different variables, so {link.Display(unit)} exports neither");
        else if (_steps.Count == before)
            Add($"{link.Display(unit)} does not export \"{name}\"");
    }

    private void FollowImport(Unit unit, ModuleSymbol import, string verb)
    {
        ImportSource source = import.Source!;
        if (unit.Targets[source.Request] is not { } target)
            return;
        string what = source.Name is null ? "the namespace" : $"\"{source.Name}\"";
        Add(
            $"{link.Display(unit)} {verb} {what} of {link.Display(target)}{(source.Name == import.Name ? "" : $" as \"{import.Name}\"")}",
            unit.File!.Source.Locate(source.Position, source.Position + (source.Name?.Length ?? 0))
        );
        if (source.Name is not null)
            FollowExport(target, source.Name);
    }

    private void FollowDeclaration(Unit unit, ModuleSymbol symbol, Name exported)
    {
        ModuleSymbol? named = symbol.Part?.Statement is ExportDefaultStmt { Value: Identifier { Symbol: ModuleSymbol variable } }
            ? variable
            : null;
        symbol = named ?? symbol;
        if (symbol.Source is { Request: >= 0 })
        {
            FollowImport(unit, symbol, "passes on");
            return;
        }
        int position = symbol.Position >= 0 ? symbol.Position : symbol.Part?.Statement.Position ?? 0;
        bool isRenamed = symbol.Name != exported && !symbol.Has(SymbolFlags.Generated);
        Add(
            $"{link.Display(unit)} declares \"{exported}\"{(isRenamed ? $", as \"{symbol.Name}\"" : "")}",
            unit.File!.Source.Locate(position, position + symbol.Name.Length)
        );
    }

    private void Add(string message, SourceLocation? location = null) => _steps.Add(new DiagnosticNote(message, location));
}
