using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Puts each block that has <c>using</c> in the <c>try</c> that <c>__resources</c> in Output/Runtime/using.js shows.</summary>
internal sealed class LowerUsing(LoweredFile file) : TargetPass(file)
{
    public override Stmt Visit(Stmt node)
    {
        switch (Unlabeled(node, out Func<Stmt, Stmt> relabel))
        {
            // Its resource lasts for the whole loop.
            case ForStmt { Start: VariablesStmt start } loop when IsUsing(start):
                (Scope? scope, loop.Scope, loop.Start) = (loop.Scope, null, null);
                return Visit(new BlockStmt(Node.Nowhere, [start, relabel(loop)]) { Scope = scope });
            case ForEachStmt loop when IsUsing(loop.Head):
                Symbol item = Temporary();
                loop.Body = Statements.Block(Statements.Bind(loop.Head, Make.Reference(item)), loop.Body);
                loop.Head = Make.Statement(Make.Reference(item));
                break;
            case SwitchStmt choice when choice == node && Array.Exists(choice.Cases, clause => Array.Exists(clause.Body, IsUsing)):
                VisitChildren(choice);
                return Statements.Block(Guard([choice], choice.Cases.SelectMany(clause => clause.Body)));
            case BlockStmt block when block == node:
                VisitBlock(block);
                return block;
        }
        return base.Visit(node);
    }

    protected override void VisitBlock(BlockStmt block)
    {
        base.VisitBlock(block);
        block.Body = Guard(block.Body, block.Body);
    }

    protected override void VisitCatch(TryStmt node)
    {
        base.VisitCatch(node);
        node.Catch!.Body = Guard(node.Catch.Body, node.Catch.Body);
    }

    protected override Stmt[] LowerWholeBody(Stmt[] body, FunctionExpr? function)
    {
        body = VisitBody(body);
        if (!Array.Exists(body, IsUsing))
            return body;
        if (function is null && File.Bound.CommonJs is null)
            return GuardModule(body);
        Stmt[] guarded = Statements.WithoutSharedNames([.. body.Where(statement => statement is not DirectiveStmt)]);
        return [.. body.OfType<DirectiveStmt>(), .. Guard(guarded, guarded)];
    }

    private static bool IsUsing(Stmt statement) => statement is VariablesStmt { VariableKind: >= VariableKind.Using };

    private Stmt[] Guard(Stmt[] body, IEnumerable<Stmt> declaring)
    {
        List<VariablesStmt> usings = [.. declaring.Where(IsUsing).Cast<VariablesStmt>()];
        if (usings.Count == 0)
            return body;
        Symbol state = Temporary("scope");
        VariablesStmt? waiting = usings.Find(variables => variables.VariableKind == VariableKind.AwaitUsing);
        usings.ForEach(variables => Register(variables, state));

        Expr dispose = File.CallMethod(state, "dispose");
        Expr wait = new UnaryExpr(waiting?.Position ?? Node.Nowhere, Operator.Await, Make.Member(Make.Reference(state), Names.Value));
        TryStmt attempt = Statements.TryFor(state, body, File, FunctionScope);
        attempt.Finally = Statements.Block(
            waiting is null
                ? Make.Statement(dispose)
                : new ForStmt(Node.Nowhere, null, dispose, null, Statements.TryFor(state, [Make.Statement(wait)], File, FunctionScope))
        );
        return [Make.Statement(Store(state, File.Call(RuntimeHelper.Resources, Node.Nowhere))), attempt];
    }

    private void Register(VariablesStmt variables, Symbol state)
    {
        foreach (ref Declarator declarator in variables.Declarators)
        {
            var id = (Identifier)declarator.Target;
            Expr value = File.Named(declarator.Value!, id.Name);
            declarator.Value = Make.Call(
                Make.Member(Make.Reference(state), File.Intern("add"), id.Position),
                variables.VariableKind == VariableKind.AwaitUsing ? [value, Make.Number(1)] : [value]
            );
        }
        variables.VariableKind = VariableKind.Const;
    }

    /// <summary>
    /// What a module exports must be seen outside the <c>try</c>. Its exported functions stay there, since a cycle may call them early,
    /// and whatever else is exported or is used by those becomes a <c>var</c>.
    /// </summary>
    private Stmt[] GuardModule(Stmt[] body)
    {
        HashSet<Symbol> seen = SeenOutside(body);
        List<Stmt> outside = [],
            inside = [];
        foreach (Stmt statement in body)
        {
            if (
                statement is FunctionStmt function
                    ? seen.Contains(function.Function.Id!.Symbol)
                    : statement is ImportStmt or ExportNamesStmt or ExportAllStmt
            )
            {
                outside.Add(statement);
                continue;
            }
            outside.Add(LoweredFile.TakeExports(statement));
            inside.Add(statement);
        }
        Stmt[] guarded = [.. inside];
        Stmt[] result = Guard(guarded, guarded);
        foreach (ref Stmt statement in guarded.AsSpan())
        {
            List<Identifier> names = [];
            Declarations.AddNamesOf(statement, names);
            if (statement is ExportDefaultStmt || names.Exists(id => seen.Contains(id.Symbol)))
                statement = AsVar(statement, names, outside);
        }
        return [.. outside, .. result];
    }

    private HashSet<Symbol> SeenOutside(Stmt[] body)
    {
        HashSet<Symbol> seen = [.. File.Bound.Exports.Values];
        List<FunctionExpr> left = [.. body.OfType<FunctionStmt>().Select(statement => statement.Function)];
        while (left.Find(function => seen.Contains(function.Id!.Symbol)) is { } next)
        {
            left.Remove(next);
            seen.UnionWith(Surroundings.Of(next).Variables.Select(id => id.Symbol));
        }
        return seen;
    }

    private VariablesStmt AsVar(Stmt statement, List<Identifier> names, List<Stmt> outside)
    {
        if (statement is ExportDefaultStmt export)
        {
            names.Add(Make.Declared(export.Symbol!));
            outside.Add(
                new ExportNamesStmt(Node.Nowhere, [new ExportItem(Make.Reference(export.Symbol!), Names.Default, export.Position)], null)
            );
            statement = Make.Variable(VariableKind.Var, names[0], File.Named(export.Value, Names.Default), export.Position);
        }
        else if (statement is ClassStmt declaration)
        {
            statement = Make.Variable(VariableKind.Var, names[0], LowerClassMembers.AsExpression(declaration, File), declaration.Position);
        }
        names.ForEach(id => id.Symbol.Kind = SymbolKind.Var);
        ((VariablesStmt)statement).VariableKind = VariableKind.Var;
        return (VariablesStmt)statement;
    }
}
