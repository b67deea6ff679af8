using Weft.Syntax;
using Weft.Text;

namespace Weft.Evaluation;

/// <summary>Applies operators to literals, as an engine would. Whatever it is not sure of gives null.</summary>
internal static class Constants
{
    /// <summary>Joining longer strings one after another would take quadratic time.</summary>
    private const int LongestJoined = 1 << 14;

    /// <summary>
    /// The literal that an expression always gives, with no effect. <paramref name="lookUp"/> gives the value of a name or member.
    /// </summary>
    public static Expr? Evaluate(Expr node, Func<Expr, Expr?> lookUp, int depth = 0)
    {
        if (node.IsConstant)
            return node;
        // Callers ask at each link of a chain, so following all of it each time would be quadratic.
        if (++depth > 64)
            return null;
        switch (node)
        {
            case UnaryExpr unary:
                return Evaluate(unary.Operand, lookUp, depth) is { } operand ? Fold(unary.Operator, operand, node.Position) : null;
            case BinaryExpr { Operator.IsLogical: true } logical:
                return Evaluate(logical.Left, lookUp, depth) is not { } first || ShortCircuits(logical.Operator, first) is not { } stops
                        ? null
                    : stops ? first
                    : Evaluate(logical.Right, lookUp, depth);
            case BinaryExpr binary:
                return Evaluate(binary.Right, lookUp, depth) is { } right && Evaluate(binary.Left, lookUp, depth) is { } left
                    ? Fold(binary.Operator, left, right)
                    : null;
            case ConditionalExpr choice:
                return Evaluate(choice.Test, lookUp, depth) is { } test && Truthiness(test) is { } holds
                    ? Evaluate(holds ? choice.Then : choice.Else, lookUp, depth)
                    : null;
            case TemplateExpr { Tag: null } template:
                Expr? text = template.Texts[0].Cooked();
                for (int i = 0; i < template.Values.Length && text is not null; i++)
                {
                    text =
                        Evaluate(template.Values[i], lookUp, depth) is { } value && Fold(Operator.Add, text, value) is { } joined
                            ? Fold(Operator.Add, joined, template.Texts[i + 1].Cooked())
                            : null;
                }
                return text;
            default:
                return lookUp(node);
        }
    }

    /// <summary>Whether a value counts as true, if that is known. The expression may still have effects.</summary>
    public static bool? Truthiness(Expr node) =>
        node.Kind switch
        {
            NodeKind.Undefined or NodeKind.Null => false,
            NodeKind.Boolean => ((BooleanLiteral)node).Value,
            NodeKind.Number => ((NumberLiteral)node).Value is not (0 or double.NaN),
            NodeKind.String => !((StringLiteral)node).Value.IsEmpty,
            NodeKind.RegExp or NodeKind.Array or NodeKind.Object or NodeKind.Function or NodeKind.Class => true,
            NodeKind.Unary => ((UnaryExpr)node).Operator switch
            {
                Operator.Void => false,
                Operator.Typeof => true,
                Operator.Not => !Truthiness(((UnaryExpr)node).Operand),
                _ => null,
            },
            _ => null,
        };

    /// <summary>Whether <c>&amp;&amp;</c>, <c>||</c> or <c>??</c> skips its right side after this left side.</summary>
    public static bool? ShortCircuits(Operator op, Expr left) =>
        op switch
        {
            Operator.And => !Truthiness(left),
            Operator.Or => Truthiness(left),
            _ => left.Kind is NodeKind.Undefined or NodeKind.Null ? false
            : left.IsConstant || Truthiness(left) == true ? true
            : null,
        };

    public static Expr? Fold(Operator op, Expr operand, int position) =>
        op switch
        {
            Operator.Not => Truthiness(operand) is { } holds ? new BooleanLiteral(position, !holds) : null,
            Operator.Void => Make.Undefined(position),
            Operator.Typeof => new StringLiteral(
                position,
                operand.Kind switch
                {
                    NodeKind.Undefined => "undefined",
                    NodeKind.Null => "object",
                    NodeKind.Boolean => "boolean",
                    NodeKind.Number => "number",
                    NodeKind.BigInt => "bigint",
                    _ => "string",
                }
            ),
            Operator.Plus or Operator.Negate or Operator.BitNot when ToNumber(operand) is { } value => new NumberLiteral(
                position,
                op == Operator.Plus ? value
                    : op == Operator.Negate ? -value
                    : ~JsNumber.ToInt32(value)
            ),
            _ => null,
        };

