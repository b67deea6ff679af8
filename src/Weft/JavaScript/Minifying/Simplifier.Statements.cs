using Weft.Syntax;
using Weft.Targets;

namespace Weft.Minifying;

// One statement at a time, given that its children are simplified.
internal sealed partial class Simplifier
{
    public override Stmt Visit(Stmt node)
    {
        switch (node.Kind)
        {
            case NodeKind.Block:
                return SimplifyBraced(node, BodyKind.Block);
            case NodeKind.For or NodeKind.ForEach or NodeKind.DoWhile:
                return SimplifyLoop(node);
            case NodeKind.FunctionDeclaration:
                int outer = _hoistedAt;
                _hoistedAt = node.Position;
                VisitChildren(node);
                _hoistedAt = outer;
                return node;
        }
        VisitChildren(node);
        return SimplifyVisited(node);
    }

    private Stmt SimplifyVisited(Stmt node)
    {
        switch (node)
        {
            case ExpressionStmt statement:
                if (Discard(statement.Value) is not { } effects)
                    return KeywordStmt.Empty;
                statement.Value = effects;
                return statement;
            case IfStmt branch:
                return SimplifyIf(branch);
            case VariablesStmt variables:
                SimplifyVariables(variables);
                return node;
            // In an async generator, "return undefined" awaits and "return" does not.
            case ExitStmt { Kind: NodeKind.Return, Value.Kind: NodeKind.Undefined } exit when !IsAsyncGenerator:
                exit.Value = null;
                return node;
            case SwitchStmt choice:
                SimplifyLastCases(choice);
                return node;
            case TryStmt { Caught: Identifier { Symbol: { Uses: 0 } caught } } attempt
                when !caught.Has(SymbolFlags.Pinned) && !engines.Lacks(Feature.OptionalCatch):
                attempt.Caught = null;
                return node;
            default:
                return node;
        }
    }

    private static void SimplifyLastCases(SwitchStmt choice)
    {
        if (choice.Cases is [.., { Body: [.., JumpStmt { Kind: NodeKind.Break, Label: null }] }])
            choice.Cases[^1].Body = choice.Cases[^1].Body[..^1];
        // case 1: default: f();  is  default: f();
        while (choice.Cases is [.., { Test.IsConstant: true, Body: [] }, { Test: null } fallback])
            choice.Cases = [.. choice.Cases.AsSpan(..^2), fallback];
    }

    private bool IsAsyncGenerator => _function is not null && _function.Is(FunctionFlags.Async) && _function.Is(FunctionFlags.Generator);

    protected override void VisitBlock(BlockStmt block) => block.Body = SimplifyBody(block.Body, BodyKind.Block);

    public override Stmt[] VisitBody(Stmt[] body) => SimplifyBody(body, BodyKind.Case);

    private static Stmt Unwrap(BlockStmt block) =>
        block.Body switch
        {
            [] => KeywordStmt.Empty,
            [var only] when !Declarations.IsLexical(only) => only,
            _ => block,
        };

    private Stmt SimplifyIf(IfStmt branch)
    {
        (Expr test, Stmt then) = (AsTest(branch.Test), branch.Then);
        Stmt? otherwise = branch.Else?.Kind == NodeKind.Empty ? null : branch.Else;
        if (Decide(test) is { } holds)
        {
            Stmt taken = (holds ? then : otherwise) ?? KeywordStmt.Empty,
                remains = Declarations.RemainsOf(holds ? otherwise : then);
            Forget(holds ? otherwise : then);
            return remains.Kind == NodeKind.Empty ? taken : new BlockStmt(branch.Position, [taken, remains]);
        }
        if (then is ExpressionStmt or { Kind: NodeKind.Empty } && otherwise is ExpressionStmt or null)
        {
            if (Branch(test, (then as ExpressionStmt)?.Value, (otherwise as ExpressionStmt)?.Value) is not { } effects)
                return KeywordStmt.Empty;
            ExpressionStmt joined = then as ExpressionStmt ?? Make.Statement(effects);
            (joined.Position, joined.Value) = (branch.Position, effects);
            return joined;
        }
        if (otherwise is not null && JoinExits(test, then, otherwise) is { } exit)
            return exit;
        // The branch that jumps goes first, where it needs no else: if (a) b(); else return;  is  if (!a) return; b();
        if (then.Kind == NodeKind.Empty)
        {
            (test, then, otherwise) = (Shapes.Negate(test), otherwise!, null);
        }
        else if (
            otherwise is not (null or IfStmt)
            && !Jumps(then)
            && (Jumps(otherwise) ? Shapes.CostOfNegating(test) <= 3 : Shapes.CostOfNegating(test) < 0)
        )
        {
            (test, then, otherwise) = (Shapes.Negate(test), otherwise, then);
        }

        if (otherwise is null && then is IfStmt { Else: null } inner)
            (test, then) = (Shapes.Logical(test, Operator.And, inner.Test), inner.Then);
        (branch.Test, branch.Then, branch.Else) = (test, then, otherwise);
        return branch;
    }

