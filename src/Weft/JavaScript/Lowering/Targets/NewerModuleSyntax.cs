using Weft.Syntax;
using Weft.Targets;

namespace Weft.Lowering;

/// <summary>Finds the syntax of modules that a target lacks. Only the linker can lower that, so a file that has some is not printed whole.</summary>
internal sealed class NewerModuleSyntax(Target target) : Rewriter
{
    private bool _isFound;

    public static bool IsIn(SyntaxTree tree, Target target)
    {
        if (target.IsNewest)
            return false;
        if (tree.Has(Features.TopLevelAwait) && target.Lacks(Feature.TopLevelAwait))
            return true;
        var finder = new NewerModuleSyntax(target);
        if (tree.Has(Features.DynamicImport | Features.ImportMeta))
            finder.VisitBody(tree.Body);
        return finder._isFound || (tree.IsModule && Array.Exists(tree.Body, finder.IsLacked));
    }

    public override Expr Visit(Expr node)
    {
        _isFound |= node is ModuleCall call
            ? target.Lacks(
                call.IsDeferred ? Feature.ImportDefer
                : call.Options is null ? Feature.DynamicImport
                : Feature.ImportAttributes
            )
            : node.Kind == NodeKind.ImportMeta && target.Lacks(Feature.ImportMeta);
        return base.Visit(node);
    }

    private bool IsLacked(Stmt statement) =>
        statement switch
        {
            ImportStmt import => IsLacked(import.From)
                || (import.IsDeferred && target.Lacks(Feature.ImportDefer))
                || Array.Exists(import.Items, item => IsLacked(item.Imported)),
            ExportNamesStmt export => IsLacked(export.From)
                || Array.Exists(export.Items, item => IsLacked(item.Local.Name) || IsLacked(item.Exported)),
            ExportAllStmt all => IsLacked(all.From) || IsLacked(all.Alias) || (all.Alias is not null && target.Lacks(Feature.ExportStarAs)),
            _ => false,
        };

    private bool IsLacked(Name? name) => name is { IsIdentifierName: false } && target.Lacks(Feature.StringExportNames);

    private bool IsLacked(ModuleSpecifier? from) => from?.Attributes.Length > 0 && target.Lacks(Feature.ImportAttributes);
}
