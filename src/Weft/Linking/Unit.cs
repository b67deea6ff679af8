using System.Runtime.InteropServices;
using Weft.Binding;
using Weft.Compiling;
using Weft.Graph;
using Weft.Syntax;

namespace Weft.Linking;

internal enum UnitKind : byte
{
    /// <summary>An ES module, or a script that can be taken as one.</summary>
    Esm,

    /// <summary>A JSON, text or binary file, whose one value can be made at any time.</summary>
    Data,

    /// <summary>A CommonJS file: a function that does nothing until it is required.</summary>
    CommonJs,

    /// <summary>What ES modules import in place of a CommonJS file. It requires that file when its turn comes.</summary>
    Facade,
    External,
    Runtime,

    /// <summary>A chunk's own code, which starts modules and exports their values.</summary>
    Glue,
}

internal enum Placement : byte
{
    /// <summary>Its code runs where it stands in the chunk.</summary>
    Inline,

    /// <summary>Its code only defines things, so it runs ahead of the rest whenever the module would have.</summary>
    Hoisted,

    /// <summary>Its code is a function that the scheduler calls.</summary>
    Wrapped,
}

/// <summary>A module as one link sees it, or a piece of code that the linker makes and treats like one.</summary>
internal sealed class Unit(int index, UnitKind kind, Module? module)
{
    private FileSummary _summary = kind == UnitKind.Facade ? default : module?.File?.Summary ?? default;

    public int Index => index;

    public UnitKind Kind => kind;

    /// <summary>Null for glue. A facade has the module that it stands for.</summary>
    public Module? Module => module;

    /// <summary>Null for a facade, an external and glue.</summary>
    public BoundFile? File { get; private set; } = kind == UnitKind.Facade ? null : module?.File;

    public ReadOnlySpan<ModuleSymbol> Symbols => CollectionsMarshal.AsSpan(File?.Symbols);
    public List<Part> Parts { get; } = [];

    /// <summary>What each request leads to: for an import of CommonJS, the facade.</summary>
    public Unit?[] Targets { get; set; } = [];

    /// <summary>For CommonJS, what ES modules import in its place.</summary>
    public Unit? Facade { get; set; }

    /// <summary>For a facade, the CommonJS that it stands for.</summary>
    public Unit? CommonJs { get; set; }

    /// <summary>Empty unless it has a file.</summary>
    public ref readonly FileSummary Summary => ref _summary;

    public bool HasSideEffects { get; } = kind is UnitKind.Esm or UnitKind.Facade or UnitKind.External && module!.HasSideEffects;

    /// <summary>Whether its default imports of CommonJS are <c>module.exports</c>.</summary>
    public bool IsNodeModule => module?.Facts?.IsNodeModule == true;

    /// <summary>
    /// The <c>import()</c> of a CommonJS file is Node's own too, unless a compiler would have made it a <c>require()</c>.
    /// </summary>
    public bool ImportsAsNode =>
        IsNodeModule || (File is { Tree.IsModule: false } && module!.Facts is { System: ModuleSystem.CommonJs, IsTypeScript: false });

    public bool Awaits => (Summary.Features & Features.TopLevelAwait) != 0;

    public bool IsEntry { get; set; }

    /// <summary>The row of its file's first variable.</summary>
    public int FirstRow { get; init; }

    /// <summary>Whether anything that was found out depends on more of its code than <see cref="FileOutlines"/> compares.</summary>
    public bool IsReadInside { get; set; }

    /// <summary>Whether the length of its code had a say in where it is stored.</summary>
    public bool IsWeighed { get; set; }

    // Binding

    /// <summary>The requests that tsc would have dropped, had it seen what they name.</summary>
    public HashSet<int>? Elided { get; set; }

    /// <summary>The variables that the linker has made for it.</summary>
    public List<ModuleSymbol> Generated { get; } = [];

    public ModuleSymbol? Namespace { get; set; }

    public ModuleSymbol? DeferredNamespace { get; set; }

    /// <summary>The function that <c>require()</c> of it becomes.</summary>
    public ModuleSymbol? Require { get; set; }

    /// <summary>For JSON, whether some import of it has no attribute, and so sees its keys as exports.</summary>
    public bool ExportsKeys { get; set; }

    // Order

    /// <summary>The modules that must be evaluated before it, in order.</summary>
    public List<Unit> Evaluates { get; } = [];

    /// <summary>Its turn in a depth-first walk from the entries.</summary>
    public int Order { get; set; }

    public int Component { get; set; }

    public bool IsCyclic { get; set; }

