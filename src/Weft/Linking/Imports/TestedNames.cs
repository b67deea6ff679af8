using Weft.Binding;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>
/// Finds the names that a file tests before it relies on them, as in <c>ns.use ?? fallback</c>. Such a name may well be absent.
/// </summary>
internal sealed class TestedNames(NameTable names) : Rewriter
{
    private readonly HashSet<Name> _properties = [];
    private readonly HashSet<Symbol> _variables = [];
    private readonly List<(Name Key, Symbol Variable)> _unpacked = [];

    public static HashSet<Name> In(BoundFile file)
    {
        var probes = new TestedNames(file.Names);
        foreach (Part part in file.Parts)
            probes.Visit(part.Statement);
        probes._properties.UnionWith(probes._unpacked.Where(each => probes._variables.Contains(each.Variable)).Select(each => each.Key));
        return probes._properties;
    }

    public override Stmt Visit(Stmt node)
    {
        if (node is IfStmt branch)
            Notice(branch.Test);
        foreach (Declarator declarator in VariablesStmt.DeclaratorsOf(node))
        {
            NoticePattern(declarator.Target);
            if (declarator.Target is Identifier id && PropertyOf(declarator.Value) is { } key)
                _unpacked.Add((key, id.Symbol));
        }
        return base.Visit(node);
    }

    public override Expr Visit(Expr node)
    {
        if (node.Has(NodeFlags.Optional) || node is ConditionalExpr)
            Notice(node.FirstChild);
        if (node is UnaryExpr { Operator: Operator.Typeof or Operator.Not } unary)
            Notice(unary.Operand);
        if (node is BinaryExpr binary && (binary.Operator.IsLogical || binary.Operator.IsEquality))
            Notice(binary.Left);
        // In a ?? b, either may be the one that is there.
        if (node is BinaryExpr { Operator: Operator.Coalesce or Operator.Or } either)
            Notice(either.Right);
        if (node is ConditionalExpr { Test: BinaryExpr { Position: Node.Nowhere, Operator: Operator.LooseNotEqual } } lowered)
            Notice(lowered.Else);
        // "a" in ns, Object.hasOwn(ns, "a")
        if (
            (
                node is BinaryExpr { Operator: Operator.In } test ? test.Left
                : node is CallExpr { Arguments: [Identifier, var second] } ? second
                : null
            )
            is StringLiteral key
        )
        {
            _properties.Add(names.Intern(key.Value));
        }
        if (node is ImportedMember member)
            Visit(member.Access);
        return base.Visit(node);
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        foreach (Expr parameter in function.Parameters)
            NoticePattern(parameter);
        base.VisitFunction(function);
    }

    private static Name? PropertyOf(Expr? node) => ((node as ImportedMember)?.Access ?? node as MemberExpr)?.Name;

    private void NoticePattern(Expr pattern)
    {
        foreach (Property property in (pattern as ObjectExpr)?.Properties ?? [])
        {
            if (property is { Key: PropertyName key, Value: Identifier id })
                _unpacked.Add((key.Name, id.Symbol));
        }
    }

    private void Notice(Expr? tested)
    {
        // Lowering writes a.b ?? c as (t = a.b) != null ? t : c.
        if (tested is AssignExpr { Target: Identifier { Symbol: var held } } store && held.Has(SymbolFlags.Generated))
            tested = store.Value;
        if (PropertyOf(tested) is { } name)
            _properties.Add(name);
        else if (tested is Identifier id)
            _variables.Add(id.Symbol);
    }
}
