using System.Text;
using Weft.Binding;
using Weft.Compiling;
using Weft.Linking;
using Weft.Minifying;
using Weft.Printing;
using Weft.Syntax;

namespace Weft.Emitting;

/// <summary>Prints a file that keeps its kind of module, with its own imports and exports and no linking.</summary>
internal static class WholeFilePrinter
{
    public static List<PrintedPiece> Print(BoundFile file, CompileSettings settings, MappedSource? source, bool saysStrict, bool keepsJsx)
    {
        SyntaxTree tree = file.Tree;
        LinkResults names = LinkResults.For(file);
        var helpers = new CopiedHelpers(file, names, settings);
        var context = new PrintContext(settings.Minify, settings.KeepsNames) { SlotNames = Name(file, settings, names), Results = names };
        List<PrintedPiece> pieces = [PrintedPiece.Of(settings.Minify, null, 0, writer =>
            {
                if (tree.Comments.Hashbang is var (start, end))
                {
                    writer.WriteText(tree.Source.Slice(start, end));
                    writer.ForceNewline();
                }
                ChunkPrinter.PrintLicences(writer, ChunkPrinter.LicencesOf(tree));
                // Whatever compiles preserved JSX later needs its pragmas.
                if (tree.Has(Features.Jsx) && keepsJsx)
                {
                    ChunkPrinter.PrintLicences(
                        writer,
                        [
                            .. tree
                                .Comments.Pragmas.Except(tree.Comments.Licences)
                                .Select(range => Encoding.UTF8.GetString(tree.Source.Slice(range.Start, range.End))),
                        ]
                    );
                }
                var printer = new Printer(writer, context, file, null);
                if (saysStrict || (!tree.IsModule && tree.Has(Features.UseStrict)))
                    printer.PrintDirective("\"use strict\""u8);
                foreach (TextRange directive in tree.Directives)
                    printer.PrintDirective(tree.Source.Slice(directive.Start, directive.End));
                return printer;
            }), .. helpers.Print()];
        // With all of its declarations elided, only this still says that the file is a module.
        bool isMarked =
            !tree.IsModule
            || !tree.Has(Features.ModuleDeclarations)
            || Array.Exists(tree.Body, statement =>
                statement.Has(NodeFlags.Exported) || statement.Kind is >= NodeKind.Import and <= NodeKind.ExportDefault
            );
        pieces.Add(Print(isMarked ? tree.Body : [.. tree.Body, new ExportNamesStmt(Node.Nowhere, [], null)], file, context, source));
        return pieces;
    }

    public static PrintedPiece Print(Stmt[] body, BoundFile file, PrintContext context, MappedSource? source) =>
        PrintedPiece.Of(context.Minify, source, file.Source.Length, writer =>
        {
            var printer = new Printer(writer, context, file, null);
            printer.PrintStatements(body);
            return printer;
        });

    /// <summary>Names the top-level variables, and gives the names of the slots.</summary>
    private static Name[] Name(BoundFile file, CompileSettings settings, LinkResults results)
    {
        foreach (ModuleSymbol symbol in file.Symbols)
        {
            bool collides = symbol.Source?.Helper is not null && file.Source.Span.IndexOf(symbol.Name.Bytes) >= 0;
            if (collides || symbol is { Kind: SymbolKind.Let or SymbolKind.Var, Name.CanBeBinding: false })
                results[symbol].OutputName = file.FreshName(symbol.Name.ToString());
            // Decorators must be able to name export default class {}.
            else if (symbol is { Kind: SymbolKind.Class, Name.CanBeBinding: false, Uses: > 0 })
                symbol.Name = file.FreshName(symbol.Name.ToString());
        }
        if (!settings.Minify.HasFlag(Minification.Identifiers))
            return [];
        SymbolFlags keeping =
            SymbolFlags.Pinned | SymbolFlags.JsxTag | (settings.KeepsNames ? SymbolFlags.NamesFunction : SymbolFlags.None);
        List<Identifier> exported = [];
        foreach (
            Stmt statement in file.Tree.Body.Where(statement =>
                statement.Has(NodeFlags.Exported) && !statement.Has(NodeFlags.DefaultExport)
            )
        )
        {
            Declarations.AddNamesOf(statement, exported);
        }
        // Node finds the names of an export * by that helper's name.
        HashSet<Symbol> kept =
        [
            .. exported.Select(id => id.Symbol),
            .. file.Symbols.Where(symbol => symbol.Has(keeping) || symbol.Source?.Helper == RuntimeHelper.ExportStar),
        ];
        List<ModuleSymbol> renamed = file.Symbols.FindAll(symbol =>
            !kept.Contains(symbol) && (symbol.Scope is not null || symbol.Source?.Helper is not null)
        );
        int[] slots = new FreeSlots().TakeByUse(renamed.Count, i => renamed[i].Uses, i => renamed[i].LowestSlot);
        Name[] names = ShortNames.Take(
            Math.Max(file.SlotCount, slots.DefaultIfEmpty(-1).Max() + 1),
            file.Names,
            [.. file.PinnedNames, .. file.Globals.Concat(kept).Select(symbol => symbol.Name)]
        );
        for (int i = 0; i < slots.Length; i++)
            results[renamed[i]].OutputName = names[slots[i]];
        return names;
    }
}
