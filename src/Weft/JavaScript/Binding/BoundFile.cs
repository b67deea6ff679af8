using Weft.Diagnostics;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Binding;

/// <summary>A top-level statement, or one declarator of one: the unit that tree shaking keeps or drops.</summary>
internal sealed class Part(Stmt statement)
{
    public Stmt Statement { get; set; } = statement;

    public ModuleSymbol[] Declares { get; set; } = [];

    /// <summary>The top-level variables that it uses, each once.</summary>
    public ModuleSymbol[] References { get; set; } = [];

    /// <summary>Those of them that it uses outside any function.</summary>
    public ModuleSymbol[] ReadsAtOnce { get; set; } = [];

    /// <summary>The range of the file's requests that its <c>import()</c> and <c>require()</c> calls make.</summary>
    public (int Start, int End) Requests { get; set; }

    /// <summary>Whether running it does anything but define functions and build plain values from variables.</summary>
    public bool RunsCode { get; set; }

    public bool Awaits { get; set; }

    /// <summary>Its row in the tables of every link of its graph.</summary>
    public int Row;
}

/// <summary>A file with its names bound, and all that was learnt from it alone. Builds share it and leave its tree unchanged.</summary>
internal sealed class BoundFile(SyntaxTree tree, NameTable names)
{
    private HashSet<Name>? _innerNameSet;
    private int[]? _writtenSuffixes;
    private int _generatedCount;

    public SyntaxTree Tree => tree;

    public SourceText Source => tree.Source;

    public NameTable Names => names;

    public Scope Scope { get; } = new(null);

    public List<Diagnostic> Diagnostics { get; } = [];

    /// <summary>The names that it uses and never declares.</summary>
    public List<Symbol> Globals { get; } = [];

    /// <summary>Every name that is declared below the output's shared scope, in no fixed order.</summary>
    public List<Name> InnerNames { get; } = [];

    /// <summary>The inner names that minifying must leave alone.</summary>
    public List<Name> PinnedNames { get; } = [];

    /// <summary>Every <see cref="ModuleSymbol"/> that belongs to the file, in a fixed order.</summary>
    public List<ModuleSymbol> Symbols { get; } = [];

    /// <summary>CommonJS's <c>exports</c> and <c>module</c>.</summary>
    public (Symbol Exports, Symbol Module)? CommonJs { get; set; }

    /// <summary>The functions in blocks of sloppy code, and the variables that Annex B copies them to.</summary>
    public Dictionary<FunctionStmt, Symbol>? HoistedFunctions { get; set; }

    public List<ModuleRequest> Requests { get; } = [];

    /// <summary>What its calls asked for as they were written. Those that no pass drops move to <see cref="Requests"/>.</summary>
    public List<ModuleRequest>? WrittenRequests { get; set; }

    /// <summary>How often it names <c>require</c>, <c>module</c>, <c>define</c>, <c>import()</c>, <c>import.meta</c>, <c>__dirname</c> or <c>__filename</c>.</summary>
    public int RequestSites { get; set; }

    /// <summary>Goes into the names of the top-level variables that Weft adds, where those are globals.</summary>
    public string TopLevelMark { get; init; } = "";

    public bool UsesImportMeta { get; set; }

    /// <summary>The objects of <c>--define</c> whose properties were put in place of their reads.</summary>
    public HashSet<DefinedObject>? FoldedDefines { get; set; }

    /// <summary>The objects of <c>--define</c> that it uses whole, and so may change.</summary>
    public HashSet<DefinedObject>? ExposedDefines { get; set; }

    public Dictionary<Name, ModuleSymbol> Exports { get; } = [];

    public Part[] Parts { get; set; } = [];

    /// <summary>Whether CommonJS uses the <c>this</c> or <c>arguments</c> of its wrapper.</summary>
    public bool UsesWrapperThis { get; set; }

    /// <summary>Null unless it is written for an AMD loader.</summary>
    public AmdOutline? Amd { get; set; }

    public CommonJsShape? Shape { get; set; }

    /// <summary>Null unless it is CommonJS that can be shaken.</summary>
    public CommonJsOutline? Outline { get; set; }

    public MetaUse MetaUse { get; set; }

    /// <summary>Whether its code depends on which files exist, as that of <c>import.meta.glob</c> does.</summary>
    public bool ListsFolders { get; set; }

    /// <summary>The imports of a TypeScript file that were not marked <c>type</c>, and whose modules do not run.</summary>
    public IReadOnlyList<ModuleSpecifier> ElidedImports { get; set; } = [];

    /// <summary>The offsets of the specifiers whose imports became <c>require()</c>, and that take only names from the result.</summary>
    public HashSet<int>? NamedImports { get; set; }

    /// <summary>One more than the highest slot of any inner variable.</summary>
    public int SlotCount { get; set; }

    /// <summary>The short name of each private name.</summary>
    public Dictionary<Name, Name>? PrivateNames { get; set; }

    /// <summary>Small facts for the serial steps of a build, gathered while the file is still in the cache.</summary>
    public FileSummary Summary;

    /// <summary>Where its first top-level await is.</summary>
    public SourceLocation AwaitLocation => Source.Locate(tree.AwaitPosition, tree.AwaitPosition + "await".Length);

