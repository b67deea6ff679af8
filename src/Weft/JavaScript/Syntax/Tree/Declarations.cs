namespace Weft.Syntax;

/// <summary>Finds the names that patterns and statements declare.</summary>
internal static class Declarations
{
    public static List<Identifier> NamesIn(Expr pattern)
    {
        List<Identifier> names = [];
        AddNamesIn(pattern, names);
        return names;
    }

    public static Identifier? FirstNameIn(Expr pattern) => pattern as Identifier ?? FindNameIn(pattern, static _ => true);

    public static Identifier? FindNameIn(Expr pattern, Predicate<Identifier> matches)
    {
        Identifier? found = null;
        switch (pattern)
        {
            case Identifier id:
                return matches(id) ? id : null;
            case AssignExpr withDefault:
                return FindNameIn(withDefault.Target, matches);
            case SpreadExpr rest:
                return FindNameIn(rest.Operand, matches);
            case ArrayExpr array:
                for (int i = 0; found is null && i < array.Items.Length; i++)
                    found = FindNameIn(array.Items[i], matches);
                break;
            case ObjectExpr value:
                for (int i = 0; found is null && i < value.Properties.Length; i++)
                    found = FindNameIn(value.Properties[i].Value!, matches);
                break;
        }
        return found;
    }

    public static void AddNamesIn(Expr pattern, List<Identifier> into)
    {
        switch (pattern)
        {
            case Identifier id:
                into.Add(id);
                break;
            case AssignExpr withDefault:
                AddNamesIn(withDefault.Target, into);
                break;
            case SpreadExpr rest:
                AddNamesIn(rest.Operand, into);
                break;
            case ArrayExpr array:
                foreach (Expr item in array.Items)
                    AddNamesIn(item, into);
                break;
            case ObjectExpr value:
                foreach (Property property in value.Properties)
                    AddNamesIn(property.Value!, into);
                break;
        }
    }

    /// <summary>Adds the names that the statement itself declares, of any kind.</summary>
    public static void AddNamesOf(Stmt statement, List<Identifier> into)
    {
        switch (statement)
        {
            case VariablesStmt variables:
                foreach (Declarator declarator in variables.Declarators)
                    AddNamesIn(declarator.Target, into);
                break;
            case FunctionStmt { Function.Id: { } id }:
                into.Add(id);
                break;
            case ClassStmt { Class.Id: { } id }:
                into.Add(id);
                break;
        }
    }

    /// <summary>Whether it declares something that belongs to the enclosing block.</summary>
    public static bool IsLexical(Stmt statement) =>
        statement is FunctionStmt or ClassStmt or VariablesStmt { VariableKind: not VariableKind.Var };

    /// <summary>
    /// Adds the names of the <c>var</c> declarations in a statement at any depth, and if asked the functions that sloppy code hoists from
    /// it.
    /// </summary>
    public static void AddHoisted(Stmt? statement, List<Identifier> variables, List<FunctionStmt>? functions = null)
    {
        int first = functions?.Count ?? 0;
        switch (statement?.Kind)
        {
            case NodeKind.Variables when ((VariablesStmt)statement).VariableKind == VariableKind.Var:
                AddNamesOf(statement, variables);
                break;
            case NodeKind.FunctionDeclaration:
                functions?.Add((FunctionStmt)statement);
                break;
            case NodeKind.Block:
                foreach (Stmt inner in ((BlockStmt)statement).Body)
                    AddHoisted(inner, variables, functions);
                break;
            case NodeKind.If:
                AddHoisted(((IfStmt)statement).Then, variables, functions);
                AddHoisted(((IfStmt)statement).Else, variables, functions);
                break;
            case NodeKind.For:
                AddHoisted(((ForStmt)statement).Start, variables, functions);
                AddHoisted(((ForStmt)statement).Body, variables, functions);
                break;
            case NodeKind.ForEach:
                AddHoisted(((ForEachStmt)statement).Head, variables, functions);
                AddHoisted(((ForEachStmt)statement).Body, variables, functions);
                break;
            case NodeKind.DoWhile:
                AddHoisted(((DoWhileStmt)statement).Body, variables, functions);
                break;
            case NodeKind.Labeled:
                AddHoisted(((LabeledStmt)statement).Body, variables, functions);
                break;
            case NodeKind.With:
                AddHoisted(((WithStmt)statement).Body, variables, functions);
                break;
            case NodeKind.Switch:
                foreach (SwitchCase clause in ((SwitchStmt)statement).Cases)
                {
                    foreach (Stmt inner in clause.Body)
                        AddHoisted(inner, variables, functions);
                }
                break;
            case NodeKind.Try:
                AddHoisted(((TryStmt)statement).Body, variables, functions);
                int firstCaught = functions?.Count ?? 0;
                AddHoisted(((TryStmt)statement).Catch, variables, functions);
                if (functions?.Count > firstCaught && ((TryStmt)statement).Caught is { } pattern and not Identifier)
                    DropBlocked(functions, firstCaught, [Make.Variable(VariableKind.Let, pattern, null)]);
                AddHoisted(((TryStmt)statement).Finally, variables, functions);
                break;
        }
        if (functions is null || functions.Count == first)
            return;
        DropBlocked(
            functions,
            first,
            statement switch
            {
                BlockStmt block => block.Body,
                SwitchStmt choice => [.. choice.Cases.SelectMany(clause => clause.Body)],
                ForStmt { Start: { } start } => [start],
                ForEachStmt loop => [loop.Head],
                _ => [],
            }
        );
    }

    /// <summary>A function is not hoisted past a scope that has its name: <c>{ let f; { function f() {} } }</c>.</summary>
    private static void DropBlocked(List<FunctionStmt> functions, int first, Stmt[] scope)
    {
        List<Identifier> declared = [];
        foreach (Stmt statement in scope.Where(IsLexical))
            AddNamesOf(statement, declared);
        HashSet<Name> names = [.. declared.Select(id => id.Name)];
        HashSet<Stmt> own = [.. scope];
        List<FunctionStmt> passing = functions[first..]
            .FindAll(function => own.Contains(function) || !names.Contains(function.Function.Id!.Name));
        functions.RemoveRange(first, functions.Count - first);
        functions.AddRange(passing);
    }

    /// <summary>What must stay of a statement that never runs: <c>if (false) { var a = 1 }</c> still declares <c>a</c>.</summary>
    public static Stmt RemainsOf(Stmt? dead)
    {
        List<Identifier> variables = [];
        List<FunctionStmt> functions = [];
        AddHoisted(dead, variables, functions);
        variables.AddRange(functions.Select(function => function.Function.Id!).Where(id => id.Symbol.Has(SymbolFlags.AlsoVar)));
        if (variables.Count == 0)
            return KeywordStmt.Empty;
        return new VariablesStmt(
            dead!.Position,
            VariableKind.Var,
            [.. variables.DistinctBy(id => id.Symbol).Select(id => new Declarator(id, null))]
        );
    }
}
