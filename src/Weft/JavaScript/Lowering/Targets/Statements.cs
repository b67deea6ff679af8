using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Statements that several passes build.</summary>
internal static class Statements
{
    public static BlockStmt Block(params Stmt[] body) => new(Node.Nowhere, body);

    /// <summary>Makes the head of a <c>for…of</c> loop a statement that takes one value.</summary>
    public static Stmt Bind(Stmt head, Expr value)
    {
        if (head is VariablesStmt variables)
            variables.Declarators[0].Value = value;
        else
            ((ExpressionStmt)head).Value = new AssignExpr(Node.Nowhere, Operator.Assign, ((ExpressionStmt)head).Value, value);
        return head;
    }

    /// <summary><c>try { … } catch (error) { state.fail(error); }</c></summary>
    public static TryStmt TryFor(Symbol state, Stmt[] body, LoweredFile file, Scope function)
    {
        var scope = new Scope(function);
        Symbol error = file.Declare(scope, "error", SymbolKind.Caught);
        BlockStmt handler = Block(Make.Statement(file.CallMethod(state, "fail", Make.Reference(error))));
        handler.Scope = scope;
        return new TryStmt(Node.Nowhere, Block(body)) { Caught = Make.Declared(error), Catch = handler };
    }

    /// <summary>
    /// Prepares a function's body for a place where its functions cannot share their names, as they could with a parameter or a
    /// <c>var</c>: <c>function f() {} var f;</c> becomes <c>var f = function () {}; var f;</c>.
    /// </summary>
    public static Stmt[] WithoutSharedNames(Stmt[] body)
    {
        static bool Shares(Stmt statement) =>
            statement is FunctionStmt { Function.Id.Symbol: var symbol } && symbol.Has(SymbolFlags.Redeclared);
        List<Stmt> moved = [];
        List<Stmt> others = [.. body.Where(statement => !Shares(statement))];
        foreach (FunctionExpr function in body.Where(Shares).Select(statement => ((FunctionStmt)statement).Function).ToList())
        {
            moved.Add(Make.Variable(VariableKind.Var, function.Id!, function, function.Position));
            function.Id = null;
        }
        return LoweredFile.Prepend([.. others], moved);
    }
}
