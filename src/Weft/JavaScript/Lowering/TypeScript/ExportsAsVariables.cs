using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// In what tsc compiles to CommonJS, an export that is read too early is <c>undefined</c>, and entities that name each other rely on that.
/// A <c>var</c> does the same in an ES module, which can still be shaken: <c>export class A {}</c> becomes <c>export var A = class A {}</c>.
/// </summary>
internal static class ExportsAsVariables
{
    public static void Run(BoundFile file)
    {
        HashSet<Symbol> listed =
        [
            .. file
                .Tree.Body.OfType<ExportNamesStmt>()
                .Where(export => export.From is null)
                .SelectMany(export => export.Items)
                .Select(item => item.Local.Symbol),
        ];
        file.Tree.Body = [.. file.Tree.Body.SelectMany(statement => Lower(statement, file, listed))];
    }

    private static Stmt[] Lower(Stmt statement, BoundFile file, HashSet<Symbol> listed)
    {
        // The default may only pass on an import, which can be a type.
        if (statement is ExportDefaultStmt { Value: not Identifier { Symbol.Kind: SymbolKind.Import } } export)
            return Declare(export.Symbol!, export.Value, statement, file);
        List<Identifier> declared = [];
        Declarations.AddNamesOf(statement, declared);
        if (!statement.Has(NodeFlags.Exported) && !declared.Exists(id => listed.Contains(id.Symbol)))
            return [statement];
        if (statement is ClassStmt { Class: var value })
        {
            Symbol self = value.Id!.Symbol;
            if (!self.Name.CanBeBinding)
                self.Name = file.FreshName(self.Name.ToString());
            ClassParts.NameInside(value, file);
            return Declare(self, value, statement, file);
        }
        if (statement is VariablesStmt { VariableKind: VariableKind.Let or VariableKind.Const } variables)
        {
            variables.VariableKind = VariableKind.Var;
            declared.ForEach(id => MakeVariable(id.Symbol, file));
        }
        return [statement];
    }

    private static void MakeVariable(Symbol symbol, BoundFile file)
    {
        symbol.Kind = SymbolKind.Var;
        if (!symbol.Name.CanBeBinding)
            symbol.Name = file.FreshName(symbol.Name.ToString());
    }

    private static Stmt[] Declare(Symbol symbol, Expr value, Stmt original, BoundFile file)
    {
        MakeVariable(symbol, file);
        VariablesStmt variable = Make.Variable(VariableKind.Var, Make.Declared(symbol, symbol.Position), value, original.Position);
        if (original is ExportDefaultStmt || original.Has(NodeFlags.DefaultExport))
            return
            [
                variable,
                new ExportNamesStmt(Node.Nowhere, [new ExportItem(Make.Reference(symbol), Names.Default, original.Position)], null),
            ];
        variable.Flags = original.Flags & NodeFlags.Exported;
        return [variable];
    }
}