    public bool HasErrors => Diagnostics.Exists(static diagnostic => diagnostic.Severity == Severity.Error);

    public void Report(
        DiagnosticKind kind,
        int start,
        int end,
        string message,
        string? fix = null,
        IReadOnlyList<DiagnosticNote>? notes = null
    ) => Diagnostics.Add(kind.At(Source.Locate(start, end), message, fix, notes));

    public bool DeclaresInside(Name name) =>
        InnerNames.Count < 16 ? InnerNames.Contains(name) : (_innerNameSet ??= [.. InnerNames]).Contains(name);

    /// <summary>The global of this name, which code that Weft adds can use whatever the file declares.</summary>
    public Symbol Global(Name name)
    {
        if (Globals.Find(global => global.Name == name) is { } known)
            return known;
        Globals.Add(new Symbol(name, SymbolKind.Global, null, Node.Nowhere));
        return Globals[^1];
    }

    public ModuleSymbol Helper(RuntimeHelper helper)
    {
        if (Symbols.Find(symbol => symbol.Source?.Helper == helper) is { } known)
            return known;
        ModuleSymbol import = ModuleSymbol.Generate(names.Intern(helper.Name), SymbolKind.Import);
        import.Source = new ImportSource { Helper = helper };
        Symbols.Add(import);
        return import;
    }

    /// <summary>A name that the file's text does not hold, and that was not given out before.</summary>
    public Name FreshName(string stem) => FreshName(Wtf8.FromString(stem));

    public Name FreshName(ReadOnlySpan<byte> stem)
    {
        Span<byte> text = stem.Length < 100 ? stackalloc byte[112] : new byte[stem.Length + 12];
        stem.CopyTo(text);
        text[stem.Length] = (byte)'_';
        _writtenSuffixes ??= FindSuffixes(Source.Span);
        while (_writtenSuffixes.AsSpan().BinarySearch(++_generatedCount) >= 0) { }
        _generatedCount.TryFormat(text[(stem.Length + 1)..], out int digits, default, System.Globalization.CultureInfo.InvariantCulture);
        return names.Intern(text[..(stem.Length + 1 + digits)]);
    }

    /// <summary>The numbers that follow an underscore, in order. Searching the text for each new name would be quadratic.</summary>
    private static int[] FindSuffixes(ReadOnlySpan<byte> text)
    {
        var numbers = ScratchList<int>.Rent();
        for (int at; (at = text.IndexOf((byte)'_')) >= 0; )
        {
            text = text[(at + 1)..];
            if (System.Buffers.Text.Utf8Parser.TryParse(text, out int number, out _))
                numbers.Add(number);
        }
        int[] sorted = numbers.TakeFrom(0);
        numbers.Return();
        if (sorted.Length > 1)
            Array.Sort(sorted);
        return sorted;
    }

    /// <summary>Gives an inner variable a name that collides with nothing.</summary>
    public void Rename(Symbol symbol)
    {
        symbol.Name = FreshName(symbol.Name.ToString());
        InnerNames.Add(symbol.Name);
        if (symbol.Has(SymbolFlags.Pinned))
            PinnedNames.Add(symbol.Name);
    }

    /// <summary>Adds a variable to a scope after binding.</summary>
    public Symbol Declare(Scope scope, string stem, SymbolKind kind)
    {
        Name name = FreshName(scope == Scope ? stem + TopLevelMark : stem);
        bool isShared = scope == Scope && CommonJs is null;
        Symbol symbol = isShared ? new ModuleSymbol(name, kind, scope, Node.Nowhere) : new Symbol(name, kind, scope, Node.Nowhere);
        symbol.Flags = SymbolFlags.Generated | SymbolFlags.Reassigned;
        scope.Add(symbol);
        if (symbol is ModuleSymbol shared)
            Symbols.Add(shared);
        else
            InnerNames.Add(name);
        return symbol;
    }
}

/// <summary>How far a module's <c>import.meta</c> must be its own.</summary>
internal enum MetaUse : byte
{
    None,

    /// <summary>Only properties that the whole output shares are read.</summary>
    Shared,

    /// <summary>The object is passed on or changed, or <c>main</c> is read.</summary>
    Own,
}

/// <summary>The names that Node takes CommonJS to export, and the specifiers whose exports it passes on.</summary>
internal sealed record DetectedExports(List<string> Names, List<string> Reexports)
{
    /// <summary>Keys of <c>module.exports = { … }</c> that Node gives up before, and that other bundlers find.</summary>
    public List<string> FurtherNames { get; } = [];

    /// <summary>The <see cref="Reexports"/> of earlier assignments, which count where <c>--define</c> has ruled out the last.</summary>
    public List<string> EarlierReexports { get; } = [];
}

/// <summary>What can be seen of a CommonJS file without running it.</summary>
internal sealed class CommonJsShape(Func<DetectedExports> detect)
{
    /// <summary>Few files are asked for theirs, so they are found on first use.</summary>
    public DetectedExports Exports => field ??= detect();

    /// <summary>Whether it uses more of <c>module</c> than <c>exports</c>.</summary>
    public bool UsesFullModule { get; set; }

    /// <summary>Whether it may set <c>module.exports</c> to null or undefined.</summary>
    public bool MayExportNothing { get; set; }
}
