using System.Runtime.CompilerServices;
using Weft.Binding;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Linking;

[Flags]
internal enum LinkFlags : ushort
{
    None = 0,
    Resolving = 1 << 0,

    /// <summary>An import, or a property of one, that was bound with no search and needs nothing more.</summary>
    Direct = 1 << 1,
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
    /// <summary>What few variables have. Every step of a link reads the rows, so they are kept small.</summary>
    private sealed class Rare
    {
        public ModuleSymbol? Holder;
        public EnumTable? Enum;
        public List<Part>? Extensions;
    }

    private Rare? _rare;

    /// <summary>The index of the module that declares it.</summary>
    public int Module;
    public LinkFlags Flags;
    public ModuleSymbol? Target;

    /// <summary>The literal that is printed in its place.</summary>
    public Expr? Constant;

    /// <summary>If set, it is no variable but the property of this one that has its name.</summary>
    public ModuleSymbol? Holder
    {
        readonly get => _rare?.Holder;
        set => (value is null ? _rare : _rare ??= new())?.Holder = value;
    }

    /// <summary>For an import that names an enum or a namespace of enums, its constants.</summary>
    public EnumTable? Enum
    {
        readonly get => _rare?.Enum;
        set => (value is null ? _rare : _rare ??= new())?.Enum = value;
    }

    /// <summary>For a constant, about how often other modules use it.</summary>
    public int Uses;

    /// <summary>Its place among the variables that its chunk names.</summary>
    public int Entry;

    /// <summary>Its name in the chunk that declares it.</summary>
    public Name? OutputName;

    /// <summary>Statements that only change it, such as <c>A.b = 1</c>, and so are needed if it is.</summary>
    public List<Part>? Extensions
    {
        readonly get => _rare?.Extensions;
        set => (value is null ? _rare : _rare ??= new())?.Extensions = value;
    }

    /// <summary>Whether an import, or a property of one, has been found to stand for a variable or a literal.</summary>
    public readonly bool IsBound => Target is not null || Constant is not null;

    public readonly bool Has(LinkFlags flags) => (Flags & flags) != 0;
}

internal struct PartLink
{
    public int Module;
    public int Index;
    public bool IsLive;
    public bool IsPure;

    /// <summary>Whether it may run before all of the variables that it uses are ready.</summary>
    public bool RunsEarly;
    public int Mark;
}

/// <summary>
/// What one link has found out about each variable and each part. It is kept apart from the compiled files, so that several links can
/// share those.
/// </summary>
internal sealed class LinkResults
{
    /// <summary>What is known of a variable that no link has seen.</summary>
    public static readonly SymbolLink Unlinked;

    private readonly Rows<SymbolLink> _symbols = new();
    private readonly Rows<PartLink> _parts = new();

    public ref SymbolLink this[ModuleSymbol symbol] => ref _symbols[symbol.Row];

    public ref SymbolLink this[int row] => ref _symbols[row];

    public ref PartLink this[Part part] => ref _parts[part.Row];

    /// <summary>For a file that is printed whole, where only the names of its variables are decided.</summary>
    public static LinkResults For(BoundFile file)
    {
        var results = new LinkResults();
        results.Enter(file, results.Reserve(file.Symbols.Count, file.Parts.Length), unit: 0);
        return results;
    }

    /// <summary>Gives the first of some new rows. Every link of one graph reserves them in the same order, and so agrees on the numbers.</summary>
    public (int Symbol, int Part) Reserve(int symbols, int parts) => (_symbols.Add(symbols), _parts.Add(parts));

    public void Enter(BoundFile file, (int Symbol, int Part) first, int unit)
    {
        foreach (ModuleSymbol symbol in file.Symbols)
            _symbols[symbol.Row = first.Symbol++].Module = unit;
        for (int i = 0; i < file.Parts.Length; i++)
            _parts[file.Parts[i].Row = first.Part + i] = new PartLink { Module = unit, Index = i };
    }

    /// <summary>Asks for a row and the next few to be brought into the cache.</summary>
    public void Fetch(int row) => Prefetch.Range(Prefetch.AddressOf(ref _symbols[row]), 6 * Prefetch.LineSize);

    /// <summary>The variable that a symbol finally stands for: itself, unless it is a linked import.</summary>
    public ModuleSymbol TargetOf(ModuleSymbol symbol) => this[symbol].Target ?? symbol;

    /// <summary>In pages, so that a reference to a row stays good while the table grows.</summary>
    private sealed class Rows<T>
        where T : struct
    {
        private const int PageBits = 8;

        private T[][] _pages = [];
        private int _count;

        public ref T this[int row]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => ref _pages[row >> PageBits][row & ((1 << PageBits) - 1)];
        }

        public int Add(int count)
        {
            int first = _count;
            _count += count;
            int pages = (_count >> PageBits) + 1;
            if (pages > _pages.Length)
                Array.Resize(ref _pages, pages * 2);
            for (int page = first >> PageBits; page < pages; page++)
                _pages[page] ??= new T[1 << PageBits];
            return first;
        }
    }
}
