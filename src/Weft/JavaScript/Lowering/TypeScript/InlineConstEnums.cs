using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// Replaces each use of a member of this file's own <c>const enum</c>s with its value. The linker does so for imported ones.
/// </summary>
internal sealed class InlineConstEnums : Rewriter
{
    private readonly Dictionary<Symbol, EnumTable> _tables = [];
    private readonly BoundFile _file;

    private InlineConstEnums(BoundFile file) => _file = file;

    public static void Run(BoundFile file, LowerDeclarations declarations, bool keepsEnums)
    {
        var inliner = new InlineConstEnums(file);
        foreach ((Identifier id, EnumTable table) in declarations.Tables)
        {
            if (!id.IsBound)
                continue;
            if (HoldsConstants(table))
                inliner._tables[id.Symbol] = table;
            if (id.Symbol is ModuleSymbol shared)
                shared.Enum = table;
        }
        foreach (Identifier root in declarations.Formulas.Roots)
        {
            if (file.Symbols.FindLast(symbol => symbol.Name == root.Name) is { } symbol)
                root.Symbol = symbol;
        }
        foreach (Symbol global in file.Globals)
        {
            if (declarations.AmbientTables.TryGetValue(global.Name, out EnumTable? table))
                inliner._tables[global] = table;
        }
        if (inliner._tables.Count == 0)
            return;
        file.Tree.Body = inliner.VisitBody(file.Tree.Body);
        if (keepsEnums)
            return;
        file.Tree.Body = Array.FindAll(file.Tree.Body, statement =>
            !declarations.ConstEnums.Contains(statement)
            || statement.Has(NodeFlags.Exported)
            || statement is not VariablesStmt { Declarators: [{ Target: Identifier { Symbol.Uses: 0 } }] }
        );
    }

    /// <summary>Inlines the members of imported enums, which are given under names such as <c>Colour.Red</c>.</summary>
    public static void RunForImports(BoundFile file, IReadOnlyDictionary<Name, Expr> constants)
    {
        var inliner = new InlineConstEnums(file);
        foreach ((Name path, Expr value) in constants)
        {
            if (
                path.ToString().Split('.', 2) is not [var local, var member]
                || Array.Find(file.Scope.Symbols.ToArray(), symbol => symbol.Name == file.Names.Intern(local)) is not { } import
            )
            {
                continue;
            }

            if (!inliner._tables.TryGetValue(import, out EnumTable? table))
                inliner._tables[import] = table = new EnumTable { IsConst = true };
            table.Constants[file.Names.Intern(member)] = value;
        }
        if (inliner._tables.Count > 0)
            file.Tree.Body = inliner.VisitBody(file.Tree.Body);
    }

    /// <summary>The property that an access reads, if it is written out.</summary>
    public static Name? KeyOf(Expr access, NameTable names) =>
        access switch
        {
            MemberExpr named => named.Name,
            IndexExpr { Index: StringLiteral key } => names.Intern(key.Value),
            IndexExpr { Index: TemplateExpr { Tag: null, Texts: [var text] } } => names.Intern(text.Cooked().Value),
            _ => null,
        };

    public override Expr Visit(Expr node)
    {
        if (
            KeyOf(node, _file.Names) is not { } member
            || TableOf(node.FirstChild!, depth: 0) is not ({ IsConst: true } table, var root)
            || !table.Constants.TryGetValue(member, out Expr? value)
        )
        {
            return base.Visit(node);
        }

        root.Uses--;
        return Make.Copy(value, node.Start);
    }

    protected override Expr VisitTarget(Expr target)
    {
        VisitChildren(target);
        return target;
    }

    private static bool HoldsConstants(EnumTable table) => table.IsConst || table.Nested.Values.Any(HoldsConstants);

    private (EnumTable Table, Symbol Root)? TableOf(Expr node, int depth) =>
        node switch
        {
            Identifier id when _tables.TryGetValue(id.Symbol, out EnumTable? table) => (table, id.Symbol),
            MemberExpr member
                when depth < 16
                    && TableOf(member.Target, depth + 1) is var (outer, root)
                    && outer.Nested.TryGetValue(member.Name, out EnumTable? table) => (table, root),
            _ => null,
        };
}
