using System.Runtime.CompilerServices;

namespace Weft.Syntax;

/// <summary>
/// Lends the commonest nodes and lists to function bodies, and lends them again once those are packed or printed. A thread has one at
/// a time. Each method must set every field of its node.
/// </summary>
internal sealed class NodePool
{
    private const int LongestList = 8,
        ListsAtOnce = 8;

    [InlineArray(LongestList)]
    private struct Lists<T>
    {
        private Shelf<T[]> _ofOne;
    }

    [ThreadStatic]
    private static NodePool? _idle;

    private readonly bool _lends;
    private Shelf<Identifier> _identifiers = new(static () => new(0, Names.Empty));
    private Shelf<KeywordExpr> _thises = new(static () => new(NodeKind.This, 0));
    private Shelf<NumberLiteral> _numbers = new(static () => new(0, 0));
    private Shelf<MemberExpr> _members = new(static () => new(0, null!, null!));
    private Shelf<IndexExpr> _indexes = new(static () => new(0, null!, null!));
    private Shelf<CallExpr> _calls = new(static () => new(NodeKind.Call, 0, null!, []));
    private Shelf<CallExpr> _constructions = new(static () => new(NodeKind.New, 0, null!, []));
    private Shelf<UnaryExpr> _unaries = new(static () => new(0, default, null!));
    private Shelf<BinaryExpr> _binaries = new(static () => new(0, default, null!, null!));
    private Shelf<AssignExpr> _assignments = new(static () => new(0, default, null!, null!));
    private Shelf<ConditionalExpr> _conditionals = new(static () => new(0, null!, null!, null!));
    private Shelf<Property> _properties = new(static () => new(0, default, null, null));
    private Shelf<ExpressionStmt> _statements = new(static () => new(0, null!));
    private Shelf<VariablesStmt> _variables = new(static () => new(0, default, []));
    private Shelf<BlockStmt> _blocks = new(static () => new(0, []));
    private Shelf<IfStmt> _branches = new(static () => new(0, null!, null!, null));
    private Shelf<ExitStmt> _returns = new(static () => new(NodeKind.Return, 0, null));
    private Lists<Expr> _expressionLists;
    private Lists<Stmt> _statementLists;
    private Lists<Declarator> _declaratorLists;

    private NodePool(bool lends)
    {
        _lends = lends;
        if (!lends)
            return;
        foreach (int length in Enumerable.Range(1, LongestList))
        {
            _expressionLists[length - 1] = new(() => new Expr[length], ListsAtOnce);
            _statementLists[length - 1] = new(() => new Stmt[length], ListsAtOnce);
            _declaratorLists[length - 1] = new(() => new Declarator[length], ListsAtOnce);
        }
    }

    /// <summary>Makes each node anew and keeps none, so all threads can share it.</summary>
    public static NodePool None { get; } = new(lends: false);

    public static NodePool Rent()
    {
        NodePool pool = _idle ?? new NodePool(lends: true);
        _idle = null;
        return pool;
    }

    /// <summary>Hands the pool back to the thread. Nothing may refer to what it has lent, unless that is given away.</summary>
    public void Return(bool givesAway)
    {
        Settle(ref _identifiers, givesAway);
        Settle(ref _thises, givesAway);
        Settle(ref _numbers, givesAway);
        Settle(ref _members, givesAway);
        Settle(ref _indexes, givesAway);
        Settle(ref _calls, givesAway);
        Settle(ref _constructions, givesAway);
        Settle(ref _unaries, givesAway);
        Settle(ref _binaries, givesAway);
        Settle(ref _assignments, givesAway);
        Settle(ref _conditionals, givesAway);
        Settle(ref _properties, givesAway);
        Settle(ref _statements, givesAway);
        Settle(ref _variables, givesAway);
        Settle(ref _blocks, givesAway);
        Settle(ref _branches, givesAway);
        Settle(ref _returns, givesAway);
        for (int i = 0; i < LongestList; i++)
        {
            Settle(ref _expressionLists[i], givesAway);
            Settle(ref _statementLists[i], givesAway);
            Settle(ref _declaratorLists[i], givesAway);
        }
        _idle = this;
    }

