using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>The variables that lowering adds to one file, function or block after binding.</summary>
internal sealed class Temporaries(BoundFile file, Scope function, BlockStmt? block = null)
{
    private List<Symbol>? _symbols;

    public Scope Function => function;

    public bool IsEmpty => _symbols is null;

    public Symbol Add(string stem)
    {
        // In a block, so that each turn of a loop has its own.
        Symbol symbol = block is null
            ? file.Declare(function, stem, SymbolKind.Var)
            : file.Declare(block.Scope ??= new Scope(function), stem, SymbolKind.Let);
        symbol.Flags |= SymbolFlags.Captured;
        (_symbols ??= []).Add(symbol);
        return symbol;
    }

    /// <summary>Makes the key of a member be stored when it is computed, and gives what reads it.</summary>
    public Func<Expr> Capture(ClassMember member)
    {
        Expr key = member.Key!;
        if (key is PropertyName name)
            return () => Make.String(name.Name);
        if (key.IsConstant)
            return () => Make.Copy(key, Node.Nowhere);
        Symbol temporary = Add("key");
        member.Key = Make.Assign(Make.Reference(temporary), key);
        return () => Make.Reference(temporary);
    }

    /// <summary>Gives the step that stores a value, and the variable that then holds it.</summary>
    public (Expr Store, Symbol Variable) Hold(Expr value, string stem)
    {
        Symbol variable = Add(stem);
        return (Make.Assign(Make.Reference(variable), value), variable);
    }

    public Stmt[] DeclareBefore(Stmt[] body) =>
        _symbols is null
            ? body
            :
            [
                .. _symbols.Select(symbol =>
                    Make.Variable(block is null ? VariableKind.Var : VariableKind.Let, Make.Declared(symbol), null)
                ),
                .. body,
            ];
}
