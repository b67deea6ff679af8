using Weft.Binding;
using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>Finds the values of enum members, which may be built from the enums and constants of other files.</summary>
internal sealed class EnumValues(Link link)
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

    private Expr? ValueOf(Expr path, EnumTable current) =>
        path is MemberExpr member && (member.Target.Kind == NodeKind.This ? current : TableOf(member.Target)) is { } table
            ? Of(table, member.Name)
        : SymbolOf(path) is { Kind: SymbolKind.Const, Value: { IsConstant: true } value } ? value
        : null;

    private EnumTable? TableOf(Expr path) =>
        SymbolOf(path)?.Enum ?? (path is MemberExpr member ? TableOf(member.Target)?.Nested.GetValueOrDefault(member.Name) : null);

    private ModuleSymbol? SymbolOf(Expr path) =>
        path switch
        {
            Identifier { IsBound: true, Symbol: ModuleSymbol symbol } => symbol.Kind != SymbolKind.Import ? symbol
            : symbol.Source is null ? null
            : link.Exports.Follow(symbol).Symbol,
            MemberExpr member
                when SymbolOf(member.Target) is { } owner
                    && owner.Link.Has(LinkFlags.Namespace)
                    && link.OwnerOf(owner) is { Kind: UnitKind.Esm } unit => link.Exports.Find(unit, member.Name, unit).Symbol,
            _ => null,
        };
}
