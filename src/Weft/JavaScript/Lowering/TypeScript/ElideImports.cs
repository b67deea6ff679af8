using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Removes the imports and exports of a TypeScript file that have no value, as tsc does.</summary>
internal static class ElideImports
{
    /// <summary>Gives the declarations that were not marked <c>type</c>, and whose modules now do not run.</summary>
    public static List<ModuleSpecifier>? Run(BoundFile file, List<VariablesStmt>? aliases, ImportElision elision)
    {
        List<ModuleSpecifier>? elided = null;
        if (aliases is not null && elision != ImportElision.Verbatim)
            RemoveUnusedAliases(file, aliases, elided = []);
        Stmt[] body = file.Tree.Body;
        int kept = 0;
        foreach (Stmt statement in body)
        {
            bool stays = statement switch
            {
                ImportStmt import => Trim(import, elision, file.Tree, ref elided),
                ExportNamesStmt export => Trim(file, export, elision),
                ExportDefaultStmt { Value: Identifier { Symbol.Kind: SymbolKind.Global } id }
                    when file.Tree.TypeNames?.Contains(id.Name) == true && file.Tree.AmbientNames?.Contains(id.Name) != true => NoteType(
                    file,
                    Names.Default
                ),
                _ => statement.Kind != NodeKind.Empty,
            };
            if (stays)
                body[kept++] = statement;
        }
        file.Tree.Body = kept == body.Length ? body : body[..kept];
        return elided;
    }

    /// <summary>Last first, since an alias may be all that uses an earlier one or an import.</summary>
    private static void RemoveUnusedAliases(BoundFile file, List<VariablesStmt> aliases, List<ModuleSpecifier> elided)
    {
        foreach (VariablesStmt alias in Enumerable.Reverse(aliases))
        {
            if (alias.Declarators is not [{ Target: Identifier { Symbol.Uses: 0 }, Value: var value }])
                continue;
            alias.Declarators = [];
            if (value is CallExpr { Arguments: [StringLiteral text] })
                elided.Add(new ModuleSpecifier(text.ToString(), text.Position, text.Position + text.Value.Length + 2, []));
            while (value!.FirstChild is { } owner)
                value = owner;
            if (value is Identifier root)
                root.Symbol.Uses--;
        }
        file.Globals.RemoveAll(global => global.Uses == 0);
        if (aliases.Exists(alias => alias.Declarators.Length == 0))
            file.Tree.Body = new RemoveEmptyDeclarations().VisitBody(file.Tree.Body);
    }

    private static bool Trim(ImportStmt import, ImportElision elision, SyntaxTree tree, ref List<ModuleSpecifier>? elided)
    {
        bool usesAll = import.Items.Length > 0 && Array.TrueForAll(import.Items, static item => item.Local.Symbol.Uses > 0);
        if (usesAll || import.IsBare || elision == ImportElision.Verbatim || TrimItems(import, elision, tree))
            return true;
        if (!import.IsAllTypes)
            (elided ??= []).Add(import.From);
        return false;
    }

    private static bool TrimItems(ImportStmt import, ImportElision elision, SyntaxTree tree)
    {
        // The module of a key in a type runs, as with tsc. The name itself goes, since it may only be declared.
        bool namesKey = tree.TypeKeys is { } keys && Array.Exists(import.Items, item => keys.Contains(item.Local.Name));
        tree.TypeReferences?.AddRange(
            import
                .Items.Where(item => item.Local.Symbol.Uses == 0)
                .Select(item => new TypeReference(import.From, item.Imported, item.Position))
        );
        if (elision != ImportElision.KeepValues)
            import.Items = Array.FindAll(import.Items, item => item.Local.Symbol.Uses > 0);
        return import.Items.Length > 0 || namesKey || elision == ImportElision.KeepModules;
    }

    private static bool Trim(BoundFile file, ExportNamesStmt export, ImportElision elision)
    {
        if (export.From is not null)
            return export.Items.Length > 0 || elision is ImportElision.Verbatim;
        export.Items = Array.FindAll(export.Items, item => item.Local.IsBound || NoteType(file, item.Exported));
        return export.Items.Length > 0;
    }

    private static bool NoteType(BoundFile file, Name exported)
    {
        (file.Tree.TypeExports ??= []).Add(exported);
        return false;
    }

    private sealed class RemoveEmptyDeclarations : Rewriter
    {
        public override Stmt[] VisitBody(Stmt[] body) =>
            base.VisitBody(Array.FindAll(body, statement => statement is not VariablesStmt { Declarators: [] }));
    }
}
