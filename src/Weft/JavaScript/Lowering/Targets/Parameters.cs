using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Replaces a function's parameters with plain ones, and keeps its <c>length</c>.</summary>
internal static class Parameters
{
    /// <summary>Whether binding it can neither throw nor run code.</summary>
    public static bool IsHarmless(Expr parameter) =>
        parameter
            is Identifier
                or SpreadExpr { Operand: Identifier }
                or AssignExpr
                {
                    Target: Identifier,
                    Value: { IsConstant: true } or ObjectExpr { Properties: [] } or ArrayExpr { Items: [] }
                };

    /// <summary>As many new names as there are parameters before the first default.</summary>
    public static Identifier[] StandIns(FunctionExpr function, LoweredFile file) =>
        [
            .. function
                .Parameters.ToArray()
                .TakeWhile(static parameter => parameter is not (AssignExpr or SpreadExpr))
                .Select(_ => Make.Declared(file.Declare(function.Scope!, "arg", SymbolKind.Parameter))),
        ];

    /// <summary>
    /// Gives the declaration that binds what the parameters did, for the start of the body. There <c>a = 1</c> is written
    /// <c>{ value: a = 1 } = { value: arg }</c>, which names a function as the default did.
    /// </summary>
    public static Stmt MoveIntoBody(FunctionExpr function, LoweredFile file)
    {
        Scope scope = function.Scope ??= new Scope(null);
        int first = Array.FindIndex(function.Parameters.ToArray(), static parameter => !IsHarmless(parameter));
        Expr[] moved = [.. function.Parameters[first..]];
        HashSet<Name> free = [.. Surroundings.Of(moved).Variables.Where(id => id.Symbol.Scope != scope).Select(id => id.Name)];
        // function f({ a = x }) { let x; }
        foreach (Symbol symbol in scope.Symbols)
        {
            if (free.Contains(symbol.Name))
                file.Bound.Rename(symbol);
        }

        List<Declarator> steps = [];
        for (int i = 0; i < moved.Length; i++)
        {
            Symbol argument = file.Declare(scope, "arg", SymbolKind.Parameter);
            (Expr parameter, Declarator step) = moved[i] switch
            {
                SpreadExpr rest => (
                    new SpreadExpr(rest.Position, Make.Declared(argument)),
                    new Declarator(rest.Operand, Make.Reference(argument))
                ),
                AssignExpr withDefault => (
                    new AssignExpr(Node.Nowhere, Operator.Assign, Make.Declared(argument), Make.Undefined()),
                    WithDefault(withDefault, argument)
                ),
                var plain => ((Expr)Make.Declared(argument), new Declarator(plain, Make.Reference(argument))),
            };
            function.Parameters[first + i] = parameter;
            steps.Add(step);
        }
        function.Body = Statements.WithoutSharedNames(function.Body);
        bool isShared = moved.SelectMany(Declarations.NamesIn).Any(static id => id.Symbol.Has(SymbolFlags.Redeclared));
        return new VariablesStmt(Node.Nowhere, isShared ? VariableKind.Var : VariableKind.Let, [.. steps]);
    }

    private static Declarator WithDefault(AssignExpr withDefault, Symbol argument)
    {
        if (withDefault.Value.IsAnonymousFunction)
            return new(
                Make.Object(Make.Property(Names.Value, withDefault)),
                Make.Object(Make.Property(Names.Value, Make.Reference(argument)))
            );
        Expr isMissing = Make.Binary(Make.Reference(argument), Operator.StrictEqual, Make.Undefined());
        return new(withDefault.Target, new ConditionalExpr(Node.Nowhere, isMissing, withDefault.Value, Make.Reference(argument)));
    }
}
