using Weft.Binding;
using Weft.Lowering;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>
/// Makes globals of a script's top-level names, which its wrapper would otherwise keep from the other scripts:
///   var App = App || {}; function start() {}
///   start = function () {}; App = App || {};
/// </summary>
/// <param name="file">The script.</param>
/// <param name="globals">Is given the names, which the caller must declare.</param>
internal sealed class ShareTopLevel(BoundFile file, List<Name> globals) : VariablesAsAssignments(symbol => IsShared(file, symbol))
{
    public Stmt[] Run(Stmt[] body)
    {
        foreach (Symbol symbol in file.Scope.Symbols)
        {
            if (!IsShared(file, symbol))
                continue;
            globals.Add(symbol.Name);
            file.Global(symbol.Name).Flags |= SymbolFlags.Reassigned;
        }
        return globals.Count == 0 ? body : VisitBody([.. body.OrderBy(statement => statement is not FunctionStmt).Select(AsAssignment)]);
    }

    private static bool IsShared(BoundFile file, Symbol symbol) =>
        symbol.Scope == file.Scope
        && symbol.Kind != SymbolKind.Parameter
        && !symbol.Has(SymbolFlags.Generated)
        && symbol.Name.CanBeBinding
        && !Names.IsScriptVariable(symbol.Name)
        && file.HoistedFunctions?.ContainsValue(symbol) != true;

    private Stmt AsAssignment(Stmt statement)
    {
        switch (statement)
        {
            case FunctionStmt declaration when IsShared(file, declaration.Function.Id!.Symbol):
                (Identifier target, FunctionExpr value) = Split(declaration);
                return Make.Statement(Make.Assign(Written(target), value));
            case ClassStmt { Class: var type } when IsShared(file, type.Id!.Symbol):
                // The class keeps a name of its own for its static parts, which run before the global is set.
                Symbol outer = type.Id.Symbol;
                Symbol own = type.Id.Symbol = new Symbol(
                    outer.Name,
                    SymbolKind.Const,
                    type.Scope = new Scope(file.Scope),
                    type.Id.Position
                );
                own.Flags = SymbolFlags.Pinned | SymbolFlags.NamesFunction | SymbolFlags.Declared;
                own.Scope!.Add(own);
                file.PinnedNames.Add(own.Name);
                return Make.Statement(Make.Assign(Make.Reference(outer, type.Position), type));
            default:
                return statement;
        }
    }

    public override Expr Visit(Expr node)
    {
        if (node is Identifier id && IsShared(file, id.Symbol))
        {
            id.Symbol = file.Global(id.Name);
            id.Symbol.Uses++;
        }
        VisitChildren(node);
        return node;
    }
}
