using Weft.Binding;
using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// Works out the values of enum members as far as one file can. The result is a literal; or a formula for the linker, which names
/// top-level variables, and other members as properties of <c>this</c>; or null for what is only known at run time.
/// </summary>
internal sealed class EnumFormulas(BoundFile file)
{
    /// <summary>Constants that are defined by each other could otherwise take forever.</summary>
    private const int MostSteps = 2000;

    private int _steps;

    /// <summary>The names in formulas, to be bound once the file is.</summary>
    public List<Identifier> Roots { get; } = [];

    public Expr? Of(Expr written, DeclarationScope scope, Container? current)
    {
        _steps = 0;
        return Copy(written, scope, current);
    }

    private Expr? Copy(Expr node, DeclarationScope scope, Container? current)
    {
        if (++_steps > MostSteps)
            return null;
        switch (node)
        {
            case { IsConstant: true }:
                return node;
            case UnaryExpr { Operator: Operator.Plus or Operator.Negate or Operator.BitNot } unary:
                return Copy(unary.Operand, scope, current) is { } operand ? Fold(Make.Unary(unary.Operator, operand)) : null;
            case BinaryExpr { Operator.IsLogical: false } binary:
                return Join(Copy(binary.Left, scope, current), binary.Operator, Copy(binary.Right, scope, current));
            case TemplateExpr { Tag: null } template:
                Expr? text = template.Texts[0].Cooked();
                for (int i = 0; i < template.Values.Length; i++)
                {
                    text = Join(
                        Join(text, Operator.Add, Copy(template.Values[i], scope, current)),
                        Operator.Add,
                        template.Texts[i + 1].Cooked()
                    );
                }

                return text;
            case Identifier id:
                return current?.EnumMembers.Contains(id.Name) == true ? Sibling(current, id.Name) : Variable(id.Name, scope);
            case var _ when InlineConstEnums.KeyOf(node, file.Names) is { } key:
                Container? owner = scope.Find(node.FirstChild!);
                if (owner is not null && owner == current)
                    return Sibling(owner, key);
                return owner?.Table.Constants.GetValueOrDefault(key)
                    ?? (Copy(node.FirstChild!, scope, current) is (Identifier or MemberExpr) and var path ? Make.Member(path, key) : null);
            default:
                return null;
        }
    }

    private static Expr? Join(Expr? left, Operator op, Expr? right) =>
        left is null || right is null ? null : Fold(Make.Binary(left, op, right));

    private static Expr Fold(Expr formula) => Constants.Evaluate(formula, static _ => null) ?? formula;

    private static Expr? Sibling(Container owner, Name name) =>
        owner.Table.Constants.GetValueOrDefault(name) ?? (owner.Table.Formulas.ContainsKey(name) ? Make.Member(Make.This(), name) : null);

    private Expr? Variable(Name name, DeclarationScope start)
    {
        for (DeclarationScope? scope = start; scope is not null; scope = scope.Outer)
        {
            if (scope.Declares(name, out Expr? value))
                return value is null ? null : Copy(value, scope, null);
            if (scope.Owner?.Members.Contains(name) == true)
                return scope.Owner.Table.Constants.GetValueOrDefault(name);
            if (scope.Outer is not null && scope.Containers.ContainsKey(name))
                return null;
        }
        if (name == Names.Infinity || name == Names.NaN)
            return Make.Number(name == Names.NaN ? double.NaN : double.PositiveInfinity);
        Roots.Add(new Identifier(Node.Nowhere, name));
        return Roots[^1];
    }
}
