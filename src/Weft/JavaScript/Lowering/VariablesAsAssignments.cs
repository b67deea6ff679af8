using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Turns the declarations of a file's top-level variables into assignments, for a caller that declares them elsewhere.</summary>
/// <param name="moves">Says whether a variable is one of those.</param>
internal class VariablesAsAssignments(Func<Symbol, bool> moves) : Rewriter
{
    /// <summary>The identifier that a declaration's name becomes.</summary>
    public static Identifier Written(Identifier id)
    {
        id.Flags = (id.Flags & ~NodeFlags.Declares) | NodeFlags.Written;
        id.Symbol.Uses++;
        return id;
    }

    /// <summary>The function loses its own name, so that a call of itself goes through the variable, as it did.</summary>
    public static (Identifier Target, FunctionExpr Value) Split(FunctionStmt declaration)
    {
        Identifier id = declaration.Function.Id!;
        declaration.Function.Id = null;
        return (id, declaration.Function);
    }

    public override Stmt Visit(Stmt node)
    {
        if (node is ForEachStmt { Head: VariablesStmt { Declarators: [var only] } head } loop && Moves(head))
        {
            Declarations.NamesIn(only.Target).ForEach(id => Written(id));
            loop.Head = new ExpressionStmt(head.Position, only.Target);
        }
        else if (node is VariablesStmt variables && Moves(variables))
        {
            node = AssignmentsOf(variables);
        }
        VisitChildren(node);
        if (node is ForStmt { Start.Kind: NodeKind.Empty } counted)
            counted.Start = null;
        return node;
    }

    private bool Moves(VariablesStmt variables)
    {
        List<Identifier> names = [];
        Declarations.AddNamesOf(variables, names);
        return names.Count > 0 && names.TrueForAll(id => moves(id.Symbol));
    }

    private static Stmt AssignmentsOf(VariablesStmt variables)
    {
        Expr? all = null;
        foreach ((Expr target, Expr? value) in variables.Declarators)
        {
            if (value is null)
                continue;
            Declarations.NamesIn(target).ForEach(id => Written(id));
            all = Make.Sequence(all, new AssignExpr(target.Position, Operator.Assign, target, value));
        }
        return all is null ? KeywordStmt.Empty : new ExpressionStmt(variables.Position, all);
    }
}
