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

    /// <summary>The lowest slot that no variable between its uses and the top level has.</summary>
    public int LowestSlot;

    /// <summary>What one build has found out about it. The rest stays the same for as long as the file does.</summary>
    public SymbolLink Link;

    /// <summary>The variable that it finally stands for: itself, unless it is a linked import.</summary>
    public ModuleSymbol Target => Link.Target ?? this;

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

[Flags]
internal enum LinkFlags : ushort
{
    None = 0,
    Resolving = 1 << 0,
    Live = 1 << 2,

    /// <summary>An import of something that only TypeScript sees.</summary>
    Type = 1 << 3,

    /// <summary>No analysis could prove that its declaration runs before every use.</summary>
    MayBeReadEarly = 1 << 4,

    /// <summary>Declared outside its module's body function, and assigned inside.</summary>
    Lifted = 1 << 5,

    /// <summary>Lifted, so that the engine no longer refuses an early read and the output must.</summary>
    Guarded = 1 << 6,

    /// <summary>Stands for a module's namespace object.</summary>
    Namespace = 1 << 7,

    /// <summary>Exported in a format whose loader must be told of each new value.</summary>
    Announced = 1 << 8,

    /// <summary>Used by another module, or by code that the linker adds.</summary>
    UsedOutside = 1 << 9,

    /// <summary>Stands for the exports of a CommonJS file, as they are or as a namespace.</summary>
    AllOfCommonJs = 1 << 10,

    /// <summary>Stands for the export of a CommonJS file that has its name.</summary>
    OneOfCommonJs = 1 << 11,

    /// <summary>Imported by a module whose direct <c>eval</c> may name it.</summary>
    SeenByEval = 1 << 12,
}

internal struct SymbolLink
{
    /// <summary>The index of the module that declares it.</summary>
    public int Module;
    public LinkFlags Flags;
    public ModuleSymbol? Target;

    /// <summary>The literal that is printed in its place.</summary>
    public Expr? Constant;

    /// <summary>If set, it is no variable but the property of this one that has its name.</summary>
    public ModuleSymbol? Holder;

    /// <summary>For an import that names an enum or a namespace of enums, its constants.</summary>
    public EnumTable? Enum;

    /// <summary>For a constant, about how often other modules use it.</summary>
    public int Uses;

    /// <summary>Its place among the variables that its chunk names.</summary>
    public int Entry;

    /// <summary>Its name in the chunk that declares it.</summary>
    public Name? OutputName;

    /// <summary>Statements that only change it, such as <c>A.b = 1</c>, and so are needed if it is.</summary>
    public List<Part>? Extensions;

    public readonly bool Has(LinkFlags flags) => (Flags & flags) != 0;
}
