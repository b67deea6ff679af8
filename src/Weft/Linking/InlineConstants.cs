using Weft.Binding;
using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>Chooses the top-level constants whose literal is printed in place of each use, in any module, because that is shorter.</summary>
internal static class InlineConstants
{
    /// <summary>The usual length of a minified top-level name.</summary>
    private const int NameLength = 2;

    public static void Run(Link link)
    {
        foreach (Unit unit in link.Units)
        {
            foreach (ModuleSymbol symbol in unit.File?.Symbols ?? [])
            {
                if (symbol is not { IsStable: true, MoreParts: null, Value: { IsConstant: true } value } || symbol.Link.Has(LinkFlags.MayBeReadEarly) || symbol.Has(SymbolFlags.Pinned | SymbolFlags.JsxTag)) continue;
                if (symbol.Part?.Statement is not (VariablesStmt { VariableKind: < VariableKind.Using } or ExportDefaultStmt)) continue;
                int length = Constants.PrintedLength(value), uses = Math.Max(1, symbol.Uses + symbol.Link.Uses);
                if ((long)uses * (length - NameLength) <= length + NameLength + ",=".Length) symbol.Link.Constant = value;
            }
        }
    }
}
