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
    /// In sloppy code a plain function in a block also sets a <c>var</c> of its name, as an async one or a generator does not. So one that
    /// is about to become plain becomes a <c>let</c> first.
    /// </summary>
    public static Stmt[] KeptInBlock(Stmt[] body, LoweredFile file, Func<FunctionExpr, bool> becomesPlain) =>
        file.Bound.Tree.IsStrict
            ? body
            : AsVariables(body, VariableKind.Let, function =>
                function.Id!.Symbol.Kind == SymbolKind.LexicalFunction && becomesPlain(function)
            );

    /// <summary>
    /// Prepares a function's body for a place where its functions cannot share their names, as they could with a parameter or a
    /// <c>var</c>: <c>function f() {} var f;</c> becomes <c>var f = function () {}; var f;</c>.
    /// </summary>
    public static Stmt[] WithoutSharedNames(Stmt[] body) =>
        AsVariables(body, VariableKind.Var, static function => function.Id!.Symbol.Has(SymbolFlags.Redeclared));

    private static Stmt[] AsVariables(Stmt[] body, VariableKind kind, Func<FunctionExpr, bool> isChosen)
    {
        List<FunctionStmt> chosen = [.. body.OfType<FunctionStmt>().Where(statement => isChosen(statement.Function))];
        if (chosen.Count == 0)
            return body;
        List<VariablesStmt> variables = chosen.ConvertAll(each => Make.Variable(kind, each.Function.Id!, each.Function, each.Position));
        chosen.ForEach(each => each.Function.Id = null);
        return LoweredFile.Prepend([.. body.Where(statement => !chosen.Contains(statement))], variables);
    }
}
