using Weft.Binding;
using Weft.Syntax;

namespace Weft.Evaluation;

/// <summary>Finds the values of enum members, which may be built from the enums and constants of other files.</summary>
internal abstract class EnumEvaluator
{
    private readonly Dictionary<(EnumTable, Name), Expr?> _computed = [];

    public Expr? Of(EnumTable table, Name member)
    {
        if (table.Constants.TryGetValue(member, out Expr? value) || _computed.TryGetValue((table, member), out value))
            return value;
        if (!table.Formulas.TryGetValue(member, out Expr? formula))
            return null;
        // Members that are defined by each other find this.
        _computed[(table, member)] = null;
        return _computed[(table, member)] = Constants.Evaluate(formula, node => ValueOf(node, table));
    }

    /// <summary>The variable that a name, or a member of a module's namespace, stands for once imports are followed.</summary>
    protected abstract ModuleSymbol? SymbolOf(Expr path);

    private Expr? ValueOf(Expr path, EnumTable current) =>
        path is MemberExpr member && (member.Target.Kind == NodeKind.This ? current : TableOf(member.Target)) is { } table
            ? Of(table, member.Name)
        : SymbolOf(path) is { Kind: SymbolKind.Const, Value: { IsConstant: true } value } ? value
        : null;

    private EnumTable? TableOf(Expr path) =>
        SymbolOf(path)?.Enum ?? (path is MemberExpr member ? TableOf(member.Target)?.Nested.GetValueOrDefault(member.Name) : null);
}
