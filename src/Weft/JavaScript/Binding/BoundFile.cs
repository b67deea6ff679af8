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

    /// <summary>What one build has found out about it.</summary>
    public PartLink Link;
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
/// An asset or a worker is <c>new URL("./a", import.meta.url)</c>, alone or as a worker's script. It names no module of the graph.
/// </summary>
internal enum RequestKind : byte
{
    Static,
    Dynamic,
    Require,
    Asset,
    ModuleWorker,
    ClassicWorker,

    /// <summary>A stylesheet's <c>@import</c>. Its target is in the graph, but is never evaluated: its rules join the importer's.</summary>
    StyleImport,

    /// <summary>A stylesheet's <c>url()</c>.</summary>
    StyleUrl,
}

/// <summary>A name that is read from the result of an <c>import()</c>.</summary>
internal readonly record struct MemberUse(Name Name, int Position, bool IsCalled, bool HasDefault);

/// <summary>A place where a file asks for another module.</summary>
internal sealed class ModuleRequest(RequestKind kind, ModuleSpecifier specifier)
{
    public RequestKind Kind => kind;

    public ModuleSpecifier Specifier => specifier;

    /// <summary>For a computed specifier, the literal pieces with something unknown between each two.</summary>
    public string[]? Pattern { get; init; }

    /// <summary>For a computed specifier that can only be one of a few strings, those.</summary>
    public List<string>? Choices { get; init; }

    /// <summary>Whether it is left to run time without being resolved.</summary>
    public bool IsOpaque { get; init; }

    public bool IsDeferred { get; init; }

    /// <summary>
    /// Whether the program expects that it may fail: it is in a <c>try</c>, or its <c>require</c> is one that the file made.
    /// </summary>
    public bool IsOptional { get; init; }

    /// <summary>Whether it is in a function, which may never be called.</summary>
    public bool IsInFunction { get; init; }

    public bool IsExportAll { get; init; }

    /// <summary>Whether tsc would drop it if all of its names turned out to be types or constant enums.</summary>
    public bool IsElidable { get; set; }

    /// <summary>The imports of a declaration, re-exported names included.</summary>
    public ModuleSymbol[] Bindings { get; set; } = [];

    /// <summary>What is read from an <c>import()</c>, as far as that can be seen.</summary>
    public List<MemberUse>? Members { get; set; }

    /// <summary>Whether <see cref="Members"/> is all that is ever done with the namespace.</summary>
    public bool UsesOnlyMembers { get; set; }

    public ModuleCall? Call { get; init; }
}

/// <summary>A file with its names bound, and all that was learnt from it alone. Builds share it and leave its tree unchanged.</summary>
internal sealed class BoundFile(SyntaxTree tree, NameTable names)
{
    private HashSet<Name>? _innerNameSet;
    private int _generatedCount;

    public SyntaxTree Tree => tree;

    public SourceText Source => tree.Source;

    public NameTable Names => names;

    public Scope Scope { get; } = new(null);

    public List<Diagnostic> Diagnostics { get; } = [];

    /// <summary>The names that it uses and never declares.</summary>
    public List<Symbol> Globals { get; } = [];

    /// <summary>Every name that is declared below the output's shared scope.</summary>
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

    public Dictionary<Name, ModuleSymbol> Exports { get; } = [];

    public Part[] Parts { get; set; } = [];

    /// <summary>Whether CommonJS uses the <c>this</c> or <c>arguments</c> of its wrapper.</summary>
    public bool UsesWrapperThis { get; set; }

    public CommonJsShape? Shape { get; set; }

    /// <summary>Null unless it is CommonJS that can be shaken.</summary>
    public CommonJsOutline? Outline { get; set; }

    public MetaUse MetaUse { get; set; }

    /// <summary>The imports of a TypeScript file that were not marked <c>type</c>, and whose modules do not run.</summary>
    public List<ModuleSpecifier> ElidedImports { get; set; } = [];

    /// <summary>The offsets of the specifiers whose imports became <c>require()</c>, and that take only names from the result.</summary>
    public HashSet<int>? NamedImports { get; set; }

    /// <summary>One more than the highest slot of any inner variable.</summary>
    public int SlotCount { get; set; }

    /// <summary>The short name of each private name.</summary>
    public Dictionary<Name, Name>? PrivateNames { get; set; }

    /// <summary>Small facts for the serial steps of a build, gathered while the file is still in the cache.</summary>
    public FileSummary Summary { get; set; }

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
    public Name FreshName(string stem)
    {
        while (true)
        {
            Name name = names.Intern($"{stem}_{++_generatedCount}");
            if (Source.Span.IndexOf(name.Bytes) < 0)
                return name;
        }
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
        Name name = FreshName(stem);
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

/// <summary>What can be seen of a CommonJS file's exports without running it.</summary>
internal sealed class CommonJsShape
{
    public List<Name> Names { get; } = [];

    /// <summary>The requests whose exports it passes on.</summary>
    public List<int> Reexports { get; } = [];

    /// <summary>Whether it uses more of <c>module</c> than <c>exports</c>.</summary>
    public bool UsesFullModule { get; set; }
}
