using Weft.Binding;
using Weft.Evaluation;
using Weft.Lowering;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Minifying;

/// <summary>
/// <c>--minify-syntax</c>: one walk that rewrites each node, after its children, into shorter code with the same meaning. This part
/// holds the walk and the rules for values; conditions, statements and variables have their own.
/// </summary>
internal sealed partial class Simplifier(BoundFile file, bool keepsNames, Target engines) : Rewriter
{
    private Purity? _purity;
    private NodePool _nodes = NodePool.None;
    private FunctionExpr? _function;
    private Expr? _derivedConstructor;
    private bool _isInDerivedConstructor;

    private Purity Purity => _purity ??= new();

    public void Run()
    {
        // Statements of a shared top level stay apart, since tree shaking takes or leaves each.
        if (file.CommonJs is null)
            file.Tree.Body = SimplifyTopLevel(file.Tree.Body);
        else
            file.Tree.Body = SimplifyBody(file.Tree.Body, BodyKind.File);
    }

    public override Expr Visit(Expr node)
    {
        switch (node.Kind)
        {
            case NodeKind.Identifier:
                return SimplifyIdentifier((Identifier)node);
            case <= NodeKind.RegExp:
                return node;
            case NodeKind.Member:
                Rewrite(ref ((MemberExpr)node).Target);
                return SimplifyMember((MemberExpr)node);
            case NodeKind.Unary:
                return SimplifyUnary((UnaryExpr)node);
            case NodeKind.Jsx:
                return node;
        }
        VisitChildren(node);
        switch (node.Kind)
        {
            case NodeKind.Binary:
                return SimplifyBinary((BinaryExpr)node);
            case NodeKind.Assign:
                return SimplifyAssignment((AssignExpr)node);
            case NodeKind.Conditional:
                var choice = (ConditionalExpr)node;
                return Choose(AsTest(choice.Test), choice.Then, choice.Else, spare: choice);
            case NodeKind.Index:
                return SimplifyIndex((IndexExpr)node);
            case NodeKind.Call or NodeKind.New:
                return SimplifyCall((CallExpr)node);
            case NodeKind.Template:
                return SimplifyTemplate((TemplateExpr)node);
            case NodeKind.Object:
                foreach (Property property in ((ObjectExpr)node).Properties)
                    SimplifyKey(property);
                return node;
            case NodeKind.Function when IsUnusedName(((FunctionExpr)node).Id):
                ((FunctionExpr)node).Id = null;
                return node;
            case NodeKind.Class when IsUnusedName(((ClassExpr)node).Id):
                ((ClassExpr)node).Id = null;
                return node;
            case NodeKind.Yield when node is YieldExpr { Delegates: false, Operand.Kind: NodeKind.Undefined } yield:
                yield.Operand = null;
                return node;
            default:
                return node;
        }
    }

    protected override Expr VisitTarget(Expr target)
    {
        VisitChildren(target);
        return target is IndexExpr index ? SimplifyIndex(index) : target;
    }

    protected override Expr VisitCallee(Expr callee)
    {
        if (callee is Identifier or MemberExpr or IndexExpr)
            return VisitTarget(callee);
        Expr result = Visit(callee);
        return result == callee ? callee : PruneBranches.AsValue(result);
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        // asm.js is only recognised in the exact form in which it was written.
        if (function.Body is [DirectiveStmt directive, ..] && directive.Text.AsSpan()[1..^1].SequenceEqual("use asm"u8))
            return;
        (FunctionExpr? outer, bool wasInConstructor) = (_function, _isInDerivedConstructor);
        (_function, _isInDerivedConstructor) = (function, wasInConstructor || function == _derivedConstructor);
        foreach (ref Expr parameter in function.Parameters)
            RewritePattern(ref parameter, declares: true);
        NodePool around = _nodes;
        _nodes = file.Tree.Lent?.NodesInside(function, around) ?? around;
        function.Body = SimplifyBody(function.Body, BodyKind.Function);
        _nodes = around;
        if (function.Is(FunctionFlags.Arrow))
        {
            function.Traits = function.Body is [ExitStmt { Kind: NodeKind.Return, Value: not null }]
                ? function.Traits | FunctionFlags.Concise
                : function.Traits & ~FunctionFlags.Concise;
        }
        (_function, _isInDerivedConstructor) = (outer, wasInConstructor);
    }

