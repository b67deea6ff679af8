using Weft.Scripts;
using Weft.Syntax;

namespace Weft.Joining;

/// <summary>
/// In one file a later script's <c>let</c>, <c>const</c> or class hides its name from the start, and throws when it is read. Until its turn
/// an earlier script must see the global object instead:
///   typeof Node
///   typeof function () { try { return Node; } catch (error) { return globalThis.Node; } }()
/// </summary>
/// <param name="script">The earlier script.</param>
/// <param name="names">What later scripts declare in those ways.</param>
/// <param name="mayExist">Says whether a read can find something before that. Other reads would throw anyway, and stay as they are.</param>
/// <param name="globalObject">The name of the global object.</param>
internal sealed class LaterLexicals(ClassicScript script, HashSet<Name> names, Func<Identifier, bool> mayExist, Name globalObject)
    : Rewriter
{
    public override Expr Visit(Expr node)
    {
        if (node is UnaryExpr { Operator: Operator.Typeof, Operand: Identifier tested } test && IsHidden(tested))
            test.Operand = WithFallback(tested);
        else if (node is Identifier id && IsHidden(id) && mayExist(id))
            return WithFallback(id);
        else if (node is not UnaryExpr { Operator: Operator.Delete, Operand: Identifier })
            VisitChildren(node);
        return node;
    }

    protected override Expr VisitTarget(Expr target)
    {
        VisitChildren(target);
        return target;
    }

    private bool IsHidden(Identifier id) => names.Contains(id.Name) && script.IsFree(id);

    private CallExpr WithFallback(Identifier id)
    {
        Expr property = Make.Member(Make.Reference(script.File.Global(globalObject)), id.Name);
        var attempt = new TryStmt(Node.Nowhere, new BlockStmt(Node.Nowhere, [Make.Return(id)]))
        {
            Caught = Make.Declared(new Symbol(script.File.Names.Intern("error"), SymbolKind.Caught, null, Node.Nowhere)),
            Catch = new BlockStmt(Node.Nowhere, [Make.Return(property)]),
        };
        FunctionExpr function = Make.Function(FunctionFlags.None, [attempt]);
        function.Scope = new Scope(null);
        return Make.Call(function);
    }
}
