using Weft.Binding;
using Weft.Syntax;

namespace Weft.Development;

/// <summary>Puts an ES module's statements into a generator, whose first step declares its exports.</summary>
internal sealed class ModuleGenerator(BoundFile file, GeneratedNames names, ReplaceReferences references)
{
    private Symbol? _unnamedFunction;

    public FunctionExpr Around(Stmt[] statements)
    {
        Stmt[] body = Array.ConvertAll(statements, WithoutExport);
        Stmt[] forEval = file.Tree.Has(Features.DirectEval) ? [.. CopyImports()] : [];
        Expr[] unnamed = _unnamedFunction is null ? [] : [Make.Reference(_unnamedFunction)];
        return Make.Function(
            FunctionFlags.Generator | (file.Tree.Has(Features.TopLevelAwait) ? FunctionFlags.Async : FunctionFlags.None),
            [
                .. references.Declarations,
                Make.Statement(names.Call("export", [Exports(), .. unnamed])),
                Make.Statement(new YieldExpr(Node.Nowhere, null, delegates: false)),
                .. forEval,
                .. body,
            ],
            Make.Declared(names.Scope)
        );
    }

    private Stmt WithoutExport(Stmt statement)
    {
        statement.Flags &= ~(NodeFlags.Exported | NodeFlags.DefaultExport);
        switch (statement)
        {
            case ExportDefaultStmt export:
                return DeclareDefault(export.Symbol!, export.Value, export.Position);
            case ClassStmt { Class: { Id.Symbol: { Name.CanBeBinding: false, Uses: 0 } symbol } value }:
                value.Id = null;
                return DeclareDefault(symbol, value, statement.Position);
            case FunctionStmt { Function.Id.Symbol: { Name.CanBeBinding: false } symbol }:
                _unnamedFunction = symbol;
                break;
        }
        return statement;
    }

    /// <summary>A key gives an anonymous function the name that no variable can: <c>{ default: () => {} }.default</c>.</summary>
    private static VariablesStmt DeclareDefault(Symbol symbol, Expr value, int position)
    {
        symbol.Flags &= ~SymbolFlags.NamesFunction;
        if (value.IsAnonymousFunction)
            value = Make.Member(Make.Object(Make.Property(Names.Default, value)), Names.Default);
        return Make.Variable(VariableKind.Const, Make.Declared(symbol), value, position);
    }

    private ObjectExpr Exports()
    {
        foreach (ModuleSymbol symbol in file.Symbols.Where(symbol => symbol is { Source: null, Name.CanBeBinding: false }))
            symbol.Name = names.Fresh("_default");
        Dictionary<Symbol, Name> firstNames = [];
        Expr ValueOf(Name name, ModuleSymbol symbol) =>
            symbol.Source is { } source
                ? Make.Array(Make.Number(source.Request), source.Name is null ? Make.Null() : Make.String(source.Name))
            : firstNames.TryAdd(symbol, name) ? Make.Arrow(Make.Reference(symbol))
            : Make.String(firstNames[symbol]);
        return Make.Object([.. file.Exports.Select(export => Make.Property(export.Key, ValueOf(export.Key, export.Value)))]);
    }

    /// <summary>A direct eval looks for imports by their names, and finds the values that they had when the module started.</summary>
    private IEnumerable<Stmt> CopyImports() =>
        from symbol in file.Symbols
        where symbol is { Source: { Parent: null, Helper: null }, Scope: not null }
        let copy = Make.Var(new Symbol(symbol.Name, SymbolKind.Var, null, Node.Nowhere), references.Read(symbol.Source!, Node.Nowhere))
        select new TryStmt(Node.Nowhere, new BlockStmt(Node.Nowhere, [copy]))
        {
            Caught = Make.Declared(names.Declare("early")),
            Catch = new BlockStmt(Node.Nowhere, []),
        };
}
