namespace Weft.Syntax;

/// <summary>Short ways to build the nodes that Weft adds to a program.</summary>
internal static class Make
{
    public static Identifier Reference(Symbol symbol, int position = Node.Nowhere)
    {
        symbol.Uses++;
        return new Identifier(position, symbol);
    }

    public static Expr Undefined(int position = Node.Nowhere) => new KeywordExpr(NodeKind.Undefined, position);

    public static Expr Null() => new KeywordExpr(NodeKind.Null, Node.Nowhere);

    public static Expr This(int position = Node.Nowhere) => new KeywordExpr(NodeKind.This, position);

    public static BooleanLiteral Boolean(bool value) => new(Node.Nowhere, value);

    public static NumberLiteral Number(double value) => new(Node.Nowhere, value);

    public static StringLiteral String(string value) => new(Node.Nowhere, value);

    public static StringLiteral String(Name value, int position = Node.Nowhere) => value.ToLiteral(position);

    /// <summary>A property access. The printer puts a name that needs it in brackets.</summary>
    public static MemberExpr Member(Expr target, Name name, int position = Node.Nowhere) => new(position, target, name);

    public static CallExpr Call(Expr callee, params ReadOnlySpan<Expr> arguments) => new(NodeKind.Call, Node.Nowhere, callee, arguments);

    public static CallExpr Call(Symbol callee, params ReadOnlySpan<Expr> arguments) => Call(Reference(callee), arguments);

    public static CallExpr Pure(CallExpr call)
    {
        call.Flags |= NodeFlags.Pure;
        return call;
    }

    public static AssignExpr Assign(Expr target, Expr value)
    {
        if (target is Identifier)
            target.Flags |= NodeFlags.Written;
        return new AssignExpr(Node.Nowhere, Operator.Assign, target, value);
    }

    public static BinaryExpr Binary(Expr left, Operator op, Expr right) => new(Node.Nowhere, op, left, right);

    public static UnaryExpr Unary(Operator op, Expr operand) => new(Node.Nowhere, op, operand);

    /// <summary>Both in turn, kept flat: the comma is associative.</summary>
    public static Expr Sequence(Expr? first, Expr second) =>
        first is null ? second
        : second is BinaryExpr { Operator: Operator.Comma } rest ? Binary(Sequence(first, rest.Left), Operator.Comma, rest.Right)
        : Binary(first, Operator.Comma, second);

    public static ArrayExpr Array(params Expr[] items) => new(Node.Nowhere, items);

    public static ObjectExpr Object(params Property[] properties) => new(Node.Nowhere, properties);

    /// <summary>An own property, even if it is named <c>__proto__</c>.</summary>
    public static Property Property(Name key, Expr value, PropertyKind kind = PropertyKind.Value) =>
        key == Names.Proto && kind == PropertyKind.Value
            ? new Property(Node.Nowhere, kind, String(key), value) { Flags = NodeFlags.Computed }
            : new Property(Node.Nowhere, kind, Key(key), value);

    public static Expr Key(Name key, int position = Node.Nowhere) =>
        key.IsIdentifierName ? new PropertyName(NodeKind.PropertyName, position, key) : String(key, position);

    public static Property Spread(Expr value) => new(Node.Nowhere, PropertyKind.Spread, null, value);

    public static FunctionExpr Arrow(Expr result, params ReadOnlySpan<Expr> parameters) =>
        new(Node.Nowhere, FunctionFlags.Arrow | FunctionFlags.Concise, null, parameters, [Return(result)]);

    public static FunctionExpr Function(FunctionFlags traits, Stmt[] body, params ReadOnlySpan<Expr> parameters) =>
        new(Node.Nowhere, traits, null, parameters, body);

    public static ExpressionStmt Statement(Expr value) => new(Node.Nowhere, value);

    public static ExitStmt Return(Expr? value) => new(NodeKind.Return, Node.Nowhere, value);

    public static VariablesStmt Variable(VariableKind kind, Expr target, Expr? value, int position = Node.Nowhere) =>
        new(position, kind, [new Declarator(target, value)]);

    public static VariablesStmt Var(Symbol symbol, Expr? value) => Variable(VariableKind.Var, Declared(symbol), value);

    public static Identifier Declared(Symbol symbol, int position = Node.Nowhere) => new(position, symbol) { Flags = NodeFlags.Declares };

    /// <summary>A constant like the given one, at another place.</summary>
    public static Expr Copy(Expr constant, int position) =>
        constant switch
        {
            NumberLiteral number => new NumberLiteral(position, number.Value),
            StringLiteral text => text.At(position),
            BooleanLiteral boolean => new BooleanLiteral(position, boolean.Value),
            VerbatimLiteral verbatim => new VerbatimLiteral(verbatim.Kind, position, verbatim.Text),
            _ => new KeywordExpr(constant.Kind, position),
        };
}
