using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary><c>rewriteRelativeImportExtensions</c>: a relative specifier that names a TypeScript file comes to name its output.</summary>
internal sealed class RewriteExtensions(BoundFile file, bool preservesJsx) : Rewriter
{
    public void Run() => VisitBody(file.Tree.Body);

    /// <summary>The name of a file's output, or the name itself if it is not TypeScript or JSX.</summary>
    public static string OutputNameOf(string name, bool preservesJsx) => Path.GetExtension(name) switch
    {
        ".ts" => name[..^3] + ".js",
        ".mts" or ".cts" => name[..^2] + "js",
        ".tsx" or ".jsx" => name[..^4] + (preservesJsx ? ".jsx" : ".js"),
        _ => name,
    };

    public override Stmt Visit(Stmt node)
    {
        if (node is ImportStmt import) import.From = import.From with { Text = Rewrite(import.From.Text) };
        else if (node is ExportAllStmt all) all.From = all.From with { Text = Rewrite(all.From.Text) };
        else if (node is ExportNamesStmt { From: { } source } names) names.From = source with { Text = Rewrite(source.Text) };
        return base.Visit(node);
    }

    public override Expr Visit(Expr node)
    {
        VisitChildren(node);
        if (node is ModuleCall call)
        {
            call.Specifier = call.Specifier is StringLiteral text ? new StringLiteral(text.Position, Rewrite(text.ToString()))
                : Make.Call(file.Helper(RuntimeHelper.RewriteExtension), call.Specifier, Make.String(preservesJsx ? ".jsx" : ".js"));
        }
        else if (node is CallExpr { Callee: Identifier { Symbol.Kind: SymbolKind.Global } callee, Arguments: [StringLiteral path] } require && callee.Name == Names.Require)
        {
            require.Arguments = [new StringLiteral(path.Position, Rewrite(path.ToString()))];
        }
        return node;
    }

    private string Rewrite(string specifier) =>
        specifier is ['.', '/', ..] or ['.', '.', '/', ..] && !specifier.EndsWith(".jsx", StringComparison.Ordinal) && !Path.GetFileName(specifier).Contains(".d.", StringComparison.Ordinal)
            ? OutputNameOf(specifier, preservesJsx) : specifier;
}
