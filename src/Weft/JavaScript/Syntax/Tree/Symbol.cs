namespace Weft.Syntax;

internal enum SymbolKind : byte
{
    /// <summary>A name that the file never declares.</summary>
    Global,

    /// <summary>A function expression's own name.</summary>
    OwnName,
    Parameter,
    Var,

    /// <summary>A function at the top of a function or script, which may be declared again like a <c>var</c>.</summary>
    Function,

    /// <summary>The plain name in <c>catch (e)</c>, which a <c>var</c> may shadow.</summary>
    Caught,

    /// <summary>A function in a block or at the top of a module.</summary>
    LexicalFunction,
    Import,

    // These cannot be used before their declaration has run.
    Let,
    Class,
    Const,
}

[Flags]
internal enum SymbolFlags : ushort
{
    None = 0,

    /// <summary>Assigned to somewhere, or declared with a value more than once.</summary>
    Reassigned = 1 << 0,

    /// <summary>Must keep its name and its declaration, because <c>eval</c>, <c>with</c> or the like can see it.</summary>
    Pinned = 1 << 1,

    /// <summary>Used in a function other than the one that declares it.</summary>
    Captured = 1 << 2,

    /// <summary>Gives its name to a function or a class.</summary>
    NamesFunction = 1 << 3,

    /// <summary>Holds, or may hold, a function that uses <c>this</c>.</summary>
    UsesThis = 1 << 4,

    /// <summary>Is a JSX tag in the output, where a lower-case name would mean an element.</summary>
    JsxTag = 1 << 5,

    /// <summary>Is tested in a condition, so that knowing its value would remove code.</summary>
    Tested = 1 << 6,
    Exported = 1 << 7,

    /// <summary>Its declaration has been passed, in the walk that is under way.</summary>
    Declared = 1 << 8,

    /// <summary>Is used at a place before its declaration.</summary>
    UsedBeforeDeclaration = 1 << 9,

    /// <summary>Has no name in the source: the default export, or something that Weft adds.</summary>
    Generated = 1 << 10,

    /// <summary>Is declared more than once.</summary>
    Redeclared = 1 << 11,

    /// <summary>A parameter that sloppy code can also read and write through <c>arguments</c>.</summary>
    Aliased = 1 << 12,

    /// <summary>Holds a literal that the minifier puts in place of its uses.</summary>
    Inlined = 1 << 13,

    /// <summary>Has its value before any code of its scope can call a function.</summary>
    ReadyAtOnce = 1 << 14,

    /// <summary>A function in a block of sloppy code, which also declares a <c>var</c> of its name.</summary>
    AlsoVar = 1 << 15,
}

/// <summary>A variable. Every bound identifier has one.</summary>
internal class Symbol(Name name, SymbolKind kind, Scope? scope, int position)
{
    public Name Name = name;
    public SymbolKind Kind = kind;
    public SymbolFlags Flags;

    /// <summary>Null for a global.</summary>
    public Scope? Scope = scope;

    /// <summary>Where it is first declared.</summary>
    public int Position = position;

    /// <summary>How many identifiers refer to it, its declarations aside.</summary>
    public int Uses;

    /// <summary>What its one declaration gives it: an initialiser, a function or a class.</summary>
    public Expr? Value;

    /// <summary>Which short name it gets, or -1 if it keeps its own.</summary>
    public int Slot = -1;

    /// <summary>The lowest slot that no variable between its uses and its own scope has.</summary>
    public int LowestSlot;

    /// <summary>Scratch space for the pass that is under way.</summary>
    public int Mark;

    public bool HasDeadZone => Kind >= SymbolKind.Let;

    /// <summary>Whether it keeps the first value that it is given.</summary>
    public bool IsStable => !Has(SymbolFlags.Reassigned | SymbolFlags.Aliased) && Kind != SymbolKind.Global;

    public bool Has(SymbolFlags flags) => (Flags & flags) != 0;
}

/// <summary>The variables of a file, a function or a block. A function's parameters and body share one.</summary>
internal class Scope(Scope? function)
{
    /// <summary>It may have room after the last.</summary>
    private OneOrMany<Symbol> _symbols = new(Array.Empty<Symbol>());
    private int _count;

    /// <summary>The scope that <c>var</c> declares in.</summary>
    public Scope Function => function ?? this;

    public Span<Symbol> Symbols => _symbols.Items[.._count];

    /// <summary>Whether a direct <c>eval</c> can see this scope.</summary>
    public bool IsSeenByEval { get; set; }

    /// <summary>Moves the last symbols of a list here.</summary>
    public void TakeFrom(ScratchList<Symbol> list, int mark)
    {
        ReadOnlySpan<Symbol> added = list.PopFrom(mark);
        _symbols = new OneOrMany<Symbol>(_count == 0 ? added : [.. Symbols, .. added]);
        _count += added.Length;
    }

    public void Add(Symbol symbol)
    {
        if (_count == _symbols.Items.Length)
        {
            var larger = new Symbol[Math.Max(3, _count * 2)];
            Symbols.CopyTo(larger);
            _symbols = new(larger);
        }
        _symbols.Items[_count++] = symbol;
    }
}

/// <summary>The scope of a TypeScript enum or namespace, whose body may name the properties of its object with no prefix.</summary>
internal sealed class MemberScope(Symbol owner, IReadOnlyCollection<Name> members) : Scope(null)
{
    public Symbol Owner => owner;

    public IReadOnlyCollection<Name> Members => members;
}
