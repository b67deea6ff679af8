using System.Runtime.CompilerServices;
using static Weft.Syntax.PackedBodies;

namespace Weft.Syntax;

/// <summary>Reads what <see cref="BodyPacker"/> wrote.</summary>
internal ref struct BodyUnpacker(byte[] bytes, int start, Cell<object?>[] table, NameTable names, NodePool nodes)
{
    private int _at = start;

    public Stmt[] ReadStatements()
    {
        Stmt[] statements = nodes.Statements(ReadNumber());
        foreach (ref Stmt statement in statements.AsSpan())
            statement = ReadStatement()!;
        return statements;
    }

    private Expr ReadExpression() => ReadOptional()!;

    /// <summary>Inlining much here, or in what it calls, would make each call clear a large frame.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Expr? ReadOptional()
    {
        ulong words = Peek();
        return KindOf(words) switch
        {
            NodeKind.Identifier => ReadIdentifier(words),
            NodeKind.Member => ReadMember(words),
            >= InTable => (Expr?)ReadLeaf(KindOf(words)),
            _ => ReadOther(words),
        };
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Identifier ReadIdentifier(ulong words)
    {
        Identifier id = nodes.Identifier(PositionOf(words), table[NumberOf(words)].Item!);
        id.Flags = TakeFlags(words, at: 3);
        return id;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private MemberExpr ReadMember(ulong words)
    {
        NodeFlags flags = TakeFlags(words, at: 3);
        return nodes.Member(PositionOf(words), ReadExpression(), names[NumberOf(words)], flags);
    }

    private Expr ReadOther(ulong words)
    {
        NodeFlags flags = TakeFlags(words, at: 2);
        int position = PositionOf(words),
            detail = ReadDetail(words);
        Expr node = KindOf(words) switch
        {
            NodeKind.This => nodes.This(position),
            NodeKind.Number => nodes.Number(position, detail > 0 ? detail - 1 : ReadDouble()),
            NodeKind.Call or NodeKind.New => ReadCall(KindOf(words), position, detail),
            NodeKind.Binary => nodes.Binary(position, (Operator)detail, ReadExpression(), ReadExpression()),
            NodeKind.Assign => nodes.Assign(position, (Operator)detail, ReadExpression(), ReadExpression()),
            NodeKind.Unary => nodes.Unary(position, (Operator)detail, ReadExpression()),
            NodeKind.Index => nodes.Index(position, ReadExpression(), ReadExpression()),
            NodeKind.Conditional => nodes.Conditional(position, ReadExpression(), ReadExpression(), ReadExpression()),
            var kind => ReadRareExpression(kind, position, detail),
        };
        node.Position = position;
        node.Flags = flags;
        return node;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private CallExpr ReadCall(NodeKind kind, int position, int count) => nodes.Call(kind, position, ReadExpression(), ReadOneOrMany(count));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Expr ReadRareExpression(NodeKind kind, int position, int detail)
    {
        switch (kind)
        {
            case NodeKind.ImportedMember:
                var symbol = (Symbol)ReadEntry()!;
                return new ImportedMember((MemberExpr)ReadExpression(), symbol);
            case NodeKind.Function:
                (var traits, Scope? scope) = ((FunctionFlags)ReadNumber(), ReadScope());
                return new FunctionExpr(position, traits, (Identifier?)ReadOptional(), ReadOneOrMany(detail), ReadStatements())
                {
                    Scope = scope,
                };
            case NodeKind.Object:
                Property[] properties = detail == 0 ? [] : new Property[detail];
                foreach (ref Property property in properties.AsSpan())
                    property = ReadProperty(isMember: false);
                return new ObjectExpr(position, properties);
            case NodeKind.Array:
                return new ArrayExpr(position, ReadItems(detail));
            case NodeKind.Spread:
                return new SpreadExpr(position, ReadExpression());
            case NodeKind.Template:
                var texts = (StringLiteral[])ReadEntry()!;
                return new TemplateExpr(position, ReadOptional(), texts, ReadItems(detail));
            case NodeKind.Yield:
                return new YieldExpr(position, ReadOptional(), delegates: detail != 0);
            default:
                return ReadClass(position, detail);
        }
    }

    private ClassExpr ReadClass(int position, int memberCount)
    {
        Scope? scope = ReadScope();
        var value = new ClassExpr(position, (Identifier?)ReadOptional(), ReadOptional(), new ClassMember[memberCount]) { Scope = scope };
        foreach (ref ClassMember member in value.Members.AsSpan())
            member = (ClassMember)ReadProperty(isMember: true);
        return value;
    }

    private Property ReadProperty(bool isMember)
    {
        ulong words = Peek();
        NodeFlags flags = TakeFlags(words, at: 2);
        (int position, var kind, Expr? key, Expr? value) = (
            PositionOf(words),
            (PropertyKind)ReadDetail(words),
            ReadOptional(),
            ReadOptional()
        );
        Property property = isMember ? new ClassMember(position, kind, key, value) : nodes.Property(position, kind, key, value);
        property.Flags = flags;
        return property;
    }

    private Stmt? ReadStatement()
    {
        ulong words = Peek();
        NodeKind kind = KindOf(words);
        if (kind >= InTable)
            return (Stmt?)ReadLeaf(kind);
        NodeFlags flags = TakeFlags(words, at: 2);
        int position = PositionOf(words),
            detail = ReadDetail(words);
        Stmt node = kind switch
        {
            NodeKind.Expression => nodes.Statement(position, ReadExpression()),
            NodeKind.Return => nodes.ReturnStatement(position, ReadOptional()),
            NodeKind.Variables => ReadVariables(position, (VariableKind)detail),
            NodeKind.If => nodes.If(position, ReadExpression(), ReadStatement()!, ReadStatement()),
            NodeKind.Block => ReadBlock(position),
            _ => ReadRareStatement(kind, position, detail),
        };
        node.Position = position;
        node.Flags = flags;
        return node;
    }

    private BlockStmt ReadBlock(int position)
    {
        Scope? scope = ReadScope();
        BlockStmt block = nodes.Block(position, ReadStatements());
        block.Scope = scope;
        return block;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Stmt ReadRareStatement(NodeKind kind, int position, int detail)
    {
        Scope? scope = kind is NodeKind.For or NodeKind.ForEach or NodeKind.Switch ? ReadScope() : null;
        switch (kind)
        {
            case NodeKind.Throw:
                return new ExitStmt(kind, position, ReadOptional());
            case NodeKind.For:
                return new ForStmt(position, ReadStatement(), ReadOptional(), ReadOptional(), ReadStatement()!) { Scope = scope };
            case NodeKind.FunctionDeclaration:
                var function = (FunctionExpr)ReadExpression();
                // The linker follows calls of inner functions. It asks no other inner variable for its value.
                if (detail != 0 && nodes == NodePool.None)
                    function.Id!.Symbol.Value = function;
                return new FunctionStmt(function);
            case NodeKind.ForEach:
                return new ForEachStmt(position, (LoopKind)detail, ReadStatement()!, ReadExpression(), ReadStatement()!) { Scope = scope };
            case NodeKind.Switch:
                var choice = new SwitchStmt(position, ReadExpression(), new SwitchCase[detail]) { Scope = scope };
                foreach (ref SwitchCase clause in choice.Cases.AsSpan())
                    clause = new SwitchCase(ReadNumber() - 1, ReadOptional(), ReadStatements());
                return choice;
            case NodeKind.Try:
                return new TryStmt(position, (BlockStmt)ReadStatement()!)
                {
                    Caught = ReadOptional(),
                    Catch = (BlockStmt?)ReadStatement(),
                    Finally = (BlockStmt?)ReadStatement(),
                };
            case NodeKind.DoWhile:
                return new DoWhileStmt(position, ReadStatement()!, ReadExpression());
            case NodeKind.Labeled:
                return new LabeledStmt(position, names[ReadNumber()], ReadStatement()!);
            default:
                return new ClassStmt((ClassExpr)ReadExpression());
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private VariablesStmt ReadVariables(int position, VariableKind kind)
    {
        int count = ReadNumber();
        if (count == 1)
            return nodes.Variables(position, kind, [new Declarator(ReadExpression(), ReadOptional())]);
        Declarator[] declarators = nodes.Declarators(count);
        foreach (ref Declarator declarator in declarators.AsSpan())
            declarator = new Declarator(ReadExpression(), ReadOptional());
        VariablesStmt variables = nodes.Variables(position, kind, []);
        variables.Adopt(declarators);
        return variables;
    }

    private OneOrMany<Expr> ReadOneOrMany(int count) => count == 1 ? new(ReadExpression()) : new(ReadItems(count));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Expr[] ReadItems(int count)
    {
        Expr[] items = nodes.Expressions(count);
        foreach (ref Expr item in items.AsSpan())
            item = ReadExpression();
        return items;
    }

    private object? ReadLeaf(NodeKind mark)
    {
        Skip(1);
        return mark == Absent ? null : ReadEntry();
    }

    private Scope? ReadScope() => (Scope?)ReadEntry();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private object? ReadEntry() => table[ReadNumber()].Item;

    private double ReadDouble()
    {
        ulong bits = Peek();
        Skip(4);
        return BitConverter.UInt64BitsToDouble(bits);
    }

    /// <summary>Moves past a head whose flags, if it has any, are the word <paramref name="at"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private NodeFlags TakeFlags(ulong words, int at)
    {
        int count = (int)(words / HasFlags) & 1;
        Skip(at + count);
        return (NodeFlags)((int)(words >> (at * 16)) & -count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ReadDetail(ulong words) => DetailOf(words) is < LargeDetail and var detail ? detail : ReadNumber();

    private int ReadNumber()
    {
        ulong words = Peek();
        int first = (ushort)words;
        Skip(first < LargeNumber ? 1 : 2);
        return first < LargeNumber ? first : ((first - LargeNumber) << 16) | (ushort)(words >> 16);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ulong Peek() => BitConverter.ToUInt64(bytes, _at);

    private void Skip(int words) => _at += words * sizeof(ushort);

    private static NodeKind KindOf(ulong words) => (NodeKind)(words & KindMask);

    private static int NumberOf(ulong words) => (DetailOf(words) << 16) | (ushort)(words >> 32);

    private static int DetailOf(ulong words) => (int)(words >> DetailShift) & LargeDetail;

    private static int PositionOf(ulong words) => (int)((uint)words >> PositionShift) - 1;
}
