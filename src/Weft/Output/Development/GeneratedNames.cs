using Weft.Binding;
using Weft.Syntax;

namespace Weft.Development;

/// <summary>The variables that the development format adds to a file, and the calls of Client/scope.js.</summary>
internal sealed class GeneratedNames
{
    private readonly NameTable _table;
    private readonly HashSet<Name> _taken;

    public GeneratedNames(BoundFile file)
    {
        _table = file.Names;
        _taken = [.. file.InnerNames, .. file.Globals.Concat(file.Symbols).Select(symbol => symbol.Name)];
        Scope = Declare("__weft");
    }

    /// <summary>The parameter through which a module reaches everything outside itself.</summary>
    public Symbol Scope { get; }

    public Name this[string text] => _table.Intern(text);

    public Name Fresh(string stem)
    {
        Name name = this[stem];
        for (int tries = 0; !_taken.Add(name); tries++)
            name = this[$"{stem}{_taken.Count + tries}"];
        return name;
    }

    public Symbol Declare(string stem) => new(Fresh(stem), SymbolKind.Const, null, Node.Nowhere);

    public MemberExpr Member(string name, int position = Node.Nowhere) =>
        Make.Member(Make.Reference(Scope, position), this[name], position);

    public CallExpr Call(string method, params Expr[] arguments) => Make.Call(Member(method), arguments);
}
