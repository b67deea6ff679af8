using Weft.Binding;
using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>
/// Chooses the top-level constants whose literal is printed in place of each use, in any module, because that is shorter.
/// </summary>
internal static class InlineConstants
{
    /// <summary>The usual length of a minified top-level name.</summary>
    private const int NameLength = 2;

    private const int LongestLiteral = 120;

    public static void Run(Link link)
    {
        link.ForEachUnit(unit =>
        {
            foreach (ModuleSymbol symbol in unit.Symbols)
            {
                if (link[symbol].Target is not { Value.IsConstant: true } constant)
                    continue;
                Interlocked.Add(ref link[constant].Uses, symbol.Uses);
                // Every thread sets the same bit, so none is lost.
                if (symbol.Has(SymbolFlags.Pinned))
                    link[constant].Flags |= LinkFlags.SeenByEval;
            }
        });
        link.ForEachUnit(unit =>
        {
            foreach (Part part in unit.Parts)
            {
                if (
                    part is { Statement: VariablesStmt { VariableKind: < VariableKind.Using } or ExportDefaultStmt, Declares: [var symbol] }
                    && IsWorthInlining(link, symbol)
                )
                {
                    link[symbol].Constant = symbol.Value;
                }
            }
        });
    }

    private static bool IsWorthInlining(Link link, ModuleSymbol symbol)
    {
        if (
            symbol is not { IsStable: true, MoreParts: null, Value: { IsConstant: true } value }
            || link[symbol].Has(LinkFlags.MayBeReadEarly | LinkFlags.SeenByEval)
            || symbol.Has(SymbolFlags.Pinned | SymbolFlags.JsxTag)
        )
        {
            return false;
        }

        int length = Constants.PrintedLength(value),
            uses = Math.Max(1, symbol.Uses + link[symbol].Uses);
        // Namespaces and require() make uses that were not counted, so a long literal is never worth the risk of a second copy.
        return length <= LongestLiteral && (long)uses * (length - NameLength) <= length + NameLength + ",=".Length;
    }
}
