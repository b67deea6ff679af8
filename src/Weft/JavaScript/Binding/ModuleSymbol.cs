using Weft.Syntax;

namespace Weft.Binding;

/// <summary>A variable that ends in the output's shared scope, or that stands for one: an import, or a property of an import.</summary>
internal sealed class ModuleSymbol(Name name, SymbolKind kind, Scope? scope, int position) : Symbol(name, kind, scope, position)
{
    /// <summary>The statement that declares it.</summary>
    public Part? Part;

    /// <summary>The further statements that declare it.</summary>
    public List<Part>? MoreParts;

    /// <summary>For an import, where it comes from.</summary>
    public ImportSource? Source;

    /// <summary>For the hidden constant of <c>export default name</c>, that name's variable if it never changes after that.</summary>
    public ModuleSymbol? Copies;

    /// <summary>For an enum or a namespace of TypeScript.</summary>
    public EnumTable? Enum;

    /// <summary>Whether its file gives its value accessors or a prototype that its declaration does not show.</summary>
    public bool IsReshaped;

    /// <summary>The number, from 1, of the last part that was found to use it.</summary>
    public int LastUsingPart;

    /// <summary>Its row in the tables of every link of its graph.</summary>
    public int Row;

    public static ModuleSymbol Generate(Name name, SymbolKind kind = SymbolKind.Var) =>
        new(name, kind, null, Node.Nowhere) { Flags = SymbolFlags.Generated };
}

/// <summary>An export of a requested module, a runtime helper, or a property of another import.</summary>
internal sealed class ImportSource
{
    public int Request { get; init; } = -1;

    /// <summary>The export or property; null for a namespace.</summary>
    public Name? Name { get; init; }

    public int Position { get; init; }

    public RuntimeHelper? Helper { get; init; }

    public ModuleSymbol? Parent { get; init; }

    /// <summary>For a property, whether it is called, which passes its parent as <c>this</c>.</summary>
    public bool IsCalled { get; init; }

    /// <summary>The properties that are read from it, by name and by whether they are called.</summary>
    public Dictionary<long, ModuleSymbol>? Members { get; set; }

    /// <summary>Whether it is used other than by reading a property.</summary>
    public bool Escapes { get; set; }
}

/// <summary>The constant members of a TypeScript enum, or the enums inside a namespace.</summary>
internal sealed class EnumTable
{
    public bool IsConst { get; set; }

    public Dictionary<Name, Expr> Constants { get; } = [];

    /// <summary>The members whose values depend on other files.</summary>
    public Dictionary<Name, Expr> Formulas { get; } = [];

    public Dictionary<Name, EnumTable> Nested { get; } = [];
}
