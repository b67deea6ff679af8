using Weft.Syntax;

namespace Weft.Evaluation;

internal enum JsType : byte
{
    Unknown,
    Object,
    Symbol,
    BigInt,

    // These convert to strings and numbers with no effect and no error.
    Undefined,
    Null,
    Boolean,
    Number,
    String,

    /// <summary>One of the five before.</summary>
    Plain,
}

/// <summary>What can be told of a value's type from the shape of its expression.</summary>
internal static class JsTypes
{
    public static bool IsPlain(this JsType type) => type >= JsType.Undefined;

    /// <summary><paramref name="leaves"/> is asked about names, members and calls.</summary>
    public static JsType Of(Expr node, Purity? leaves = null, int depth = 0) =>
        ++depth > 24
            ? JsType.Unknown
            : node.Kind switch
            {
                NodeKind.Undefined => JsType.Undefined,
                NodeKind.Null => JsType.Null,
                NodeKind.Boolean => JsType.Boolean,
                NodeKind.Number => JsType.Number,
                NodeKind.BigInt => JsType.BigInt,
                NodeKind.String => JsType.String,
                NodeKind.Template => ((TemplateExpr)node).Tag is null ? JsType.String : JsType.Unknown,
                NodeKind.RegExp or NodeKind.Array or NodeKind.Object or NodeKind.Function or NodeKind.Class or NodeKind.New =>
                    JsType.Object,
                NodeKind.Unary => Of((UnaryExpr)node, leaves, depth),
                NodeKind.Binary => Of((BinaryExpr)node, leaves, depth),
                NodeKind.Assign => ((AssignExpr)node).Operator == Operator.Assign
                    ? Of(((AssignExpr)node).Value, leaves, depth)
                    : JsType.Unknown,
                NodeKind.Conditional => Either(((ConditionalExpr)node).Then, ((ConditionalExpr)node).Else, leaves, depth),
                _ => leaves?.TypeOfLeaf(node, depth) ?? JsType.Unknown,
            };

    private static JsType Of(UnaryExpr unary, Purity? leaves, int depth) =>
        unary.Operator switch
        {
            Operator.Typeof => JsType.String,
            Operator.Void => JsType.Undefined,
            Operator.Not or Operator.Delete => JsType.Boolean,
            Operator.Plus => JsType.Number,
            Operator.Negate or Operator.BitNot when Of(unary.Operand, leaves, depth).IsPlain() => JsType.Number,
            _ => JsType.Unknown,
        };

    private static JsType Of(BinaryExpr binary, Purity? leaves, int depth)
    {
        switch (binary.Operator)
        {
            case Operator.Comma:
                return Of(binary.Right, leaves, depth);
            case <= Operator.And:
                return Either(binary.Right, binary.Left, leaves, depth);
            case >= Operator.LooseEqual:
                return JsType.Boolean;
            case Operator.ShiftRightUnsigned:
                return JsType.Number;
        }
        JsType right = Of(binary.Right, leaves, depth);
        // A BigInt mixed with anything else throws, so one plain side makes the result a number.
        if (binary.Operator != Operator.Add)
            return right.IsPlain() || Of(binary.Left, leaves, depth).IsPlain() ? JsType.Number : JsType.Unknown;
        if (right == JsType.String)
            return right;
        JsType left = Of(binary.Left, leaves, depth);
        return left == JsType.String || (left == JsType.Number && right == left) ? left
            : left.IsPlain() || right.IsPlain() ? JsType.Plain
            : JsType.Unknown;
    }

    private static JsType Either(Expr a, Expr b, Purity? leaves, int depth)
    {
        JsType first = Of(a, leaves, depth),
            second = first == JsType.Unknown ? first : Of(b, leaves, depth);
        return first == second ? first
            : first.IsPlain() && second.IsPlain() ? JsType.Plain
            : JsType.Unknown;
    }
}
