using Weft.Binding;
using Weft.Evaluation;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>What the simulation knows of a value.</summary>
internal class Value
{
    public static readonly Value Unknown = new();
    public static readonly Value Undefined = new Constant(Make.Undefined());

    public virtual bool? IsTruthy => this == Unknown ? null : true;

    public virtual bool? IsNullish => this == Unknown ? null : false;

    public static Value Of(Expr? literal) => literal is null ? Unknown : new Constant(literal);
}

internal class Constant(Expr literal) : Value
{
    public Expr Literal => literal;

    public override bool? IsTruthy => Constants.Truthiness(literal);

    public override bool? IsNullish => literal.Kind <= NodeKind.Null;
}

/// <summary>The <c>undefined</c> of a top-level <c>var</c> whose declaration has not run.</summary>
internal sealed class Unset(ModuleSymbol variable) : Constant(Make.Undefined())
{
    public ModuleSymbol Variable => variable;
}

/// <summary>The <c>undefined</c> or <c>null</c> that was read from a top-level variable which may be filled in later.</summary>
internal sealed class Empty(Expr literal, ModuleSymbol variable, Site read) : Constant(literal)
{
    public ModuleSymbol Variable => variable;

    public Site Read => read;
}

/// <summary>A global, or a path of properties from one, such as <c>Promise.all</c>. It may not exist.</summary>
internal sealed class HostValue(string path) : Value
{
    public string Path => path;

    public override bool? IsTruthy => null;

    public override bool? IsNullish => null;
}

internal sealed class NamespaceValue(Unit unit) : Value
{
    public Unit Unit => unit;
}

/// <summary>The <c>resolve</c> that a promise's executor is given.</summary>
internal sealed class ResolveFunction(PromiseValue promise) : Value
{
    public PromiseValue Promise => promise;
}

/// <summary>An object. A property that it is not known to have is unknown, not absent.</summary>
internal class ObjectValue : Value
{
    public Dictionary<Name, Value>? Properties { get; private set; }

    public ObjectValue? Prototype { get; init; }

    /// <summary>Whether code that is not followed has it, and may have changed its data.</summary>
    public bool HasEscaped { get; set; }

    /// <summary>Whether nothing is known of its properties any more.</summary>
    public bool IsOpaque { get; set; }

    /// <summary>The values that it holds other than as properties.</summary>
    public virtual IEnumerable<Value> Contents => [];

    public void Set(Name name, Value value) => (Properties ??= [])[name] = value;

    public Value? Find(Name name) =>
        IsOpaque ? (name == Names.Then ? null : Unknown)
        : Properties?.GetValueOrDefault(name) is not { } value ? FindDeclared(name) ?? Prototype?.Find(name)
        : HasEscaped && value is not (ObjectValue or Accessor or PromiseValue) ? Unknown
        : value;

    protected virtual Value? FindDeclared(Name name) => null;
}

/// <summary>A property that runs code. Its function is null where only a setter is known.</summary>
internal sealed class Accessor(Closure? getter) : Value
{
    public Closure? Getter => getter;
}

internal sealed class ListValue(List<Value> items) : ObjectValue
{
    public List<Value> Items => items;

    public override IEnumerable<Value> Contents => items;
}

/// <summary>A <c>Map</c>. It has escaped once it is used with a key that is no known string.</summary>
internal sealed class MapValue : ObjectValue
{
    public Dictionary<string, Value> Entries { get; } = [];

    public override IEnumerable<Value> Contents => Entries.Values;
}

/// <summary>What <c>bind</c> gives.</summary>
internal sealed class BoundFunction(Value target, Value self, List<Value> arguments) : ObjectValue
{
    public Value Target => target;

    public Value Self => self;

    public List<Value> Arguments => arguments;

    public override IEnumerable<Value> Contents => [target, self, .. arguments];
}

internal sealed class Closure(FunctionExpr function, CallFrame home) : ObjectValue
{
    public FunctionExpr Function => function;

    public CallFrame Home => home;

    /// <summary>For a constructor or a method, its class.</summary>
    public ClassValue? Owner { get; init; }
}

/// <summary>A class. Its methods are only looked up when they are used, since most never run at start-up.</summary>
internal sealed class ClassValue(ClassExpr node, CallFrame home, Value? parent) : ObjectValue
{
    public ClassExpr Node => node;

    public CallFrame Home => home;

    /// <summary>Null if it extends nothing.</summary>
    public Value? Parent => parent;

    public ObjectValue Methods => field ??= new MethodTable(this) { Prototype = (parent as ClassValue)?.Methods };

    protected override Value? FindDeclared(Name name) => name == Names.Prototype ? Methods : FindMethod(name, isStatic: true);

    private Value? FindMethod(Name name, bool isStatic)
    {
        bool IsNamed(ClassMember member) =>
            member.Key is PropertyName key
            && (
                key.Kind == NodeKind.PrivateName
                    ? name.Bytes is [(byte)'#', ..] && name.Bytes[1..].SequenceEqual(key.Name.Bytes)
                    : key.Name == name
            );
        ClassMember? member = Array.FindLast(node.Members, member =>
            member.PropertyKind is PropertyKind.Method or PropertyKind.Getter && member.Has(NodeFlags.Static) == isStatic && IsNamed(member)
        );
        if (member is null)
            return null;
        var method = new Closure((FunctionExpr)member.Value!, home) { Owner = this };
        return member.PropertyKind == PropertyKind.Getter ? new Accessor(method) : method;
    }

    private sealed class MethodTable(ClassValue owner) : ObjectValue
    {
        protected override Value? FindDeclared(Name name) => owner.FindMethod(name, isStatic: false);
    }
}