    /// <summary>One <c>return</c> or <c>throw</c> of a conditional, in place of two.</summary>
    private ExitStmt? JoinExits(Expr test, Stmt then, Stmt otherwise)
    {
        if (
            then is not ExitStmt first
            || otherwise is not ExitStmt second
            || first.Kind != second.Kind
            || (first.Value is null && second.Value is null)
        )
        {
            return null;
        }

        if (IsAsyncGenerator && (first.Value is null || second.Value is null))
            return null;
        first.Value = Choose(test, first.Value ?? Make.Undefined(), second.Value ?? Make.Undefined());
        return first;
    }

    /// <summary>Whether the statement after it is never reached from it.</summary>
    private static bool Jumps(Stmt statement) =>
        statement is ExitStmt or JumpStmt || (statement is BlockStmt { Body: [.., var last] } && last is ExitStmt or JumpStmt);

    private Stmt SimplifyLoop(Stmt node)
    {
        switch (node)
        {
            case ForStmt loop:
                if (loop.Start is not null)
                    loop.Start = Visit(loop.Start) is { Kind: not NodeKind.Empty } start ? start : null;
                loop.Test = loop.Test is null ? null : AsTest(Visit(loop.Test));
                loop.Body = SimplifyBraced(loop.Body, BodyKind.Loop);
                loop.Update = loop.Update is null ? null : Discard(Visit(loop.Update));
                if (loop.Test is not null && Decide(loop.Test) == true)
                    loop.Test = null;
                MoveBreakIntoTest(loop);
                break;
            case ForEachStmt loop:
                Rewrite(ref loop.Source);
                if (loop.Head is ExpressionStmt head)
                    RewritePattern(ref head.Value, declares: false);
                else
                    Visit(loop.Head);
                loop.Body = SimplifyBraced(loop.Body, BodyKind.Loop);
                break;
            case DoWhileStmt loop:
                loop.Body = SimplifyBraced(loop.Body, BodyKind.Loop);
                loop.Test = AsTest(Visit(loop.Test));
                break;
        }
        return node;
    }

    /// <summary>A block, or a statement that may become one.</summary>
    private Stmt SimplifyBraced(Stmt body, BodyKind kind)
    {
        var block = body as BlockStmt;
        return TakeAsOne(Build(block?.Body ?? [body], kind), body.Position, block);
    }

    /// <summary><c>for (;;) { if (a) break; b }</c> is <c>for (; !a;) b</c>, if the test cannot see the body's variables.</summary>
    private static void MoveBreakIntoTest(ForStmt loop)
    {
        Stmt[] body = loop.Body is BlockStmt block ? block.Body : [loop.Body];
        if (
            body is not [IfStmt { Then: JumpStmt { Kind: NodeKind.Break, Label: null }, Else: null } first, ..]
            || Array.Exists(body, Declarations.IsLexical)
        )
        {
            return;
        }

        Expr test = Shapes.Negate(first.Test);
        loop.Test = loop.Test is null ? test : Shapes.Logical(loop.Test, Operator.And, test);
        loop.Body = Unwrap(new BlockStmt(loop.Body.Position, body[1..]));
    }
}
