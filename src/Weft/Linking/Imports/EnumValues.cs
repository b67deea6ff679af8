using Weft.Binding;
using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>The values of enum members, with imports followed as the link has bound them.</summary>
internal sealed class EnumValues(Link link) : EnumEvaluator
{
    protected override ModuleSymbol? SymbolOf(Expr path) =>
        path switch
        {
            Identifier { IsBound: true, Symbol: ModuleSymbol symbol } => symbol.Kind != SymbolKind.Import ? symbol
            : symbol.Source is null ? null
            : link.Exports.Follow(symbol).Symbol,
            MemberExpr member
                when SymbolOf(member.Target) is { } owner
                    && link[owner].Has(LinkFlags.Namespace)
                    && link.OwnerOf(owner) is { Kind: UnitKind.Esm } unit => link.Exports.Find(unit, member.Name, unit).Symbol,
            _ => null,
        };
}