    public static Expr? Fold(Operator op, Expr left, Expr right)
    {
        int position = left.Position;
        if (op == Operator.Comma)
            return right;
        if (op.IsEquality)
        {
            return AreEqual(left, right, isStrict: op >= Operator.StrictEqual) is { } equal
                ? new BooleanLiteral(position, equal == op is Operator.LooseEqual or Operator.StrictEqual)
                : null;
        }
        if (op == Operator.Add && (left is StringLiteral || right is StringLiteral))
            return ToText(left) is { } head && ToText(right) is { } tail ? Join(head, tail) : null;
        if (ToNumber(left) is not { } a || ToNumber(right) is not { } b)
            return null;
        if (op is >= Operator.Less and <= Operator.GreaterOrEqual)
        {
            return new BooleanLiteral(
                position,
                op switch
                {
                    Operator.Less => a < b,
                    Operator.Greater => a > b,
                    Operator.LessOrEqual => a <= b,
                    _ => a >= b,
                }
            );
        }
        return Calculate(op, a, b) is { } result ? new NumberLiteral(position, result) : null;
    }

    public static StringLiteral? ToText(Expr constant) =>
        constant switch
        {
            StringLiteral text => text,
            NumberLiteral number => new StringLiteral(constant.Position, JsNumber.ToString(number.Value)),
            BooleanLiteral boolean => new StringLiteral(constant.Position, boolean.Value ? "true" : "false"),
            { Kind: NodeKind.Null or NodeKind.Undefined } => new StringLiteral(
                constant.Position,
                constant.Kind == NodeKind.Null ? "null" : "undefined"
            ),
            _ => null,
        };

    /// <summary>About how many bytes a literal takes in minified output.</summary>
    public static int PrintedLength(Expr constant) =>
        constant switch
        {
            StringLiteral text => text.Value.Length + 2,
            NumberLiteral { Value: >= 0 and var whole } when whole == (int)whole && JsNumber.IsShortestInDigits((int)whole) => DigitsOf(
                (int)whole
            ),
            NumberLiteral { Value: var value } => !double.IsFinite(value)
                ? 3
                : JsNumber.ToShortest(Math.Abs(value)).Length + (double.IsNegative(value) ? 1 : 0),
            VerbatimLiteral verbatim => verbatim.Text.Length,
            _ => constant.Kind switch
            {
                NodeKind.Boolean => 2,
                NodeKind.Null => 4,
                _ => 6,
            },
        };

    private static int DigitsOf(int whole) => whole < 10 ? 1 : 1 + DigitsOf(whole / 10);

    private static StringLiteral? Join(StringLiteral head, StringLiteral tail)
    {
        if (head.Value.Length + tail.Value.Length > LongestJoined)
            return null;
        bool mayJoinPair = tail.Value is [0xED, >= 0xB0, ..];
        return new StringLiteral(head.Position, mayJoinPair ? Wtf8.FromString(head.ToString() + tail) : [.. head.Value, .. tail.Value]);
    }

    private static double? ToNumber(Expr constant) =>
        constant switch
        {
            NumberLiteral number => number.Value,
            BooleanLiteral boolean => boolean.Value ? 1 : 0,
            _ => constant.Kind == NodeKind.Null ? 0 : null,
        };

    private static double? Calculate(Operator op, double a, double b) =>
        op switch
        {
            Operator.Add => a + b,
            Operator.Subtract => a - b,
            Operator.Multiply => a * b,
            Operator.Divide => a / b,
            Operator.Remainder => a % b,
            // Engines differ in the last digit of other powers.
            Operator.Power when double.IsInteger(a) && double.IsInteger(b) && b >= 0 && Math.Abs(Math.Pow(a, b)) <= (1L << 53) => Math.Pow(
                a,
                b
            ),
            Operator.BitOr => JsNumber.ToInt32(a) | JsNumber.ToInt32(b),
            Operator.BitAnd => JsNumber.ToInt32(a) & JsNumber.ToInt32(b),
            Operator.BitXor => JsNumber.ToInt32(a) ^ JsNumber.ToInt32(b),
            Operator.ShiftLeft => JsNumber.ToInt32(a) << JsNumber.ToInt32(b),
            Operator.ShiftRight => JsNumber.ToInt32(a) >> JsNumber.ToInt32(b),
            Operator.ShiftRightUnsigned => unchecked((uint)JsNumber.ToInt32(a)) >> JsNumber.ToInt32(b),
            _ => null,
        };

    private static bool? AreEqual(Expr left, Expr right, bool isStrict)
    {
        if (left.Kind != right.Kind)
        {
            bool leftIsNullish = left.Kind <= NodeKind.Null,
                rightIsNullish = right.Kind <= NodeKind.Null;
            return isStrict ? false
                : leftIsNullish || rightIsNullish ? leftIsNullish && rightIsNullish
                : null;
        }
        return left switch
        {
            NumberLiteral number => number.Value == ((NumberLiteral)right).Value,
            StringLiteral text => text.Value.SequenceEqual(((StringLiteral)right).Value),
            BooleanLiteral boolean => boolean.Value == ((BooleanLiteral)right).Value,
            _ => left.Kind == NodeKind.BigInt ? null : true,
        };
    }
}
