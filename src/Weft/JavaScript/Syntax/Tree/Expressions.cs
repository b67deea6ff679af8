using Weft.Text;

namespace Weft.Syntax;

/// <summary>An expression with no content but its kind: <c>this</c>, <c>null</c>, a hole and the like.</summary>
internal sealed class KeywordExpr(NodeKind kind, int position) : Expr(kind, position);

internal sealed class BooleanLiteral(int position, bool value) : Expr(NodeKind.Boolean, position)
{
    public readonly bool Value = value;
}

/// <summary>A number. After folding it may be negative, infinite or NaN.</summary>
internal sealed class NumberLiteral(int position, double value) : Expr(NodeKind.Number, position)
{
    public double Value = value;
}

/// <summary>A BigInt, a regular expression, or JSX text or a quoted JSX attribute (with its quotes), kept as it is written.</summary>
internal sealed class VerbatimLiteral(NodeKind kind, int position, byte[] text) : Expr(kind, position)
{
    public readonly byte[] Text = text;
}

/// <summary>A string, as a range of WTF-8: of the source itself, unless it has escapes.</summary>
internal sealed class StringLiteral(int position, byte[] buffer, int offset, int length) : Expr(NodeKind.String, position)
{
    public StringLiteral(int position, byte[] value)
        : this(position, value, 0, value.Length) { }

    public StringLiteral(int position, string value)
        : this(position, Wtf8.FromString(value)) { }

    public ReadOnlySpan<byte> Value => buffer.AsSpan(offset, length);

    public StringLiteral At(int newPosition) => new(newPosition, buffer, offset, length);

    /// <summary>Takes the text as a template's, and gives the string that it stands for.</summary>
    public StringLiteral Cooked() =>
        Value.Contains((byte)'\\') ? new(Position, Escapes.Decode([.. Value, 0, 0], 0, length, out _, out _)) : this;

    public override string ToString() => Wtf8.ToString(Value);
}

/// <summary>A template. <see cref="Texts"/> are as they are written, and there is one more of them than of <see cref="Values"/>.</summary>
internal sealed class TemplateExpr(int position, Expr? tag, StringLiteral[] texts, Expr[] values) : Expr(NodeKind.Template, position)
{
    public Expr? Tag = tag;
    public StringLiteral[] Texts = texts;
    public Expr[] Values = values;
}

/// <summary>A reference to a variable, or the declaration of one.</summary>
internal sealed class Identifier : Expr
{
    /// <summary>A name until it is bound, and a symbol after: one field keeps the commonest node small.</summary>
    public object Meaning;

    public Identifier(int position, Name name)
        : base(NodeKind.Identifier, position) => Meaning = name;

    public Identifier(int position, Symbol symbol)
        : base(NodeKind.Identifier, position) => Meaning = symbol;

    public Name Name => Meaning as Name ?? Symbol.Name;

    public bool IsBound => Meaning is not Syntax.Name;

    public Symbol Symbol
    {
        get => (Symbol)Meaning;
        set => Meaning = value;
    }
}

/// <summary>A key that is written as a name, or a private name.</summary>
internal sealed class PropertyName(NodeKind kind, int position, Name name) : Expr(kind, position)
{
    public readonly Name Name = name;
}

internal sealed class ArrayExpr(int position, Expr[] items) : Expr(NodeKind.Array, position)
{
    public Expr[] Items = items;
}

internal sealed class ObjectExpr(int position, Property[] properties) : Expr(NodeKind.Object, position)
{
    public Property[] Properties = properties;
}

internal sealed class SpreadExpr(int position, Expr operand) : Expr(NodeKind.Spread, position)
{
    public Expr Operand = operand;
}

internal sealed class UnaryExpr(int position, Operator op, Expr operand) : Expr(NodeKind.Unary, position)
{
    public Operator Operator = op;
    public Expr Operand = operand;

    /// <summary>An <c>await</c> whose function became a generator. It stays one in the tree, for what follows <c>await import()</c>.</summary>
    public bool IsWrittenAsYield;
}

/// <summary>Any operator with two operands but assignment; the comma is one.</summary>
internal sealed class BinaryExpr(int position, Operator op, Expr left, Expr right) : Expr(NodeKind.Binary, position)
{
    public Operator Operator = op;
    public Expr Left = left;
    public Expr Right = right;
}

/// <summary>An assignment, or in a pattern a target with its default.</summary>
internal sealed class AssignExpr(int position, Operator op, Expr target, Expr value) : Expr(NodeKind.Assign, position)
{
    public Operator Operator = op;
    public Expr Target = target;
    public Expr Value = value;
}

internal sealed class ConditionalExpr(int position, Expr test, Expr then, Expr otherwise) : Expr(NodeKind.Conditional, position)
{
    public Expr Test = test;
    public Expr Then = then;
    public Expr Else = otherwise;
}

internal sealed class YieldExpr(int position, Expr? operand, bool delegates) : Expr(NodeKind.Yield, position)
{
    public readonly bool Delegates = delegates;
    public Expr? Operand = operand;
}

