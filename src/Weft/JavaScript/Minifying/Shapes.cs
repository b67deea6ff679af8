using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Minifying;

/// <summary>Small facts about expressions, and the shortest ways to join them.</summary>
internal static class Shapes
{
    /// <summary>Whether two expressions are written the same. Only simple ones are compared.</summary>
    public static bool AreSame(Expr? a, Expr? b, int depth = 0)
    {
        if (a is null || b is null || a.Kind != b.Kind || ++depth > 8)
            return a == b;
        const NodeFlags Meaningful = NodeFlags.Optional | NodeFlags.InChain | NodeFlags.Private;
        if ((a.Flags & Meaningful) != (b.Flags & Meaningful))
            return false;
        return a switch
        {
            Identifier id => id.Symbol == ((Identifier)b).Symbol,
            NumberLiteral number => BitConverter.DoubleToInt64Bits(number.Value)
                == BitConverter.DoubleToInt64Bits(((NumberLiteral)b).Value),
            StringLiteral text => text.Value.SequenceEqual(((StringLiteral)b).Value),
            BooleanLiteral boolean => boolean.Value == ((BooleanLiteral)b).Value,
            MemberExpr member => member.Name == ((MemberExpr)b).Name && AreSame(member.Target, ((MemberExpr)b).Target, depth),
            _ => a.Kind is NodeKind.This or NodeKind.Null or NodeKind.Undefined,
        };
    }

    /// <summary>A variable that the file declares, which can be read once or twice with the same effect.</summary>
    public static bool IsVariable(Expr node) =>
        node is Identifier { Symbol: { Kind: not SymbolKind.Global } symbol } && !symbol.Has(SymbolFlags.Pinned);

    public static bool IsBoolean(Expr node) => JsTypes.Of(node) == JsType.Boolean;

    /// <summary>The opposite of a value that is only tested.</summary>
    public static Expr Negate(Expr test)
    {
        switch (test)
        {
            case UnaryExpr { Operator: Operator.Not } not:
                return not.Operand;
            case BinaryExpr { Operator.IsEquality: true } equality:
                equality.Operator = equality.Operator switch
                {
                    Operator.LooseEqual => Operator.LooseNotEqual,
                    Operator.LooseNotEqual => Operator.LooseEqual,
                    Operator.StrictEqual => Operator.StrictNotEqual,
                    _ => Operator.StrictEqual,
                };
                return equality;
            case BinaryExpr comparison when IsTypeofAgainstU(comparison):
                comparison.Operator = comparison.Operator == Operator.Less ? Operator.Greater : Operator.Less;
                return comparison;
            case BinaryExpr { Operator: Operator.Comma } sequence:
                sequence.Right = Negate(sequence.Right);
                return sequence;
            case BinaryExpr { Operator: Operator.And or Operator.Or } both when CostOfOpposites(both, 0) < 3:
                (both.Operator, both.Left, both.Right) = (
                    both.Operator == Operator.And ? Operator.Or : Operator.And,
                    Negate(both.Left),
                    Negate(both.Right)
                );
                return both;
            default:
                return test.IsConstant && Constants.Fold(Operator.Not, test, test.Position) is { } folded
                    ? folded
                    : new UnaryExpr(Node.Nowhere, Operator.Not, test);
        }
    }

    /// <summary>How many bytes longer <see cref="Negate"/> makes a test.</summary>
    public static int CostOfNegating(Expr test, int depth = 0) =>
        test switch
        {
            UnaryExpr { Operator: Operator.Not } not => not.Operand is BinaryExpr or AssignExpr or ConditionalExpr ? -3 : -1,
            BinaryExpr binary when binary.Operator.IsEquality || IsTypeofAgainstU(binary) => 0,
            BinaryExpr { Operator: Operator.And or Operator.Or } both => Math.Min(3, CostOfOpposites(both, depth)),
            BinaryExpr { Operator: Operator.Comma } sequence => CostOfNegating(sequence.Right, depth),
            BinaryExpr or AssignExpr or ConditionalExpr => 3,
            _ => 1,
        };

    /// <summary>Joins with <c>&amp;&amp;</c>, <c>||</c> or <c>??</c>, leaning left so that no parentheses are needed.</summary>
    public static Expr Logical(Expr left, Operator op, Expr right, int depth = 0)
    {
        if (left is BinaryExpr { Operator: Operator.Comma } sequence)
        {
            sequence.Right = Logical(sequence.Right, op, right, depth);
            return sequence;
        }
        if (right is not BinaryExpr rest || rest.Operator != op || depth > 64)
            return Make.Binary(left, op, right);
        rest.Left = Logical(left, op, rest.Left, depth + 1);
        return rest;
    }

    private static int CostOfOpposites(BinaryExpr both, int depth) =>
        depth > 6 ? 3 : CostOfOpposite(both.Left, both.Operator, depth + 1) + CostOfOpposite(both.Right, both.Operator, depth + 1);

    // An || inside && has parentheses; turned round, it is an && inside || and has none.
    private static int CostOfOpposite(Expr side, Operator parent, int depth) =>
        CostOfNegating(side, depth)
        + (
            side is BinaryExpr { Operator: Operator.And or Operator.Or } inner && inner.Operator != parent
                ? (parent == Operator.And ? -2 : 2)
                : 0
        );

    private static bool IsTypeofAgainstU(BinaryExpr node) =>
        node
            is {
                Operator: Operator.Less or Operator.Greater,
                Left: UnaryExpr { Operator: Operator.Typeof },
                Right: StringLiteral { Value: [(byte)'u'] }
            };
}
