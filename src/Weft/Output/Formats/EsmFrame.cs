using Weft.Binding;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Formats;

internal sealed class EsmFrame(Link link, Chunk chunk) : Frame(link, chunk)
{
    public override void Open()
    {
        Directives();
        foreach (ExternalImport import in Chunk.Externals)
        {
            ModuleSymbol? whole = Link.Interop.ViewOf(import.From).Raw;
            List<(Name?, Name)> named =
            [
                .. import.Symbols.Where(symbol => symbol != whole).Select(symbol => ((Name?)symbol.Name, LocalNameOf(symbol))),
            ];
            bool hasWhole = import.Symbols.Contains(whole!);
            if (hasWhole)
                Import([(null, LocalNameOf(whole!))], () => Printer.PrintSpecifier(SpecifierOf(import.From)));
            if (!hasWhole || named.Count > 0)
                Import(named, () => Printer.PrintSpecifier(SpecifierOf(import.From)), SpecifierOf(import.From).IsSource);
        }
        foreach (ChunkImport import in Chunk.Imports)
        {
            Import([.. import.Symbols.Select(symbol => ((Name?)NameVariables.ExportNameOf(Link, symbol), LocalNameOf(symbol)))], () =>
                Printer.PrintChunkText(new ChunkText(import.From))
            );
        }
    }

    public override void Close()
    {
        List<(Name Name, ModuleSymbol Symbol)> exports = Exports();
        if (exports.Count > 0)
        {
            Code("export ");
            Printer.PrintNameList(exports.ConvertAll(export => (LocalNameOf(export.Symbol), export.Name)));
            Out.EndStatement();
        }
        foreach (Unit star in Chunk.ExportedStars)
        {
            Code("export * from ");
            Printer.PrintSpecifier(SpecifierOf(star));
            Out.EndStatement();
        }
    }

    private ModuleSpecifier SpecifierOf(Unit external) =>
        new(MeetTarget.SpecifierOf(Link, external), Node.Nowhere, Node.Nowhere, external.Module!.Attributes);

    private Name LocalNameOf(ModuleSymbol symbol) =>
        Chunk.Foreign is not null && Chunk.Foreign.TryGetValue(symbol, out (Name Variable, Name?) local)
            ? local.Variable
            : Link[symbol].OutputName!;

    private void Import(List<(Name?, Name)> items, Action specifier, bool isSource = false)
    {
        if (isSource && items.Count == 0)
            return;
        Code(isSource ? "import source" : "import");
        Printer.PrintImportClause(items);
        specifier();
        Out.EndStatement();
    }
}