internal sealed class MemberExpr(int position, Expr target, Name name) : Expr(NodeKind.Member, position)
{
    public Name Name = name;
    public Expr Target = target;
}

internal sealed class IndexExpr(int position, Expr target, Expr index) : Expr(NodeKind.Index, position)
{
    public Expr Target = target;
    public Expr Index = index;
}

/// <summary>A call, or with <see cref="NodeKind.New"/> a construction.</summary>
internal sealed class CallExpr(NodeKind kind, int position, Expr callee, OneOrMany<Expr> arguments) : Expr(kind, position)
{
    private OneOrMany<Expr> _arguments = arguments;

    public Expr Callee = callee;

    public CallExpr(NodeKind kind, int position, Expr callee, ReadOnlySpan<Expr> arguments)
        : this(kind, position, callee, new OneOrMany<Expr>(arguments)) { }

    public Span<Expr> Arguments
    {
        get => _arguments.Items;
        set => _arguments = new OneOrMany<Expr>(value);
    }

    public void SetArguments(OneOrMany<Expr> arguments) => _arguments = arguments;

    /// <summary>Makes it <c>method.call(receiver, …)</c>.</summary>
    public void PassReceiver(Expr method, Expr receiver, int position = Nowhere)
    {
        Callee = Make.Member(method, Names.Call, position);
        Arguments = [receiver, .. Arguments];
    }
}

/// <summary>An <c>import()</c>, or a call of CommonJS's <c>require</c>.</summary>
internal sealed class ModuleCall(int position, Expr specifier) : Expr(NodeKind.ModuleCall, position)
{
    public Expr Specifier = specifier;

    /// <summary>The second argument of <c>import()</c>.</summary>
    public Expr? Options;

    /// <summary>The <c>require</c> that is called; null for <c>import()</c>.</summary>
    public Expr? Require;
    public bool IsDeferred;

    /// <summary>Whether it is <c>import.source()</c>.</summary>
    public bool IsSource;

    /// <summary>Its index among the requests that were read from the file as it was written.</summary>
    public int Written = -1;

    /// <summary>Its index among the file's requests.</summary>
    public int Request = -1;
}

/// <summary>A property of an import, such as <c>ns.x</c>. The linker may find that its symbol stands for an export or a constant.</summary>
internal sealed class ImportedMember(MemberExpr access, Symbol symbol) : Expr(NodeKind.ImportedMember, access.Position)
{
    public readonly MemberExpr Access = access;
    public readonly Symbol Symbol = symbol;
}

/// <summary>A JSX element, or with no tag a fragment. An intrinsic tag is a string, and an attribute may have no value.</summary>
internal sealed class JsxElement(int position, Expr? tag, Property[] attributes, Expr[] children) : Expr(NodeKind.Jsx, position)
{
    public Expr? Tag = tag;
    public Property[] Attributes = attributes;
    public Expr[] Children = children;
}

internal enum PropertyKind : byte
{
    Value,
    Spread,
    Method,
    Getter,
    Setter,
    Constructor,
    Field,
    AutoAccessor,
    StaticBlock,
}

/// <summary>A member of an object literal, an object pattern or a class.</summary>
internal class Property(int position, PropertyKind propertyKind, Expr? key, Expr? value) : Node(NodeKind.Property, position)
{
    public PropertyKind PropertyKind = propertyKind;

    /// <summary>Null for a spread and a static block.</summary>
    public Expr? Key = key;

    /// <summary>Null for a field with no initialiser. A method and a static block have a function.</summary>
    public Expr? Value = value;

    /// <summary>Whether its key is this name, written plainly or quoted.</summary>
    public bool IsNamed(Name name) =>
        !Has(NodeFlags.Computed)
        && Key switch
        {
            PropertyName { Kind: NodeKind.PropertyName } key => key.Name == name,
            StringLiteral key => key.Value.SequenceEqual(name.Bytes),
            _ => false,
        };
}

internal sealed class ClassMember(int position, PropertyKind propertyKind, Expr? key, Expr? value)
    : Property(position, propertyKind, key, value)
{
    public Expr[] Decorators = [];

    /// <summary>The decorators that <c>emitDecoratorMetadata</c> adds.</summary>
    public Expr[] Metadata = [];

    /// <summary>The parameters that TypeScript has more to say about.</summary>
    public List<ParameterInfo>? Parameters;

    /// <summary>A method that stands for static fields and blocks, which a helper calls once the class is made.</summary>
    public bool RunsAtDefinition;
}

internal sealed record ParameterInfo(int Index, Expr[] Decorators, bool IsProperty);

internal sealed class ClassExpr(int position, Identifier? id, Expr? heritage, ClassMember[] members) : Expr(NodeKind.Class, position)
{
    public Identifier? Id = id;
    public Expr? Heritage = heritage;
    public ClassMember[] Members = members;
    public Expr[] Decorators = [];

    /// <summary>Holds the name of a class expression.</summary>
    public Scope? Scope;
}
