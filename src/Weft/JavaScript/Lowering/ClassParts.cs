using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Builds the members that lowering adds to a bound class.</summary>
internal static class ClassParts
{
    public static FunctionExpr Method(params Stmt[] body) =>
        new(Node.Nowhere, FunctionFlags.Method | FunctionFlags.Strict | FunctionFlags.UsesThis, null, [], body) { Scope = new Scope(null) };

    /// <summary>A method of one parameter.</summary>
    public static FunctionExpr Method(BoundFile file, Func<Identifier, Stmt> body)
    {
        FunctionExpr method = Method();
        Symbol parameter = file.Declare(method.Scope!, "value", SymbolKind.Parameter);
        method.Parameters = [Make.Declared(parameter)];
        method.Body = [body(Make.Reference(parameter))];
        return method;
    }

    public static ClassMember StaticBlock(params Expr[] steps) =>
        new(Node.Nowhere, PropertyKind.StaticBlock, null, Method([.. steps.Select(Make.Statement)])) { Flags = NodeFlags.Static };

    public static PropertyName PrivateName(Name name) => new(NodeKind.PrivateName, Node.Nowhere, name);

    public static MemberExpr Private(Expr owner, Name name) => new(Node.Nowhere, owner, name) { Flags = NodeFlags.Private };

    public static void SplitAccessors(ClassExpr value, BoundFile file, Temporaries temporaries)
    {
        static bool IsAccessor(ClassMember member) => member.PropertyKind == PropertyKind.AutoAccessor && !member.Has(NodeFlags.Ambient);
        if (Array.Exists(value.Members, IsAccessor))
            value.Members =
            [
                .. value.Members.SelectMany(member => IsAccessor(member) ? SplitAccessor(member, file, temporaries) : [member]),
            ];
    }

    /// <summary>Turns <c>accessor a = 1</c> into a private field, a getter and a setter.</summary>
    public static ClassMember[] SplitAccessor(ClassMember accessor, BoundFile file, Temporaries temporaries)
    {
        Name storage = file.FreshName("accessor");
        // A subclass inherits a static getter, but not the private field.
        Symbol? home = accessor.Has(NodeFlags.Static) ? temporaries.Add("home") : null;
        Expr Stored() => Private(home is null ? Make.This() : Make.Reference(home), storage);
        Expr again = accessor.Key is PropertyName plain ? plain : temporaries.Capture(accessor)();
        return
        [
            .. home is null ? [] : (ClassMember[])[StaticBlock(Make.Assign(Make.Reference(home), Make.This()))],
            new(accessor.Position, PropertyKind.Field, PrivateName(storage), accessor.Value) { Flags = accessor.Flags & NodeFlags.Static },
            new(accessor.Position, PropertyKind.Getter, accessor.Key, Method(Make.Return(Stored()))) { Flags = accessor.Flags },
            new(accessor.Position, PropertyKind.Setter, again, Method(file, value => Make.Statement(Make.Assign(Stored(), value))))
            {
                Flags = accessor.Flags,
            },
        ];
    }

    /// <summary>Makes the body of a class see a new variable in place of its own name, since a decorator may replace the class.</summary>
    public static Symbol AliasInside(ClassExpr value, Temporaries temporaries)
    {
        Symbol alias = temporaries.Add(
            value.Id is { Symbol: var named } && !named.Has(SymbolFlags.Generated) ? named.Name.ToString() : "class"
        );
        if (value.Id is not null)
            new Retarget(value.Id.Symbol, alias).Visit(value);
        return alias;
    }

    /// <summary>Gives a top-level declaration a name of its own inside, so that it can stand as an expression.</summary>
    public static void NameInside(ClassExpr value, BoundFile file)
    {
        Symbol outer = value.Id!.Symbol;
        value.Scope = new Scope(file.Scope);
        var inner = new Symbol(outer.Name, SymbolKind.Const, value.Scope, outer.Position)
        {
            Flags = SymbolFlags.NamesFunction | SymbolFlags.Captured | SymbolFlags.UsedBeforeDeclaration,
        };
        value.Scope.Add(inner);
        file.InnerNames.Add(inner.Name);
        value.Id = new Identifier(value.Id.Position, inner);
        new Retarget(outer, inner).Visit(value);
    }

    /// <summary>Makes <c>this</c> in static fields and blocks the class that a decorator gave.</summary>
    public static void ReplaceStaticThis(ClassExpr value, Symbol alias)
    {
        var replacer = new ReplaceThis(alias);
        foreach (ClassMember member in value.Members)
        {
            if (member is { PropertyKind: PropertyKind.StaticBlock, Value: FunctionExpr block })
                replacer.VisitBody(block.Body);
            else if (member is { PropertyKind: >= PropertyKind.Field, Value: { } given } && member.Has(NodeFlags.Static))
                member.Value = replacer.Visit(given);
        }
    }

    private sealed class ReplaceThis(Symbol to) : Rewriter
    {
        public override Expr Visit(Expr node) =>
            node switch
            {
                { Kind: NodeKind.This } => Make.Reference(to, node.Position),
                // A private member stays on the class that declares it.
                MemberExpr { Target.Kind: NodeKind.This } when node.Has(NodeFlags.Private) => node,
                _ => base.Visit(node),
            };

        protected override void VisitFunction(FunctionExpr function)
        {
            if (function.Is(FunctionFlags.Arrow))
                base.VisitFunction(function);
        }

        protected override void VisitInitializer(ClassMember field)
        {
            // An inner class has a this of its own.
        }
    }

    private sealed class Retarget(Symbol from, Symbol to) : Rewriter
    {
        public override Expr Visit(Expr node) =>
            node is Identifier id && id.Symbol == from ? Make.Reference(to, id.Position) : base.Visit(node);
    }
}