    /// <summary>Whether it awaits, or imports something that does.</summary>
    public bool IsAsync { get; set; }

    /// <summary>Whether <see cref="Order"/> is sure to be when it runs.</summary>
    public bool HasFixedOrder { get; set; }

    // Shaking

    public bool IsReached { get; set; }

    /// <summary>Whether its statements with side effects are kept.</summary>
    public bool IsIncluded { get; set; }

    public bool IsLive { get; set; }

    /// <summary>Whether any of its variables has <see cref="SymbolLink.Extensions"/>.</summary>
    public bool HasExtensions { get; set; }

    /// <summary>The variables that code made for it uses.</summary>
    public List<ModuleSymbol> Uses { get; } = [];

    /// <summary>Those of <see cref="Uses"/> that are used inside the file's own scopes.</summary>
    public List<ModuleSymbol>? InnerUses { get; set; }

    /// <summary>The ways in which <c>import()</c> loads it.</summary>
    public List<Loader>? Loaders { get; set; }

    /// <summary>The modules that its live code loads with <c>import()</c>.</summary>
    public List<Unit>? LazyTargets { get; set; }

    /// <summary>For JSON, its statement without the keys that nobody reads.</summary>
    public Stmt? Shaken { get; set; }

    // Placing

    /// <summary><see cref="Evaluates"/>, with modules that leave nothing in the output passed through.</summary>
    public List<Unit> Dependencies
    {
        get => field ??= [];
        set;
    }

    public Chunk? Chunk { get; set; }

    public Placement Placement { get; set; }

    /// <summary>Its entry in the scheduler, if anything has to run or be waited for.</summary>
    public ModuleSymbol? Record { get; set; }

    /// <summary>The modules with records that starting it starts, in order: its dependencies, or theirs where they need none.</summary>
    public List<Unit>? Starts { get; set; }

    // Output

    /// <summary>Statements that run before any module does.</summary>
    public List<Stmt> Definitions { get; } = [];

    public List<Stmt> Body { get; } = [];

    /// <summary>The function that a wrapped module's statements are in.</summary>
    public FunctionExpr? BodyFunction { get; set; }

    /// <summary>What is printed for each <c>import()</c> and <c>require()</c>, by request.</summary>
    public Expr?[]? Replacements { get; set; }

    /// <summary>The variable that stands for its <c>import.meta</c>, unless that is the output's own.</summary>
    public ModuleSymbol? Meta { get; set; }

    /// <summary>Scratch space for the step that is under way.</summary>
    public int Mark { get; set; }

    /// <summary>See <see cref="SwapFile"/>.</summary>
    public void Replace(BoundFile file)
    {
        (File, _summary) = (file, file.Summary);
        Parts.Clear();
        Parts.AddRange(file.Parts);
    }

    /// <summary>An object's own hash costs a locked write the first time.</summary>
    public override int GetHashCode() => index;

    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <summary>Each variable that its output uses, some more than once.</summary>
    public UsedVariables UsesIn(Link link) => new(link, this);
}

/// <summary>What a unit's live parts refer to, and then what the code that was made for it does.</summary>
internal struct UsedVariables(Link link, Unit unit)
{
    private ModuleSymbol[] _references = [];
    private int _nextPart,
        _nextReference,
        _nextUse;

    public ModuleSymbol Current { get; private set; } = null!;

    public readonly UsedVariables GetEnumerator() => this;

    public bool MoveNext()
    {
        ModuleSymbol? variable = null;
        while (variable is null)
        {
            if (_nextReference < _references.Length)
                variable = link.VariableOf(_references[_nextReference++]);
            else if (_nextPart < unit.Parts.Count)
                (_references, _nextReference) = (unit.Parts[_nextPart++] is var part && link[part].IsLive ? part.References : [], 0);
            else if (_nextUse < unit.Uses.Count)
                variable = unit.Uses[_nextUse++];
            else
                return false;
        }
        Current = link[variable].Holder ?? variable;
        return true;
    }
}

/// <summary>The function that runs a module for <c>import()</c> and gives its namespace, or as much of it as is read.</summary>
internal sealed class Loader(ModuleSymbol symbol, bool isDeferred, bool isForNode)
{
    public ModuleSymbol Symbol => symbol;

    public bool IsDeferred => isDeferred;

    public bool IsForNode => isForNode;

    /// <summary>Set once some caller needs the real thing.</summary>
    public ModuleSymbol? Namespace { get; set; }

    /// <summary>The names that are read, with null for one that is not exported.</summary>
    public Dictionary<Name, ModuleSymbol?> Members { get; } = [];
}
