using Weft.Syntax;

namespace Weft.Binding;

/// <summary>In a batch of functions, takes the uses and the flags that are meant for a variable from outside it.</summary>
internal sealed class Tally() : Symbol(Names.Empty, SymbolKind.Global, null, Node.Nowhere)
{
    public Symbol Symbol { get; private set; } = null!;

    public void StandFor(Symbol symbol)
    {
        (Symbol, Name, Kind, Scope, Position) = (symbol, symbol.Name, symbol.Kind, symbol.Scope, symbol.Position);
        (Uses, Flags) = (0, symbol.Flags & SymbolFlags.Declared);
    }
}
