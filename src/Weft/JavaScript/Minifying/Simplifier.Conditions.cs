using Weft.Evaluation;
using Weft.Syntax;
using Weft.Targets;
using Weft.Text;

namespace Weft.Minifying;

// Logical operators, conditionals, and values that are only tested or not used at all.
internal sealed partial class Simplifier
{
    /// <summary>Shortens a value of which only the truth matters.</summary>
    private Expr AsTest(Expr test, int depth = 0)
    {
        if (++depth > 32)
            return test;
        switch (test)
        {
            case UnaryExpr { Operator: Operator.Not, Operand: UnaryExpr { Operator: Operator.Not } inner }:
                return inner.Operand;
            case BinaryExpr { Operator: Operator.And or Operator.Or } both:
                (both.Left, both.Right) = (AsTest(both.Left, depth), AsTest(both.Right, depth));
                return both.Right.IsConstant && Constants.Truthiness(both.Right) == (both.Operator == Operator.And) ? both.Left : both;
            case BinaryExpr { Operator: Operator.Comma } sequence:
                sequence.Right = AsTest(sequence.Right, depth);
                return sequence;
            // (a & 4) !== 0  is  a & 4, since that is never NaN. With BigInts, 0n !== 0 would differ.
            case BinaryExpr
            {
                Operator.IsEquality: true,
                Right: NumberLiteral { Value: 0 },
                Left: BinaryExpr { Operator: >= Operator.BitOr and <= Operator.ShiftRightUnsigned } bits
            } zero when JsTypes.Of(bits) == JsType.Number:
                return zero.Operator is Operator.LooseNotEqual or Operator.StrictNotEqual ? bits : Make.Unary(Operator.Not, bits);
            case ConditionalExpr choice:
                (choice.Then, choice.Else) = (AsTest(choice.Then, depth), AsTest(choice.Else, depth));
                return JoinWithConstantBranch(choice.Test, choice.Then, choice.Else, isTest: true) ?? choice;
            default:
                return test;
        }
    }

    /// <summary>The truth of a test, where that is known and the test does nothing else.</summary>
    private bool? Decide(Expr test) => Constants.Truthiness(test) is { } holds && Purity.IsPure(test) ? holds : null;

    private Expr SimplifyLogical(BinaryExpr logical)
    {
        (Expr left, Operator op, Expr right) = (logical.Left, logical.Operator, logical.Right);
        if (
            Constants.ShortCircuits(op, left) is { } stops
            && Purity.IsPure(left)
            && !(keepsNames && (left.IsAnonymousFunction || right.IsAnonymousFunction))
        )
        {
            Forget(stops ? right : left);
            return stops ? left : right;
        }
        if (op != Operator.Coalesce)
        {
            // a === null || a === undefined, also at the end of a longer chain
            BinaryExpr? chain = left is BinaryExpr earlier && earlier.Operator == op ? earlier : null;
            if (AsNullishTest(chain?.Right ?? left, op, right) is { } nullish)
                return chain is null ? nullish : Make.Binary(chain.Left, op, nullish);
        }
        // a || (a = b)
        if (
            right is AssignExpr { Operator: Operator.Assign } assign
            && !engines.Lacks(Feature.LogicalAssignment)
            && IsSameTarget(assign.Target, left)
        )
        {
            Forget(left);
            assign.Operator = op.Assigning;
            return assign;
        }
        return right is BinaryExpr rest && rest.Operator == op ? Shapes.Logical(left, op, right) : logical;
    }

    private static BinaryExpr? AsNullishTest(Expr left, Operator op, Expr right)
    {
        Operator strict = op == Operator.Or ? Operator.StrictEqual : Operator.StrictNotEqual;
        if (
            left is not BinaryExpr { Right.Kind: <= NodeKind.Null } first
            || right is not BinaryExpr { Right.Kind: <= NodeKind.Null } second
            || first.Operator != strict
            || second.Operator != strict
            || first.Right.Kind == second.Right.Kind
            || !Shapes.IsVariable(second.Left)
            || !Shapes.AreSame(Stored(first.Left), second.Left)
        )
        {
            return null;
        }

        Forget(second.Left);
        return new BinaryExpr(first.Position, op == Operator.Or ? Operator.LooseEqual : Operator.LooseNotEqual, first.Left, Make.Null());
    }

