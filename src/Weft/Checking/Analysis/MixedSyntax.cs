using Weft.Binding;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>
/// Finds a file of no stated type that is written as CommonJS and awaits at its top level. Node can run it as neither kind.
/// </summary>
internal static class MixedSyntax
{
    public static Diagnostic? Find(Unit unit)
    {
        BoundFile file = unit.File!;
        FileFacts facts = unit.Module!.Facts!;
        if (
            facts is not { System: ModuleSystem.Unknown, IsTypeScript: false }
            || file.Tree.Has(Features.ModuleDeclarations | Features.ImportMeta)
            || file.Source.Span.IndexOf("typeof "u8) >= 0
        )
        {
            return null;
        }

        if (
            file.Globals.Find(global =>
                (global.Name == Names.Require || global.Name == Names.Module || global.Name == Names.Exports) && global.Position >= 0
            )
            is not { } variable
        )
        {
            return null;
        }

        return Catalogue.AwaitOutsideModule.At(
            file.AwaitLocation,
            $"Only an ES module can await at its top level, and this file is CommonJS because it uses {variable.Name} and its package.json has no \"type\"",
            "Write import and export in it, or move the await into an async function.",
            [
                new DiagnosticNote(
                    $"It uses {variable.Name} here",
                    file.Source.Locate(variable.Position, variable.Position + variable.Name.Length)
                ),
            ]
        );
    }
}