    protected override void VisitClass(ClassExpr value)
    {
        Expr? outer = _derivedConstructor;
        _derivedConstructor = value.Heritage is null
            ? null
            : Array.Find(value.Members, static member => member.PropertyKind == PropertyKind.Constructor)?.Value;
        base.VisitClass(value);
        _derivedConstructor = outer;
        foreach (ClassMember member in value.Members)
        {
            SimplifyKey(member);
            if (member is { PropertyKind: PropertyKind.Field, Value.Kind: NodeKind.Undefined })
                member.Value = null;
        }
    }

    private bool IsUnusedName(Identifier? id) => !keepsNames && id is { Symbol.Uses: 0 } && !id.Symbol.Has(SymbolFlags.Pinned);

    private Expr SimplifyUnary(UnaryExpr unary)
    {
        if (unary.Operator is Operator.Delete or Operator.Typeof && unary.Operand is not (Identifier or MemberExpr or IndexExpr))
        {
            // typeof (0, a) throws for an unknown a, and typeof a does not.
            VisitChildren(unary.Operand);
        }
        else if (unary.Operator != Operator.Delete || unary.Operand is not Identifier)
        {
            VisitChildren(unary);
        }
        return SimplifyVisited(unary);
    }

    private Expr SimplifyVisited(UnaryExpr unary)
    {
        Expr operand = unary.Operand;
        if (
            operand.IsConstant
            && Constants.Fold(unary.Operator, operand, unary.Position) is { } folded
            && IsNoLonger(folded, Constants.PrintedLength(operand) + 6)
        )
        {
            return folded;
        }

        switch (unary.Operator)
        {
            case Operator.Not:
                operand = unary.Operand = AsTest(operand);
                return Shapes.IsBoolean(operand) && operand is BinaryExpr or UnaryExpr && IsBooleanWhenNegated(operand)
                    ? Shapes.Negate(operand)
                    : unary;
            case Operator.Void:
                if (Discard(operand) is not { } effects)
                    return Make.Undefined(unary.Position);
                unary.Operand = effects;
                return unary;
            default:
                return unary;
        }
    }

    private static bool IsBooleanWhenNegated(Expr test, int depth = 0) =>
        test switch
        {
            UnaryExpr { Operator: Operator.Not } not => Shapes.IsBoolean(not.Operand),
            BinaryExpr { Operator: Operator.And or Operator.Or } both => depth < 8
                && IsBooleanWhenNegated(both.Right, depth + 1)
                && IsBooleanWhenNegated(both.Left, depth + 1),
            _ => test is not BinaryExpr { Operator: Operator.Comma },
        };

    private static bool IsNoLonger(Expr folded, int length) =>
        folded is not NumberLiteral { Value: double.NaN } && Constants.PrintedLength(folded) <= length;

    private Expr SimplifyBinary(BinaryExpr binary)
    {
        (Expr left, Operator op, Expr right) = (binary.Left, binary.Operator, binary.Right);
        if (op == Operator.Comma)
            return keepsNames && right.IsAnonymousFunction ? binary : Make.Sequence(Discard(left), right);
        if (op.IsLogical)
            return SimplifyLogical(binary);
        if (
            left.IsConstant
            && right.IsConstant
            && Constants.Fold(op, left, right) is { } folded
            && IsNoLonger(folded, Constants.PrintedLength(left) + op.Spelling.Length + Constants.PrintedLength(right) + 1)
        )
        {
            return folded;
        }

        if (op.IsEquality)
            return SimplifyEquality(binary);
        return op == Operator.Add ? SimplifyConcatenation(binary) : binary;
    }

    private static BinaryExpr SimplifyConcatenation(BinaryExpr sum)
    {
        // a + "b" + "c". Each join copies the text so far, so a long one is left in pieces.
        if (
            sum
                is not {
                    Left: BinaryExpr { Operator: Operator.Add, Right: StringLiteral { Value.Length: < 512 } middle } first,
                    Right.IsConstant: true
                }
            || Constants.Fold(Operator.Add, middle, sum.Right) is not { } joined
        )
        {
            return sum;
        }

        first.Right = joined;
        return first;
    }

