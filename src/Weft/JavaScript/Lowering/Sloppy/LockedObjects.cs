using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// Finds the variables whose objects a file is seen to lock against writes. Sloppy code ignores a refused write and strict code throws,
/// but checking every write would slow them all.
/// </summary>
internal sealed class LockedObjects : Rewriter
{
    /// <summary>With a null key, the whole object is locked.</summary>
    private readonly HashSet<(Symbol Variable, string? Key)> _locked = [];

    public static LockedObjects In(BoundFile file)
    {
        var found = new LockedObjects();
        if (file.Source.Span.IndexOf("Object."u8) >= 0)
            found.VisitBody(file.Tree.Body);
        return found;
    }

    public bool MayRefuse(Expr target)
    {
        if (target is not (MemberExpr or IndexExpr) || target.FirstChild is not Identifier { Symbol: var variable })
            return false;
        Name? key = (target as MemberExpr)?.Name;
        if (
            variable.Kind is SymbolKind.Function or SymbolKind.LexicalFunction or SymbolKind.OwnName
            && (key == Names.Name || key == Names.Length)
        )
        {
            return true;
        }

        return _locked.Count > 0
            && (_locked.Contains((variable, null)) || (key is not null && _locked.Contains((variable, key.ToString()))));
    }

    public override Stmt Visit(Stmt node)
    {
        foreach (Declarator declarator in VariablesStmt.DeclaratorsOf(node))
            Notice(declarator.Target, declarator.Value);
        return base.Visit(node);
    }

    public override Expr Visit(Expr node)
    {
        if (node is CallExpr { Arguments: [var first, ..] })
            Notice(first, node);
        else if (node is AssignExpr assign)
            Notice(assign.Target, assign.Value);
        return base.Visit(node);
    }

    /// <summary>Strict code is often a whole library inside a sloppy wrapper, and seldom locks what that wrapper writes to.</summary>
    protected override void VisitFunction(FunctionExpr function)
    {
        if (!function.Is(FunctionFlags.Strict))
            base.VisitFunction(function);
    }

    private void Notice(Expr holder, Expr? value)
    {
        if (
            holder is not Identifier { Symbol: var variable }
            || value is not CallExpr { Callee: MemberExpr { Target: Identifier { Symbol.Kind: SymbolKind.Global } owner } method } call
            || owner.Name != Names.Object
        )
        {
            return;
        }

        if (method.Name.ToString() is "freeze" or "seal" or "preventExtensions")
            _locked.Add((variable, null));
        else if (method.Name == Names.DefineProperty && call.Arguments is [_, StringLiteral key, ..])
            _locked.Add((variable, System.Text.Encoding.UTF8.GetString(key.Value)));
    }
}
