using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Drops the branches that a constant condition rules out, so that what they import is never looked for.</summary>
internal sealed class PruneBranches(bool mayBeAnywhere) : Rewriter
{
    /// <summary>Where the innermost function declaration being visited starts.</summary>
    private int _hoistedAt = -1;
    private Func<Expr, Expr?>? _valueOfLeaf;

    public static void Run(SyntaxTree tree, bool mayBeAnywhere) => tree.Body = new PruneBranches(mayBeAnywhere).VisitBody(tree.Body);

    /// <summary>Keeps <c>(1 &amp;&amp; a.b)()</c> from becoming a method call, and <c>(0 || eval)()</c> a direct eval.</summary>
    public static Expr AsValue(Expr result) =>
        result is MemberExpr or IndexExpr or ImportedMember || (result is Identifier id && id.Name == Names.Eval)
            ? Make.Sequence(Make.Number(0), result)
            : result;

    protected override Expr VisitCallee(Expr callee) => Visit(callee) is var result && result != callee ? AsValue(result) : callee;

    public override Expr Visit(Expr node)
    {
        if (node is UnaryExpr { Operator: Operator.Typeof or Operator.Delete } unary)
        {
            // These treat a reference differently from its value.
            VisitChildren(unary.Operand);
            return node;
        }
        VisitChildren(node);
        Expr? taken = node switch
        {
            ConditionalExpr choice when Decide(choice.Test) is { } holds => holds ? choice.Then : choice.Else,
            BinaryExpr { Operator.IsLogical: true } logical
                when ValueOf(logical.Left) is { } left && Constants.ShortCircuits(logical.Operator, left) is { } stops => stops
                ? Make.Copy(left, logical.Left.Start)
                : logical.Right,
            _ => null,
        };
        // An anonymous function would take the name of what it is now directly assigned to.
        return taken is null ? node
            : taken.IsAnonymousFunction ? Make.Sequence(Make.Number(0), taken)
            : taken;
    }

    /// <summary>What follows <c>if (!DEBUG) return</c> is dead too.</summary>
    public override Stmt[] VisitBody(Stmt[] body)
    {
        bool isDead = false;
        foreach (ref Stmt statement in body.AsSpan())
        {
            bool wasBranch = statement is IfStmt;
            statement = isDead ? RemainsOf(statement) : Visit(statement);
            isDead |= wasBranch && (statement is BlockStmt { Body: [.., var last] } ? last : statement).Kind == NodeKind.Return;
        }
        return body;
    }

    /// <summary>A function above may still name what dead code declares.</summary>
    private static Stmt RemainsOf(Stmt dead)
    {
        if (dead is not VariablesStmt { VariableKind: not VariableKind.Var })
            return Declarations.IsLexical(dead) ? dead : Declarations.RemainsOf(dead);
        List<Identifier> names = [];
        Declarations.AddNamesOf(dead, names);
        return names.Count == 0
            ? KeywordStmt.Empty
            : new VariablesStmt(dead.Position, VariableKind.Let, [.. names.Select(id => new Declarator(id, null))]);
    }

    private void PruneCases(SwitchStmt choice)
    {
        if (
            ValueOf(choice.Value) is not { } value
            || !Array.TrueForAll(choice.Cases, static clause => clause.Test is null or StringLiteral or NumberLiteral)
        )
        {
            return;
        }

        int first = Array.FindIndex(choice.Cases, clause =>
            clause.Test is not null && Constants.Fold(Operator.StrictEqual, value, clause.Test) is BooleanLiteral { Value: true }
        );
        if (first < 0)
            first = Array.FindIndex(choice.Cases, static clause => clause.Test is null);
        bool runs = false;
        for (int i = 0; i < choice.Cases.Length; i++)
        {
            Stmt[] body = choice.Cases[i].Body;
            runs |= i == first;
            if (!runs)
                choice.Cases[i].Body = Array.ConvertAll(body, RemainsOf);
            runs &= (body is [BlockStmt block] ? block.Body : body) is not [.., ExitStmt or JumpStmt];
        }
    }

    public override Stmt Visit(Stmt node)
    {
        int outer = _hoistedAt;
        // It can count on no constant from outside itself.
        if (!mayBeAnywhere && outer < 0 && node is FunctionStmt declaration && declaration.Function.Is(FunctionFlags.DecidesNothing))
            return node;
        if (node is FunctionStmt && outer < 0)
            _hoistedAt = node.Position;
        VisitChildren(node);
        _hoistedAt = outer;
        if (node is SwitchStmt choice)
            PruneCases(choice);
        if (node is VariablesStmt { VariableKind: VariableKind.Const } constants)
        {
            foreach ((Expr target, Expr? value) in constants.Declarators)
            {
                if (target is Identifier id && value is not null && ValueOf(value) is { } constant)
                    id.Symbol.Value = constant;
            }
        }
        if (node is not IfStmt branch || Decide(branch.Test) is not { } holds)
            return node;
        Stmt taken = (holds ? branch.Then : branch.Else) ?? KeywordStmt.Empty,
            remains = Declarations.RemainsOf(holds ? branch.Else : branch.Then);
        return remains.Kind == NodeKind.Empty ? taken : new BlockStmt(node.Position, [taken, remains]);
    }

    /// <summary>A test such as <c>a &amp;&amp; false</c> is decided too, if <c>a</c> is only a look at a type.</summary>
    private bool? Decide(Expr test) =>
        ValueOf(test) is { } value ? Constants.Truthiness(value)
        : test
            is BinaryExpr
            {
                Operator: Operator.And or Operator.Or,
                Left: BinaryExpr
                {
                    Operator.IsEquality: true,
                    Left: UnaryExpr { Operator: Operator.Typeof, Operand: Identifier { Symbol.HasDeadZone: false } },
                    Right.IsConstant: true
                }
            } both
        && Decide(both.Right) is { } right
        && right == (both.Operator == Operator.Or)
            ? right
        : null;

    private Expr? ValueOf(Expr node) => Constants.Evaluate(node, _valueOfLeaf ??= ValueOfLeaf);

    private Expr? ValueOfLeaf(Expr leaf) =>
        leaf switch
        {
            Identifier { Symbol.Kind: SymbolKind.Global } id when id.Name == Names.Undefined => Make.Undefined(id.Position),
            // A hoisted function may be called before a constant outside it is ready, unless that is declared inside it.
            Identifier { Symbol: { Kind: SymbolKind.Const, Value: { IsConstant: true } value } symbol }
                when !symbol.Has(SymbolFlags.UsedBeforeDeclaration | SymbolFlags.Pinned)
                    && (_hoistedAt < 0 || symbol.Position > _hoistedAt) => value,
            _ => null,
        };
}
