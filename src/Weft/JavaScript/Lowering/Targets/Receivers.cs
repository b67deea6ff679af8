using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// For code that moves into a new function: reaches <c>super</c>, <c>new.target</c>, <c>arguments</c> and <c>this</c> through variables
/// that stay behind.
/// </summary>
internal sealed class Receivers(LoweredFile file, Scope outer) : Rewriter
{
    private readonly Dictionary<string, Symbol> _aliases = [];

    public bool MovesArguments { get; init; }

    /// <summary>Whether <c>this</c> must be read at each use, since <c>super()</c> may not have run yet.</summary>
    public bool MovesThis { get; init; }

    /// <summary>Whether the new function needs the <c>this</c> of the old.</summary>
    public bool UsesThis { get; private set; }

    public List<Stmt> Declarations { get; } = [];

    public void RewriteInside(FunctionExpr function) => base.VisitFunction(function);

    public override Expr Visit(Expr node)
    {
        switch (node)
        {
            case { Kind: NodeKind.This }:
                return This(node.Position);
            case { Kind: NodeKind.NewTarget }:
                return Alias("target", node.Position, _ => node);
            case Identifier id when id.Name == Names.Arguments && MovesArguments && id.Symbol.Kind == SymbolKind.Global:
                return Alias("arguments", node.Position, _ => node);
            case Identifier id when id.Name == Names.Yield:
                VisitDeclared(id);
                return node;
            case Identifier id when id.Name == Names.Eval:
                UsesThis |= !MovesThis;
                return node;
            case CallExpr { Callee.Kind: NodeKind.Super } construction:
                Rewrite(construction.Arguments);
                return Make.Call(Alias("construct", node.Position, Construct), construction.Arguments);
            case CallExpr { Kind: NodeKind.Call } call when IsOfSuper(call.Callee):
                VisitChildren(call);
                call.PassReceiver(call.Callee, This(Node.Nowhere));
                return call;
            case TemplateExpr { Tag: { } tag } template when IsOfSuper(tag):
                VisitChildren(template);
                template.Tag = Make.Call(Make.Member(template.Tag!, file.Intern("bind")), This(Node.Nowhere));
                return template;
            default:
                return IsOfSuper(node) ? Make.Call(Alias("super", node.Position, Getter), KeyOf(node)) : base.Visit(node);
        }
    }

    /// <summary>Sloppy code may have a variable named <c>yield</c>, though not in a generator.</summary>
    protected override void VisitDeclared(Identifier id)
    {
        if (id.Name == Names.Yield && id.Symbol.Kind != SymbolKind.Global)
            file.Bound.Rename(id.Symbol);
    }

    protected override Expr VisitTarget(Expr target) =>
        IsOfSuper(target)
            ? Make.Member(
                file.Call(
                    RuntimeHelper.SuperTarget,
                    target.Position,
                    Alias("super", Node.Nowhere, Getter),
                    Alias("setSuper", Node.Nowhere, Setter),
                    KeyOf(target)
                ),
                Names.Value
            )
            : Visit(target);

    protected override void VisitFunction(FunctionExpr function)
    {
        if (function.Is(FunctionFlags.Arrow))
            base.VisitFunction(function);
    }

    protected override void VisitInitializer(ClassMember field)
    {
        // An inner class has a this of its own.
    }

    private static bool IsOfSuper(Expr node) => node is MemberExpr or IndexExpr && node.FirstChild!.Kind == NodeKind.Super;

    private static KeywordExpr Super() => new(NodeKind.Super, Node.Nowhere);

    private Expr KeyOf(Expr access) => access is IndexExpr index ? Visit(index.Index) : Make.String(((MemberExpr)access).Name);

    private Expr This(int position)
    {
        UsesThis |= !MovesThis;
        return MovesThis ? Make.Call(Alias("this", position, _ => Make.Arrow(Make.This()))) : Make.This(position);
    }

    private Identifier Alias(string stem, int position, Func<Scope, Expr> make)
    {
        if (!_aliases.TryGetValue(stem, out Symbol? alias))
        {
            var scope = new Scope(null);
            Expr value = make(scope);
            (value as FunctionExpr)?.Scope = scope;
            _aliases[stem] = alias = file.Declare(outer, stem, SymbolKind.Var);
            Declarations.Add(Make.Var(alias, value));
        }
        return Make.Reference(alias, position);
    }

    private FunctionExpr Getter(Scope scope)
    {
        Symbol key = file.Declare(scope, "key", SymbolKind.Parameter);
        return Make.Arrow(new IndexExpr(Node.Nowhere, Super(), Make.Reference(key)), Make.Declared(key));
    }

    private FunctionExpr Setter(Scope scope)
    {
        Symbol key = file.Declare(scope, "key", SymbolKind.Parameter),
            value = file.Declare(scope, "value", SymbolKind.Parameter);
        Expr store = Make.Assign(new IndexExpr(Node.Nowhere, Super(), Make.Reference(key)), Make.Reference(value));
        return Make.Arrow(store, Make.Declared(key), Make.Declared(value));
    }

    private FunctionExpr Construct(Scope scope)
    {
        Symbol all = file.Declare(scope, "args", SymbolKind.Parameter);
        return Make.Arrow(
            Make.Call(Super(), new SpreadExpr(Node.Nowhere, Make.Reference(all))),
            new SpreadExpr(Node.Nowhere, Make.Declared(all))
        );
    }
}
