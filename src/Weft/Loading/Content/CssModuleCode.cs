using Weft.Css;
using Weft.Syntax;

namespace Weft.Content;

/// <summary>
/// The JavaScript of a CSS module: each name as an export, and all in an object as the default. What it takes from other modules is
/// plainly imported, so their rules come first and the linker finds a name that is missing.
/// </summary>
internal sealed class CssModuleCode(ModuleInterface module, NameTable names)
{
    public Stmt[] Write()
    {
        List<Stmt> body = [.. module.Imports.GroupBy(import => import.Key.From).Select(Import)];
        List<ExportItem> exports = new(module.Exports.Count);
        List<Property> properties = new(module.Exports.Count);
        foreach ((string text, List<ExportPart> parts) in module.Exports)
        {
            Name name = names.Intern(text);
            properties.Add(Make.Property(name, ValueOf(parts)));
            if (name == Names.Default)
                continue;
            Name local = names.Intern($"_{string.Concat(text.Where(char.IsAsciiLetterOrDigit))}_{exports.Count}");
            body.Add(Make.Variable(VariableKind.Const, Declared(local), ValueOf(parts)));
            exports.Add(new ExportItem(new Identifier(Node.Nowhere, local), name, 0));
        }
        return
        [
            .. body,
            new ExportNamesStmt(Node.Nowhere, [.. exports], null),
            new ExportDefaultStmt(Node.Nowhere, Make.Object([.. properties])),
        ];
    }

    private static Identifier Declared(Name name) => new(Node.Nowhere, name) { Flags = NodeFlags.Declares };

    private ImportStmt Import(IGrouping<string, KeyValuePair<ImportedName, (int Start, int End)>> imports) =>
        new(
            Node.Nowhere,
            new ModuleSpecifier(imports.Key, imports.First().Value.Start, imports.First().Value.End, []),
            [.. imports.Select(import => new ImportItem(names.Intern(import.Key.Name), import.Value.Start, Declared(LocalOf(import.Key))))]
        );

    private Name LocalOf(ImportedName import) => names.Intern($"imported_{module.Imports.IndexOf(import)}");

    private Expr ValueOf(List<ExportPart> parts)
    {
        Expr? value = null;
        string text = "";
        void Add(Expr next) => value = value is null ? next : Make.Binary(value, Operator.Add, next);
        foreach (ExportPart part in parts)
        {
            text += part.Text;
            if (part.Import is not { } import)
                continue;
            if (text != "")
                Add(Make.String(text));
            Add(new Identifier(Node.Nowhere, LocalOf(import)));
            text = "";
        }
        if (text != "" || value is null)
            Add(Make.String(text));
        return value!;
    }
}
