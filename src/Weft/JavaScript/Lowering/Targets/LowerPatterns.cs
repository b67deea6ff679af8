using Weft.Binding;
using Weft.Syntax;
using Weft.Targets;
using Weft.Text;

namespace Weft.Lowering;

/// <summary>Lowers object rest, and a rest element that is itself a pattern, wherever a pattern can stand; and <c>catch</c> with none.</summary>
internal sealed class LowerPatterns(LoweredFile file) : TargetPass(file)
{
    public override Stmt[] VisitBody(Stmt[] body)
    {
        // The temporaries that join a declaration must not be exported with it.
        Stmt[] exports =
        [
            .. body.Where(each => each.Has(NodeFlags.Exported) && each is VariablesStmt variables && IsNeeded(variables))
                .Select(LoweredFile.TakeExports),
        ];
        body = base.VisitBody(Statements.KeptInBlock(body, File, function => function.Is(FunctionFlags.Generator) && IsNeeded(function)));
        return exports.Length == 0 ? body : [.. body, .. exports];
    }

    public override Stmt Visit(Stmt node)
    {
        if (
            node is ForEachStmt loop
            && (loop.Head is VariablesStmt head ? IsNeeded(head) : IsNeeded(((ExpressionStmt)loop.Head).Value, false))
        )
        {
            Symbol item = Temporary();
            loop.Body = Statements.Block(Statements.Bind(loop.Head, Make.Reference(item)), loop.Body);
            loop.Head = Make.Statement(Make.Reference(item));
        }
        VisitChildren(node);
        if (node is VariablesStmt variables && IsNeeded(variables))
            LowerDeclaration(variables);
        return node;
    }

    protected override Expr Lower(Expr node)
    {
        VisitChildren(node);
        if (node is not AssignExpr assign || !IsNeeded(assign.Target, declares: false))
            return node;
        var steps = new PatternSteps(File, this, declare: null);
        Func<Expr> whole = steps.Hold(assign.Value);
        steps.Add(assign.Target, whole());
        return steps
            .Steps.Select(Expr (step) => new AssignExpr(assign.Position, Operator.Assign, step.Target, step.Value!))
            .Append(whole())
            .Aggregate(Make.Sequence);
    }

    protected override void VisitCatch(TryStmt node)
    {
        if (node.Caught is null ? File.Lacks(Feature.OptionalCatch) : IsNeeded(node.Caught, declares: true))
        {
            Symbol error = File.Declare(node.Catch!.Scope ??= new Scope(FunctionScope), "error", SymbolKind.Caught);
            if (node.Caught is not null)
                node.Catch.Body = [Make.Variable(VariableKind.Let, node.Caught, Make.Reference(error)), Statements.Block(node.Catch.Body)];
            node.Caught = Make.Declared(error);
        }
        base.VisitCatch(node);
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        if (IsNeeded(function))
        {
            Stmt binding = Parameters.MoveIntoBody(function, File);
            if (function.Is(FunctionFlags.Generator))
                RunBodyApart(function);
            function.Body = LoweredFile.Prepend(function.Body, binding);
        }
        base.VisitFunction(function);
    }

    private bool IsNeeded(FunctionExpr function) => function.Parameters.Exists(parameter => IsNeeded(parameter, declares: true));

    private bool IsNeeded(Expr pattern, bool declares) => PatternSteps.IsNeeded(pattern, declares, File);

    private bool IsNeeded(VariablesStmt variables) => variables.Declarators.Exists(each => IsNeeded(each.Target, declares: true));

    private void LowerDeclaration(VariablesStmt variables)
    {
        List<Identifier> names = [];
        Declarations.AddNamesOf(variables, names);
        SymbolKind kind = variables.VariableKind == VariableKind.Var ? SymbolKind.Var : SymbolKind.Let;
        Scope scope = names is [{ Symbol.Scope: { } own }, ..] ? own : FunctionScope;
        var steps = new PatternSteps(File, this, () => File.Declare(scope, "ref", kind));
        foreach ((Expr target, Expr? value) in variables.Declarators)
            steps.Add(target, value);
        variables.Declarators = [.. steps.Steps];
    }

    /// <summary>A generator binds its parameters when it is called, and not when its body starts, so they go to a plain function around it.</summary>
    private void RunBodyApart(FunctionExpr function)
    {
        const FunctionFlags suspending = FunctionFlags.Async | FunctionFlags.Generator;
        FunctionExpr inner = Make.Function(function.Traits & suspending, function.Body);
        inner.Traits |= function.Traits & (FunctionFlags.Strict | FunctionFlags.UsesThis);
        // A var of a parameter's name starts with that parameter's value.
        Symbol[] shared = Array.FindAll(function.Scope!.Symbols.ToArray(), each =>
            each.Kind == SymbolKind.Parameter && each.Has(SymbolFlags.Redeclared)
        );
        inner.Parameters = [.. shared.Select(each => Make.Declared(each))];
        var receivers = new Receivers(File, function.Scope) { MovesArguments = true };
        receivers.RewriteInside(inner);
        function.Traits &= ~suspending;
        function.Body =
        [
            .. receivers.Declarations,
            Make.Return(Make.Call(Make.Member(inner, Names.Call), [Make.This(), .. shared.Select(each => Make.Reference(each))])),
        ];
    }
}
