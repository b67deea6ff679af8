using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Makes each relative specifier name the output of its file.</summary>
internal sealed class RewriteExtensions(BoundFile file, OutputExtensions extensions) : Rewriter
{
    public void Run() => VisitBody(file.Tree.Body);

    public override Stmt Visit(Stmt node)
    {
        if (node is ImportStmt import)
            import.From = import.From with { Text = Rewrite(import.From.Text) };
        else if (node is ExportAllStmt all)
            all.From = all.From with { Text = Rewrite(all.From.Text) };
        else if (node is ExportNamesStmt { From: { } source } names)
            names.From = source with { Text = Rewrite(source.Text) };
        return base.Visit(node);
    }

    public override Expr Visit(Expr node)
    {
        VisitChildren(node);
        if (node is ModuleCall call)
        {
            call.Specifier =
                call.Specifier is StringLiteral text ? new StringLiteral(text.Position, Rewrite(text.ToString()))
                : extensions.RewritesTypeScript
                    ? Make.Call(
                        file.Helper(RuntimeHelper.RewriteExtension),
                        call.Specifier,
                        Make.String(extensions.PreservesJsx ? ".jsx" : ".js")
                    )
                : call.Specifier;
        }
        else if (
            node is CallExpr { Callee: Identifier { Symbol.Kind: SymbolKind.Global } callee, Arguments: [StringLiteral path] } require
            && callee.Name == Names.Require
        )
        {
            require.Arguments = [new StringLiteral(path.Position, Rewrite(path.ToString()))];
        }
        return node;
    }

    private string Rewrite(string specifier) => extensions.OfSpecifier(specifier);
}