    private Expr SimplifyEquality(BinaryExpr equality)
    {
        if (equality.Left.IsConstant && !equality.Right.IsConstant)
            (equality.Left, equality.Right) = (equality.Right, equality.Left);
        (Expr left, Expr right) = (equality.Left, equality.Right);
        bool isEqual = equality.Operator is Operator.LooseEqual or Operator.StrictEqual;
        if (left is UnaryExpr { Operator: Operator.Typeof } type && right is StringLiteral name && name.Value.SequenceEqual("undefined"u8))
        {
            // Only "undefined" sorts after "u".
            return
                type.Operand is Identifier { Symbol.Kind: SymbolKind.Global }
                || type.Operand is Identifier && !Shapes.IsVariable(type.Operand)
                ? new BinaryExpr(
                    equality.Position,
                    isEqual ? Operator.Greater : Operator.Less,
                    left,
                    new StringLiteral(right.Position, "u")
                )
                : new BinaryExpr(
                    equality.Position,
                    isEqual ? Operator.StrictEqual : Operator.StrictNotEqual,
                    type.Operand,
                    Make.Undefined(right.Position)
                );
        }
        if (equality.Operator <= Operator.LooseNotEqual)
        {
            if (right.Kind == NodeKind.Undefined)
                equality.Right = new KeywordExpr(NodeKind.Null, right.Position);
        }
        else if (JsTypes.Of(right) is (JsType.Boolean or JsType.Number or JsType.String) and var known && JsTypes.Of(left) == known)
        {
            equality.Operator = isEqual ? Operator.LooseEqual : Operator.LooseNotEqual;
        }
        if (right is BooleanLiteral { Value: var wanted } && Shapes.IsBoolean(left))
            return wanted == isEqual ? left : SimplifyVisited(Make.Unary(Operator.Not, left));
        return equality;
    }

    private AssignExpr SimplifyAssignment(AssignExpr assign)
    {
        // a = a + b
        if (
            assign is { Operator: Operator.Assign, Value: BinaryExpr { Operator: >= Operator.BitOr and <= Operator.Power } operation }
            && IsSameTarget(assign.Target, operation.Left)
        )
        {
            Forget(operation.Left);
            (assign.Operator, assign.Value) = (operation.Operator.Assigning, operation.Right);
        }
        // a = a || b. To a property, a constant or an import, storing the same value again is not nothing.
        else if (
            assign
                is {
                    Operator: Operator.Assign,
                    Target: Identifier { Symbol.Kind: SymbolKind.Parameter or SymbolKind.Var or SymbolKind.Let }
                }
            && assign.Value is BinaryExpr { Operator.IsLogical: true, Right.IsAnonymousFunction: false } choice
            && IsSameTarget(assign.Target, choice.Left)
            && !engines.Lacks(Feature.LogicalAssignment)
        )
        {
            Forget(choice.Left);
            (assign.Operator, assign.Value) = (choice.Operator.Assigning, choice.Right);
        }
        return assign;
    }

    /// <summary>Whether naming the target once does what naming it twice did.</summary>
    /// <example><code>
    /// a.b = a.b + 1  is  a.b += 1, but  a.b.c = a.b.c + 1  reads a.b twice.
    /// </code></example>
    private static bool IsSameTarget(Expr target, Expr read) =>
        Shapes.AreSame(target, read)
        && (
            Shapes.IsVariable(target)
            || (target is MemberExpr member && (member.Target.Kind == NodeKind.This || Shapes.IsVariable(member.Target)))
        );

    private static Expr SimplifyMember(MemberExpr member) =>
        member.Name == Names.Length && member is { Target: StringLiteral text, Flags: NodeFlags.None }
            ? new NumberLiteral(text.Position, Text.Lines.Utf16Length(text.Value))
            : member;

    private Expr SimplifyIndex(IndexExpr index)
    {
        if (index.Index is not StringLiteral key)
            return index;
        if (Characters.IsIdentifierName(key.Value) && System.Text.Ascii.IsValid(key.Value))
            return new MemberExpr(index.Position, index.Target, file.Names.Intern(key.Value)) { Flags = index.Flags };
        index.Index = AsArrayIndex(key) ?? index.Index;
        return index;
    }

