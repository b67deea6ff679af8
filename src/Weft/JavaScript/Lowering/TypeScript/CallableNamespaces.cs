using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// Without <c>esModuleInterop</c>, tsc makes <c>import * as f</c> a plain <c>require</c>, and programs call <c>f</c>. A namespace cannot be
/// called, so such a use becomes <c>f.default</c>, which is CommonJS's <c>module.exports</c>.
/// </summary>
internal sealed class CallableNamespaces(HashSet<Symbol> namespaces) : Rewriter
{
    public static void Run(BoundFile file)
    {
        HashSet<Symbol>? namespaces = null;
        foreach (Stmt statement in file.Tree.Body)
        {
            if (statement is ImportStmt { Items: [.., { Imported: null } item] })
                (namespaces ??= []).Add(item.Local.Symbol);
        }
        if (namespaces is not null)
            new CallableNamespaces(namespaces).VisitBody(file.Tree.Body);
    }

    public override Expr Visit(Expr node)
    {
        if (node is CallExpr { Kind: NodeKind.New } creation)
            creation.Callee = Unwrap(creation.Callee);
        return base.Visit(node);
    }

    protected override Expr VisitCallee(Expr callee) =>
        Unwrap(callee) is var value && value != callee ? PruneBranches.AsValue(value) : Visit(callee);

    protected override void VisitClass(ClassExpr value)
    {
        if (value.Heritage is not null)
            value.Heritage = Unwrap(value.Heritage);
        base.VisitClass(value);
    }

    private Expr Unwrap(Expr node) =>
        node is Identifier id && namespaces.Contains(id.Symbol) ? Make.Member(id, Names.Default, id.Position) : node;
}
