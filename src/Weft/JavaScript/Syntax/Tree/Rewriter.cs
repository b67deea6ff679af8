using System.Runtime.CompilerServices;

namespace Weft.Syntax;

/// <summary>Walks a tree in evaluation order, and puts whatever a visit returns in place of the node that was visited.</summary>
internal abstract class Rewriter
{
    public virtual Expr Visit(Expr node)
    {
        VisitChildren(node);
        return node;
    }

    public virtual Stmt Visit(Stmt node)
    {
        VisitChildren(node);
        return node;
    }

    /// <summary>Visits the statements of a file, function, block or case.</summary>
    public virtual Stmt[] VisitBody(Stmt[] body)
    {
        foreach (ref Stmt statement in body.AsSpan())
            Rewrite(ref statement);
        return body;
    }

    /// <summary>Visits a name that is declared.</summary>
    protected virtual void VisitDeclared(Identifier id) { }

    /// <summary>Called after a target with a default has been visited.</summary>
    protected virtual void VisitDefault(AssignExpr withDefault) { }

    /// <summary>Visits an identifier or a member that is assigned to.</summary>
    protected virtual Expr VisitTarget(Expr target) => Visit(target);

    /// <summary>Visits what is called, where a member access also gives the value of <c>this</c>.</summary>
    protected virtual Expr VisitCallee(Expr callee) => Visit(callee);

    protected virtual void VisitFunction(FunctionExpr function)
    {
        foreach (ref Expr parameter in function.Parameters)
            RewritePattern(ref parameter, declares: true);
        function.Body = VisitBody(function.Body);
    }

    protected virtual void VisitClass(ClassExpr value)
    {
        Rewrite(value.Decorators);
        RewriteOptional(ref value.Heritage);
        foreach (ClassMember member in value.Members)
        {
            Rewrite(member.Decorators);
            if (member.Parameters is not null)
                member.Parameters.ForEach(parameter => Rewrite(parameter.Decorators));
            Rewrite(member.Metadata);
            if (member.Has(NodeFlags.Computed))
                RewriteOptional(ref member.Key);
            if (member.PropertyKind is PropertyKind.Field or PropertyKind.AutoAccessor)
                VisitInitializer(member);
            else
                VisitFunction((FunctionExpr)member.Value!);
        }
    }

    /// <summary>Visits a field's value, which runs as if it were a method.</summary>
    protected virtual void VisitInitializer(ClassMember field) => RewriteOptional(ref field.Value);