    private static NumberLiteral? AsArrayIndex(StringLiteral key) =>
        key.Value is [(byte)'0'] or [>= (byte)'1' and <= (byte)'9', ..]
        && key.Value.Length < 10
        && !key.Value.ContainsAnyExceptInRange((byte)'0', (byte)'9')
            ? new NumberLiteral(key.Position, int.Parse(key.Value, System.Globalization.CultureInfo.InvariantCulture))
            : null;

    private void SimplifyKey(Property property)
    {
        if (property.Key is NumberLiteral { Value: > 0 and < 1e21 })
            property.Flags &= ~NodeFlags.Computed;
        if (property.Key is not StringLiteral key)
            return;
        Name? name = Characters.IsIdentifierName(key.Value) && System.Text.Ascii.IsValid(key.Value) ? file.Names.Intern(key.Value) : null;
        // These three mean something of their own unless they are computed.
        if (property.Has(NodeFlags.Computed) && (name == Names.Proto || name == Names.Constructor || name == Names.Prototype))
            return;
        property.Flags &= ~NodeFlags.Computed;
        property.Key = name is not null ? Make.Key(name, key.Position) : AsArrayIndex(key) ?? property.Key;
    }

    private Expr SimplifyCall(CallExpr call)
    {
        if (
            call.Callee is not Identifier { Symbol: { Kind: SymbolKind.Global } global }
            || global.Has(SymbolFlags.Pinned | SymbolFlags.Reassigned)
            || call.Has(NodeFlags.Optional)
        )
        {
            return call;
        }

        ReadOnlySpan<byte> name = global.Name.Bytes;
        if (call.Arguments is [])
        {
            if (name.SequenceEqual("Array"u8))
                return new ArrayExpr(call.Position, []);
            if (name.SequenceEqual("Object"u8))
                return new ObjectExpr(call.Position, []);
        }
        if (call.Kind == NodeKind.Call)
        {
            return name.SequenceEqual("Boolean"u8) && call.Arguments is [not SpreadExpr and var value]
                ? SimplifyVisited(Make.Unary(Operator.Not, SimplifyVisited(Make.Unary(Operator.Not, value))))
                : call;
        }
        // These make an object with or without new.
        bool isSameAsCall =
            (name.EndsWith("Error"u8) || name.SequenceEqual("Array"u8) || name.SequenceEqual("Function"u8))
            && BuiltIns.IsConstructor(global.Name);
        return isSameAsCall
            ? new CallExpr(NodeKind.Call, Node.Nowhere, new Identifier(call.Position, global), call.Arguments)
            {
                Flags = call.Flags & NodeFlags.Pure,
            }
            : call;
    }

    private static Expr SimplifyTemplate(TemplateExpr template)
    {
        if (template.Tag is not null)
            return template;
        if (Array.TrueForAll(template.Values, static value => value.IsConstant))
            return Constants.Evaluate(template, static _ => null) ?? template;
        for (int i = template.Values.Length - 1; i >= 0 && template.Values.Length < 64; i--)
        {
            if (!template.Values[i].IsConstant || Constants.ToText(template.Values[i]) is not { } text || !IsPlainText(text.Value))
                continue;
            // Joining must not form an escape or a substitution: \0 and 1, or $ and {.
            if (template.Texts[i].Value is [.., (byte)'$'] or [.., (byte)'\\', (byte)'0'])
                continue;
            var joined = new StringLiteral(
                template.Texts[i].Position,
                [.. template.Texts[i].Value, .. text.Value, .. template.Texts[i + 1].Value]
            );
            template.Texts = [.. template.Texts[..i], joined, .. template.Texts[(i + 2)..]];
            template.Values = [.. template.Values[..i], .. template.Values[(i + 1)..]];
        }
        return template;
    }

    private static bool IsPlainText(ReadOnlySpan<byte> text) =>
        !text.ContainsAnyExceptInRange((byte)' ', (byte)'~') && !text.ContainsAny((byte)'`', (byte)'\\', (byte)'$');
}