    /// <summary>For <c>a = f()</c>, the variable that now holds its value.</summary>
    private static Expr Stored(Expr value) => value is AssignExpr { Operator: Operator.Assign, Target: Identifier target } ? target : value;

    /// <summary>The shortest form of <c>test ? then : otherwise</c>. <paramref name="spare"/> is a node that is no longer needed.</summary>
    private Expr Choose(Expr test, Expr then, Expr otherwise, ConditionalExpr? spare = null)
    {
        if (test is BinaryExpr { Operator: Operator.Comma } sequence)
            return Make.Sequence(sequence.Left, Choose(sequence.Right, then, otherwise));
        if (Decide(test) is { } holds && !(keepsNames && (holds ? then : otherwise).IsAnonymousFunction))
        {
            Forget(holds ? otherwise : then);
            return holds ? then : otherwise;
        }
        if (Shapes.CostOfNegating(test) < 0)
            (test, then, otherwise) = (Shapes.Negate(test), otherwise, then);
        if (Shapes.AreSame(then, otherwise))
            return Make.Sequence(Discard(test), then);
        // a ? a : b  is  a || b. A property or a global might be a getter, and would be read once less.
        if (Shapes.IsVariable(test) && Shapes.AreSame(test, then))
            return Shapes.Logical(test, Operator.Or, otherwise);
        if (Shapes.IsVariable(test) && Shapes.AreSame(test, otherwise))
            return Shapes.Logical(test, Operator.And, then);
        Expr? joined = JoinWithConstantBranch(test, then, otherwise, isTest: false)
            ?? JoinNullish(test, then, otherwise)
            ?? JoinBranches(test, then, otherwise);
        if (joined is not null || spare is null)
            return joined ?? new ConditionalExpr(Node.Nowhere, test, then, otherwise);
        (spare.Position, spare.Flags, spare.Test, spare.Then, spare.Else) = (Node.Nowhere, NodeFlags.None, test, then, otherwise);
        return spare;
    }

    /// <summary><c>a ? b : false</c> and its kin, where <c>a</c> is a boolean or the result is only tested.</summary>
    private Expr? JoinWithConstantBranch(Expr test, Expr then, Expr otherwise, bool isTest)
    {
        bool? first = then is BooleanLiteral || (isTest && then.IsConstant) ? Constants.Truthiness(then) : null;
        bool? second = otherwise is BooleanLiteral || (isTest && otherwise.IsConstant) ? Constants.Truthiness(otherwise) : null;
        if (first is null && second is null)
            return null;
        Expr Opposite() => isTest ? Shapes.Negate(test) : SimplifyVisited(Make.Unary(Operator.Not, test));
        bool isTruth = isTest || Shapes.IsBoolean(test);
        return (first, second) switch
        {
            (true, false) => isTruth ? test : Make.Unary(Operator.Not, Make.Unary(Operator.Not, test)),
            (false, true) => Opposite(),
            (true, null) when isTruth => Shapes.Logical(test, Operator.Or, otherwise),
            (null, false) when isTruth && !NeedsParentheses(test) && !NeedsParentheses(then) => Shapes.Logical(test, Operator.And, then),
            (false, null) when Shapes.CostOfNegating(test) < 3 && !NeedsParentheses(otherwise) => Shapes.Logical(
                Opposite(),
                Operator.And,
                otherwise
            ),
            (null, true) when Shapes.CostOfNegating(test) < 3 => Shapes.Logical(Opposite(), Operator.Or, then),
            _ => null,
        };
    }

    private static bool NeedsParentheses(Expr operandOfAnd) =>
        operandOfAnd is ConditionalExpr or AssignExpr or BinaryExpr { Operator: <= Operator.Or };

