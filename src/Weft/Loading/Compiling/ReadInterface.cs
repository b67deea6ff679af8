using Weft.Binding;
using Weft.Diagnostics;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>
/// Lists what an ES module's declarations import and export. A re-export becomes a hidden import, so every export is a symbol.
/// </summary>
internal sealed class ReadInterface(BoundFile file, bool mayElide)
{
    [ThreadStatic]
    private static List<Identifier>? _declared;

    public void Run()
    {
        foreach (Stmt statement in file.Tree.Body)
        {
            switch (statement)
            {
                case ImportStmt import:
                    ReadImport(import);
                    break;
                case ExportNamesStmt { From: null } local:
                    foreach (ExportItem item in local.Items)
                        Export(item.Exported, (ModuleSymbol)item.Local.Symbol, item.Position);
                    break;
                case ExportNamesStmt { From: { } from } export:
                    var bindings = new ModuleSymbol[export.Items.Length];
                    for (int i = 0; i < bindings.Length; i++)
                    {
                        (Identifier imported, Name exported, int position) = export.Items[i];
                        bindings[i] = Reexport(imported.Name, imported.Position, exported, position);
                    }
                    file.Requests.Add(
                        new ModuleRequest(RequestKind.Static, from) { Bindings = bindings, IsElidable = mayElide && bindings.Length > 0 }
                    );
                    break;
                case ExportAllStmt all:
                    ModuleSymbol[] alias = all.Alias is null ? [] : [Reexport(null, all.Position, all.Alias, all.Position)];
                    file.Requests.Add(
                        new ModuleRequest(RequestKind.Static, all.From) { Bindings = alias, IsExportAll = all.Alias is null }
                    );
                    break;
                case ExportDefaultStmt export:
                    Export(Names.Default, (ModuleSymbol)export.Symbol!, export.Position);
                    break;
                case var _ when statement.Has(NodeFlags.Exported):
                    Declarations.AddNamesOf(statement, _declared ??= []);
                    foreach (Identifier id in _declared)
                    {
                        Export(
                            statement.Has(NodeFlags.DefaultExport) ? Names.Default : id.Name,
                            (ModuleSymbol)id.Symbol,
                            Math.Max(id.Position, statement.Position)
                        );
                    }

                    _declared.Clear();
                    break;
            }
        }
    }

    private void ReadImport(ImportStmt import)
    {
        var bindings = new ModuleSymbol[import.Items.Length];
        for (int i = 0; i < bindings.Length; i++)
        {
            (Name? imported, int position, Identifier local) = import.Items[i];
            bindings[i] = (ModuleSymbol)local.Symbol;
            bindings[i].Source = new ImportSource
            {
                Request = file.Requests.Count,
                Name = imported,
                Position = position,
            };
        }
        file.Requests.Add(
            new ModuleRequest(RequestKind.Static, import.From)
            {
                Bindings = bindings,
                IsDeferred = import.IsDeferred,
                IsElidable = mayElide && bindings.Length > 0,
            }
        );
    }

    private ModuleSymbol Reexport(Name? imported, int importedAt, Name exported, int exportedAt)
    {
        var hidden = new ModuleSymbol(exported, SymbolKind.Import, null, importedAt)
        {
            Flags = SymbolFlags.Generated,
            Source = new ImportSource
            {
                Request = file.Requests.Count,
                Name = imported,
                Position = importedAt,
            },
        };
        file.Symbols.Add(hidden);
        Export(exported, hidden, exportedAt);
        return hidden;
    }

    private void Export(Name name, ModuleSymbol symbol, int position)
    {
        symbol.Flags |= SymbolFlags.Exported;
        if (!file.Exports.TryAdd(name, symbol))
            file.Report(Catalogue.SyntaxError, position, position + name.Length, $"\"{name}\" is exported twice");
    }
}