    /// <summary><paramref name="meaning"/> is a name or a symbol.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Identifier Identifier(int position, object meaning)
    {
        if (!_lends)
            return new(position, Names.Empty) { Meaning = meaning };
        Identifier node = _identifiers.Lend();
        (node.Position, node.Flags, node.Meaning) = (position, NodeFlags.None, meaning);
        return node;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KeywordExpr This(int position)
    {
        if (!_lends)
            return new(NodeKind.This, position);
        KeywordExpr node = _thises.Lend();
        (node.Position, node.Flags) = (position, NodeFlags.None);
        return node;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public NumberLiteral Number(int position, double value)
    {
        if (!_lends)
            return new(position, value);
        NumberLiteral node = _numbers.Lend();
        (node.Position, node.Flags, node.Value) = (position, NodeFlags.None, value);
        return node;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MemberExpr Member(int position, Expr target, Name name, NodeFlags flags = NodeFlags.None)
    {
        if (!_lends)
            return new(position, target, name) { Flags = flags };
        MemberExpr node = _members.Lend();
        (node.Position, node.Flags, node.Target, node.Name) = (position, flags, target, name);
        return node;
    }

    public IndexExpr Index(int position, Expr target, Expr index, NodeFlags flags = NodeFlags.None)
    {
        if (!_lends)
            return new(position, target, index) { Flags = flags };
        IndexExpr node = _indexes.Lend();
        (node.Position, node.Flags, node.Target, node.Index) = (position, flags, target, index);
        return node;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CallExpr Call(NodeKind kind, int position, Expr callee, OneOrMany<Expr> arguments, NodeFlags flags = NodeFlags.None)
    {
        if (!_lends)
            return new(kind, position, callee, arguments) { Flags = flags };
        CallExpr node = kind == NodeKind.Call ? _calls.Lend() : _constructions.Lend();
        (node.Position, node.Flags, node.Callee) = (position, flags, callee);
        node.SetArguments(arguments);
        return node;
    }

    public UnaryExpr Unary(int position, Operator op, Expr operand)
    {
        if (!_lends)
            return new(position, op, operand);
        UnaryExpr node = _unaries.Lend();
        (node.Position, node.Flags, node.Operator, node.Operand, node.IsWrittenAsYield) = (position, NodeFlags.None, op, operand, false);
        return node;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BinaryExpr Binary(int position, Operator op, Expr left, Expr right)
    {
        if (!_lends)
            return new(position, op, left, right);
        BinaryExpr node = _binaries.Lend();
        (node.Position, node.Flags, node.Operator, node.Left, node.Right) = (position, NodeFlags.None, op, left, right);
        return node;
    }

    public AssignExpr Assign(int position, Operator op, Expr target, Expr value)
    {
        if (!_lends)
            return new(position, op, target, value);
        AssignExpr node = _assignments.Lend();
        (node.Position, node.Flags, node.Operator, node.Target, node.Value) = (position, NodeFlags.None, op, target, value);
        return node;
    }

    public ConditionalExpr Conditional(int position, Expr test, Expr then, Expr otherwise)
    {
        if (!_lends)
            return new(position, test, then, otherwise);
        ConditionalExpr node = _conditionals.Lend();
        (node.Position, node.Flags, node.Test, node.Then, node.Else) = (position, NodeFlags.None, test, then, otherwise);
        return node;
    }

    public Property Property(int position, PropertyKind kind, Expr? key, Expr? value)
    {
        if (!_lends)
            return new(position, kind, key, value);
        Property node = _properties.Lend();
        (node.Position, node.Flags, node.PropertyKind, node.Key, node.Value) = (position, NodeFlags.None, kind, key, value);
        return node;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ExpressionStmt Statement(int position, Expr value)
    {
        if (!_lends)
            return new(position, value);
        ExpressionStmt node = _statements.Lend();
        (node.Position, node.Flags, node.Value) = (position, NodeFlags.None, value);
        return node;
    }

    public VariablesStmt Variables(int position, VariableKind kind, ReadOnlySpan<Declarator> declarators)
    {
        if (!_lends)
            return new(position, kind, declarators);
        VariablesStmt node = _variables.Lend();
        (node.Position, node.Flags, node.VariableKind) = (position, NodeFlags.None, kind);
        node.Hold(declarators);
        return node;
    }

    public BlockStmt Block(int position, Stmt[] body)
    {
        if (!_lends)
            return new(position, body);
        BlockStmt node = _blocks.Lend();
        (node.Position, node.Flags, node.Body, node.Scope) = (position, NodeFlags.None, body, null);
        return node;
    }

    public IfStmt If(int position, Expr test, Stmt then, Stmt? otherwise)
    {
        if (!_lends)
            return new(position, test, then, otherwise);
        IfStmt node = _branches.Lend();
        (node.Position, node.Flags, node.Test, node.Then, node.Else) = (position, NodeFlags.None, test, then, otherwise);
        return node;
    }

    public ExitStmt ReturnStatement(int position, Expr? value)
    {
        if (!_lends)
            return new(NodeKind.Return, position, value);
        ExitStmt node = _returns.Lend();
        (node.Position, node.Flags, node.Value) = (position, NodeFlags.None, value);
        return node;
    }

    /// <summary>A list whose items the caller must all set.</summary>
    public Expr[] Expressions(int length) =>
        length == 0 ? []
        : !_lends || length > LongestList ? new Expr[length]
        : _expressionLists[length - 1].Lend();

    /// <inheritdoc cref="Expressions"/>
    public Stmt[] Statements(int length) =>
        length == 0 ? []
        : !_lends || length > LongestList ? new Stmt[length]
        : _statementLists[length - 1].Lend();

    /// <inheritdoc cref="Expressions"/>
    public Declarator[] Declarators(int length) =>
        length == 0 ? []
        : !_lends || length > LongestList ? new Declarator[length]
        : _declaratorLists[length - 1].Lend();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Settle<T>(ref Shelf<T> shelf, bool givesAway)
        where T : class
    {
        if (givesAway)
            shelf.GiveAway();
        else
            shelf.TakeBack();
    }
}