    private bool LacksNullish => engines.Lacks(Feature.Coalescing) || engines.Lacks(Feature.OptionalChains);

    /// <summary><c>a != null ? a : b</c> and <c>a == null ? undefined : a.b</c>.</summary>
    private Expr? JoinNullish(Expr test, Expr then, Expr otherwise)
    {
        if (test is not BinaryExpr { Operator: Operator.LooseEqual or Operator.LooseNotEqual, Right.Kind: NodeKind.Null } check)
            return null;
        Expr variable = Stored(check.Left);
        if (!Shapes.IsVariable(variable) || LacksNullish)
            return null;
        (Expr ifNullish, Expr ifPresent) = check.Operator == Operator.LooseEqual ? (then, otherwise) : (otherwise, then);
        if (Shapes.AreSame(variable, ifPresent))
        {
            Forget(ifPresent);
            return Shapes.Logical(WithoutUnreadStore(check.Left), Operator.Coalesce, ifNullish);
        }
        if (ifNullish.Kind != NodeKind.Undefined || !StartsChain(ifPresent, variable, 0))
            return null;
        Forget(variable);
        for (Expr link = ifPresent; ; link = link.FirstChild!)
        {
            if (link.FirstChild is not Identifier)
            {
                if (!link.Has(NodeFlags.Optional))
                    link.Flags |= NodeFlags.InChain;
                continue;
            }
            link.Flags |= NodeFlags.Optional;
            if (link is MemberExpr member)
                member.Target = WithoutUnreadStore(check.Left);
            else if (link is IndexExpr index)
                index.Target = WithoutUnreadStore(check.Left);
            else
                ((CallExpr)link).Callee = check.Left;
            return ifPresent;
        }
    }

    /// <summary>Whether it is one unbroken chain of accesses and calls that starts from the variable.</summary>
    private static bool StartsChain(Expr link, Expr variable, int depth) =>
        depth < 32
        && link is MemberExpr or IndexExpr or CallExpr { Kind: NodeKind.Call }
        && link.FirstChild is { } inner
        && (
            Shapes.AreSame(inner, variable)
            || (link.Has(NodeFlags.Optional | NodeFlags.InChain) || !inner.Has(NodeFlags.Optional | NodeFlags.InChain))
                && StartsChain(inner, variable, depth + 1)
        );

    /// <summary>Says once what both branches have in common.</summary>
    private Expr? JoinBranches(Expr test, Expr then, Expr otherwise)
    {
        switch (then, otherwise)
        {
            // a ? (b ? c : d) : d  is  a && b ? c : d
            case (ConditionalExpr inner, _) when Shapes.AreSame(inner.Else, otherwise):
                return new ConditionalExpr(Node.Nowhere, Shapes.Logical(test, Operator.And, inner.Test), inner.Then, otherwise);
            case (_, ConditionalExpr inner) when Shapes.AreSame(then, inner.Then):
                return new ConditionalExpr(Node.Nowhere, Shapes.Logical(test, Operator.Or, inner.Test), then, inner.Else);
            // a ? c : (b, c)  is  (a || b), c
            case (_, BinaryExpr { Operator: Operator.Comma } sequence) when Shapes.AreSame(then, sequence.Right):
                return Make.Sequence(Shapes.Logical(test, Operator.Or, sequence.Left), then);
            case (BinaryExpr { Operator: Operator.Comma } sequence, _) when Shapes.AreSame(sequence.Right, otherwise):
                return Make.Sequence(Shapes.Logical(test, Operator.And, sequence.Left), otherwise);
            // a ? x.y = b : x.y = c  is  x.y = a ? b : c, which reads x before a has run, so a must not be able to change it.
            case (AssignExpr { Operator: Operator.Assign } first, AssignExpr { Operator: Operator.Assign } second)
                when Shapes.AreSame(first.Target, second.Target)
                    && (Shapes.IsVariable(first.Target) || (first.Target is MemberExpr member && IsFixed(member.Target)))
                    && !(keepsNames && (first.Value.IsAnonymousFunction || second.Value.IsAnonymousFunction)):
                first.Value = Choose(test, first.Value, second.Value);
                return first;
            // a ? f(b) : f(c)  is  f(a ? b : c), on the same condition.
            case (CallExpr { Arguments: [not SpreadExpr and var a] } first, CallExpr { Arguments: [not SpreadExpr and var b] } second)
                when first.Kind == second.Kind
                    && first.Flags == second.Flags
                    && !first.Has(NodeFlags.Optional)
                    && IsFixed(first.Callee)
                    && Shapes.AreSame(first.Callee, second.Callee):
                first.Arguments = [Choose(test, a, b)];
                return first;
            default:
                return null;
        }
    }

