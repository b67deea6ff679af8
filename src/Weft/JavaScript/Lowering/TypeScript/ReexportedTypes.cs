using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// Drops the types that a file passes on with no mark, as in <c>export { Options } from "./types"</c>. The linker does that for an ES
/// module. In CommonJS they would be exports, and would make their modules run.
/// </summary>
internal static class ReexportedTypes
{
    public static void Drop(SyntaxTree tree, TypeOutline outline, TypeNames names)
    {
        bool IsOnlyType(ExportItem item) =>
            outline.Exports.TryGetValue(item.Exported, out TypeDeclaration? export)
            && names.Follow(new FoundType(export)) is { IsTypeOnly: true } or { Declaration: { IsValue: false, Module: null } };

        foreach (ExportNamesStmt export in tree.Body.OfType<ExportNamesStmt>())
            export.Items = Array.FindAll(export.Items, item => !IsOnlyType(item));
    }
}