    // Most visits change nothing, and storing a reference costs a write barrier.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Rewrite(ref Expr node)
    {
        Expr result = Visit(node);
        if (result != node)
            node = result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Rewrite(ref Stmt node)
    {
        Stmt result = Visit(node);
        if (result != node)
            node = result;
    }

    protected void RewriteOptional(ref Expr? node)
    {
        if (node is not null)
            Rewrite(ref node);
    }

    protected void Rewrite(Span<Expr> nodes)
    {
        foreach (ref Expr node in nodes)
            Rewrite(ref node);
    }

    protected void RewritePattern(ref Expr pattern, bool declares)
    {
        switch (pattern)
        {
            case Identifier id when declares:
                VisitDeclared(id);
                break;
            case AssignExpr withDefault:
                Rewrite(ref withDefault.Value);
                RewritePattern(ref withDefault.Target, declares);
                VisitDefault(withDefault);
                break;
            case SpreadExpr rest:
                RewritePattern(ref rest.Operand, declares);
                break;
            case ArrayExpr array:
                foreach (ref Expr item in array.Items.AsSpan())
                    RewritePattern(ref item, declares);
                break;
            case ObjectExpr value:
                foreach (Property property in value.Properties)
                {
                    if (property.Has(NodeFlags.Computed))
                        RewriteOptional(ref property.Key);
                    RewritePattern(ref property.Value!, declares);
                }
                break;
            case { Kind: NodeKind.Hole }:
                break;
            default:
                Expr result = VisitTarget(pattern);
                if (result != pattern)
                    pattern = result;
                break;
        }
    }

    protected void VisitChildren(Expr node)
    {
        switch (node.Kind)
        {
            case NodeKind.Member:
                Rewrite(ref ((MemberExpr)node).Target);
                break;
            case NodeKind.Index:
                Rewrite(ref ((IndexExpr)node).Target);
                Rewrite(ref ((IndexExpr)node).Index);
                break;
            case NodeKind.Call or NodeKind.New:
                var call = (CallExpr)node;
                Expr callee = node.Kind == NodeKind.Call ? VisitCallee(call.Callee) : Visit(call.Callee);
                if (callee != call.Callee)
                    call.Callee = callee;
                Rewrite(call.Arguments);
                break;
            case NodeKind.Binary:
                Rewrite(ref ((BinaryExpr)node).Left);
                Rewrite(ref ((BinaryExpr)node).Right);
                break;
            case NodeKind.Assign:
                RewritePattern(ref ((AssignExpr)node).Target, declares: false);
                Rewrite(ref ((AssignExpr)node).Value);
                break;
            case NodeKind.Unary:
                var unary = (UnaryExpr)node;
                if (unary.Operator.IsUpdate || (unary.Operator == Operator.Delete && unary.Operand is MemberExpr or IndexExpr))
                    unary.Operand = VisitTarget(unary.Operand);
                else
                    Rewrite(ref unary.Operand);
                break;
            case NodeKind.Conditional:
                Rewrite(ref ((ConditionalExpr)node).Test);
                Rewrite(ref ((ConditionalExpr)node).Then);
                Rewrite(ref ((ConditionalExpr)node).Else);
                break;
            case NodeKind.Array:
                Rewrite(((ArrayExpr)node).Items);
                break;
            case NodeKind.Object:
                VisitProperties(((ObjectExpr)node).Properties);
                break;
            case NodeKind.Function:
                VisitFunction((FunctionExpr)node);
                break;
            case NodeKind.Class:
                VisitClass((ClassExpr)node);
                break;
            case NodeKind.Spread:
                Rewrite(ref ((SpreadExpr)node).Operand);
                break;
            case NodeKind.Yield:
                RewriteOptional(ref ((YieldExpr)node).Operand);
                break;
            case NodeKind.Template:
                var template = (TemplateExpr)node;
                if (template.Tag is not null)
                    template.Tag = VisitCallee(template.Tag);
                Rewrite(template.Values);
                break;
            case NodeKind.ModuleCall:
                RewriteOptional(ref ((ModuleCall)node).Require);
                Rewrite(ref ((ModuleCall)node).Specifier);
                RewriteOptional(ref ((ModuleCall)node).Options);
                break;
            case NodeKind.Jsx:
                RewriteOptional(ref ((JsxElement)node).Tag);
                VisitProperties(((JsxElement)node).Attributes);
                Rewrite(((JsxElement)node).Children);
                break;
        }
    }

    protected void VisitChildren(Stmt node)
    {
        switch (node.Kind)
        {
            case NodeKind.Expression:
                Rewrite(ref ((ExpressionStmt)node).Value);
                break;
            case NodeKind.Return or NodeKind.Throw:
                RewriteOptional(ref ((ExitStmt)node).Value);
                break;
            case NodeKind.Variables:
                VisitDeclarators((VariablesStmt)node);
                break;
            case NodeKind.Block:
                ((BlockStmt)node).Body = VisitBody(((BlockStmt)node).Body);
                break;
            case NodeKind.If:
                var branch = (IfStmt)node;
                Rewrite(ref branch.Test);
                Rewrite(ref branch.Then);
                if (branch.Else is not null)
                    Rewrite(ref branch.Else);
                break;
            case NodeKind.FunctionDeclaration:
                FunctionExpr function = ((FunctionStmt)node).Function;
                if (function.Id is not null)
                    VisitDeclared(function.Id);
                VisitFunction(function);
                break;
            case NodeKind.ClassDeclaration:
                ClassExpr value = ((ClassStmt)node).Class;
                VisitClass(value);
                if (value.Id is not null)
                    VisitDeclared(value.Id);
                break;
            case NodeKind.Labeled:
                Rewrite(ref ((LabeledStmt)node).Body);
                break;
            case NodeKind.ExportDefault:
                Rewrite(ref ((ExportDefaultStmt)node).Value);
                break;
            case NodeKind.Switch:
                Rewrite(ref ((SwitchStmt)node).Value);
                VisitCases((SwitchStmt)node);
                break;
            case NodeKind.Try:
                VisitTry((TryStmt)node);
                break;
            case NodeKind.With:
                Rewrite(ref ((WithStmt)node).Value);
                Rewrite(ref ((WithStmt)node).Body);
                break;
            case NodeKind.For or NodeKind.ForEach or NodeKind.DoWhile:
                VisitLoop(node);
                break;
        }
    }

    protected void VisitCases(SwitchStmt node)
    {
        foreach (ref SwitchCase clause in node.Cases.AsSpan())
        {
            if (clause.Test is not null)
                clause.Test = Visit(clause.Test);
            clause.Body = VisitBody(clause.Body);
        }
    }

    protected virtual void VisitCatch(TryStmt node)
    {
        if (node.Caught is not null)
            RewritePattern(ref node.Caught, declares: true);
        node.Catch!.Body = VisitBody(node.Catch.Body);
    }

    /// <summary>Visits a block that must stay one.</summary>
    protected virtual void VisitBlock(BlockStmt block) => block.Body = VisitBody(block.Body);

    private void VisitTry(TryStmt node)
    {
        VisitBlock(node.Body);
        if (node.Catch is not null)
            VisitCatch(node);
        if (node.Finally is not null)
            VisitBlock(node.Finally);
    }

    protected void VisitDeclarators(VariablesStmt node)
    {
        foreach (ref Declarator declarator in node.Declarators)
        {
            if (declarator.Value is { } value && Visit(value) is var result && result != value)
                declarator.Value = result;
            Expr target = declarator.Target;
            RewritePattern(ref target, declares: true);
        }
    }

    private void VisitProperties(Property[] properties)
    {
        foreach (Property property in properties)
        {
            if (property.Has(NodeFlags.Computed))
                RewriteOptional(ref property.Key);
            RewriteOptional(ref property.Value);
        }
    }

    private void VisitLoop(Stmt node)
    {
        switch (node)
        {
            case ForStmt loop:
                if (loop.Start is not null)
                    Rewrite(ref loop.Start);
                RewriteOptional(ref loop.Test);
                Rewrite(ref loop.Body);
                RewriteOptional(ref loop.Update);
                break;
            case ForEachStmt loop:
                Rewrite(ref loop.Source);
                if (loop.Head is ExpressionStmt head)
                    RewritePattern(ref head.Value, declares: false);
                else
                    VisitDeclarators((VariablesStmt)loop.Head);
                Rewrite(ref loop.Body);
                break;
            case DoWhileStmt loop:
                Rewrite(ref loop.Body);
                Rewrite(ref loop.Test);
                break;
        }
    }
}