    /// <summary>What must still run of an expression whose value is not used; null if nothing.</summary>
    private Expr? Discard(Expr value)
    {
        switch (value)
        {
            case AssignExpr:
                return value;
            case BinaryExpr { Operator: Operator.Comma } sequence:
                // The left side was discarded when the sequence was made.
                return Discard(sequence.Right) is { } last
                    ? (last == sequence.Right ? sequence : Make.Sequence(sequence.Left, last))
                    : sequence.Left;
            case UnaryExpr { Operator: Operator.Void or Operator.Not } unary:
                return Discard(unary.Operand);
            // The annotation speaks for the call alone: /* @__PURE__ */ f(g(), 1)  leaves  g()
            case CallExpr call
                when call.Has(NodeFlags.Pure)
                    && !call.Has(NodeFlags.Optional | NodeFlags.InChain)
                    && call.Arguments.TrueForAll(static argument => argument is not SpreadExpr):
                Expr? effects = null;
                foreach (Expr argument in call.Arguments)
                    effects = Discard(argument) is { } effect ? Make.Sequence(effects, effect) : effects;
                return effects;
        }
        if (Purity.IsPure(value))
        {
            Forget(value);
            return null;
        }
        return value switch
        {
            BinaryExpr { Operator.IsLogical: true } logical => DiscardLogical(logical),
            ConditionalExpr choice => Branch(choice.Test, Discard(choice.Then), Discard(choice.Else)),
            _ => value,
        };
    }

    private Expr? DiscardLogical(BinaryExpr logical)
    {
        if (Discard(logical.Right) is not { } right)
            return Discard(logical.Left);
        if (logical.Operator == Operator.Coalesce)
            return Shapes.Logical(logical.Left, Operator.Coalesce, right);
        Expr test = AsTest(logical.Left);
        return logical.Operator == Operator.And ? Branch(test, right, null) : Branch(test, null, right);
    }

    /// <summary>The shortest expression that runs one of two others, either of which may be missing, for their effects.</summary>
    private Expr? Branch(Expr test, Expr? then, Expr? otherwise)
    {
        if (then is not null && otherwise is not null)
            return Choose(test, then, otherwise);
        if ((then ?? otherwise) is not { } effect)
            return Discard(test);
        if (test is BinaryExpr { Operator: Operator.Comma } sequence)
            return Make.Sequence(sequence.Left, Branch(sequence.Right, then, otherwise)!);
        Operator op = then is null ? Operator.Or : Operator.And;
        if (
            test is BinaryExpr { Right.Kind: NodeKind.Null } check
            && check.Operator == (then is null ? Operator.LooseNotEqual : Operator.LooseEqual)
            && effect is not BinaryExpr { Operator.IsLogical: true }
            && !LacksNullish
        )
        {
            (test, op) = (check.Left, Operator.Coalesce);
        }
        else if (Shapes.CostOfNegating(test) - (op == Operator.And && test is BinaryExpr { Operator: Operator.Or } ? 2 : 0) < 0)
        {
            (test, op) = (Shapes.Negate(test), op == Operator.And ? Operator.Or : Operator.And);
        }
        return SimplifyLogical(_nodes.Binary(Node.Nowhere, op, test, effect));
    }
}
