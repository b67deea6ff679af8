using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Replaces each use of a member of this file's own <c>const enum</c>s with its value. The linker does so for imported ones.</summary>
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
            if (!id.IsBound || !HoldsConstants(table)) continue;
            inliner._tables[id.Symbol] = table;
            if (id.Symbol is ModuleSymbol shared) shared.Enum = table;
        }
        foreach (Symbol global in file.Globals)
        {
            if (declarations.AmbientTables.TryGetValue(global.Name, out EnumTable? table)) inliner._tables[global] = table;
        }
        if (inliner._tables.Count == 0) return;
        file.Tree.Body = inliner.VisitBody(file.Tree.Body);
        if (keepsEnums) return;
        file.Tree.Body = Array.FindAll(file.Tree.Body, statement => !declarations.ConstEnums.Contains(statement) || statement.Has(NodeFlags.Exported)
            || statement is not VariablesStmt { Declarators: [{ Target: Identifier { Symbol.Uses: 0 } }] });
    }

    public override Expr Visit(Expr node)
    {
        Name? member = node switch { MemberExpr named => named.Name, IndexExpr { Index: StringLiteral key } => _file.Names.Intern(key.Value), _ => null };
        if (member is null || TableOf(node.FirstChild!, depth: 0) is not ({ IsConst: true } table, var root) || !table.Constants.TryGetValue(member, out Expr? value)) return base.Visit(node);
        root.Uses--;
        return Make.Copy(value, node.Start);
    }

    protected override Expr VisitTarget(Expr target)
    {
        VisitChildren(target);
        return target;
    }

    private static bool HoldsConstants(EnumTable table) => table.IsConst || table.Nested.Values.Any(HoldsConstants);

    private (EnumTable Table, Symbol Root)? TableOf(Expr node, int depth) => node switch
    {
        Identifier id when _tables.TryGetValue(id.Symbol, out EnumTable? table) => (table, id.Symbol),
        MemberExpr member when depth < 16 && TableOf(member.Target, depth + 1) is var (outer, root) && outer.Nested.TryGetValue(member.Name, out EnumTable? table) => (table, root),
        _ => null,
    };
}
