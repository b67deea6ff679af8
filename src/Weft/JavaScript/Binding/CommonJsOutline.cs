using Weft.Syntax;

namespace Weft.Binding;

/// <summary>A use of what a <c>require()</c> gives, or of the file's own exports. With no name it is of the whole object.</summary>
internal readonly record struct ExportUse(int Request, Name? Name, bool IsCalled = false)
{
    /// <summary>Stands for the file itself where a request is expected.</summary>
    public const int Own = -1;
}

/// <summary>What must be true of a module for code that requires it to be dropped.</summary>
[Flags]
internal enum Quiet : byte
{
    None = 0,

    /// <summary>Loading it has no effect, if only by its package's word.</summary>
    Loads = 1 << 0,

    /// <summary>Its code shows that loading it has no effect.</summary>
    LoadsProvably = 1 << 1,

    /// <summary>Reading one of its exports has no effect.</summary>
    Reads = 1 << 2,
}

/// <summary>A top-level statement of a CommonJS file, one declarator of one, or one operand of its commas.</summary>
internal sealed class Clause(Stmt statement, Stmt origin)
{
    public Stmt Statement => statement;

    /// <summary>The statement that it was cut from.</summary>
    public Stmt Origin => origin;

    /// <summary>The file's top-level variables that it uses.</summary>
    public List<Symbol> References { get; } = [];

    public List<ExportUse> Uses { get; } = [];

    /// <summary>The requests that its <c>import()</c> and <c>require()</c> calls make.</summary>
    public List<int> Requests { get; } = [];

    /// <summary>If it is <c>exports.a = exports.b = void 0</c>, those stores.</summary>
    public List<(Name Name, AssignExpr Store)>? Blanks { get; set; }

    /// <summary>Null if it has effects. Otherwise it can be dropped if the modules of these requests are this quiet.</summary>
    public List<(int Request, Quiet Needs)>? Conditions { get; set; }
}

/// <summary>A name that a CommonJS file stores in its exports.</summary>
internal sealed class StoredExport
{
    public List<int> Clauses { get; } = [];

    /// <summary>Whether it may be a function that finds other exports through <c>this</c>.</summary>
    public bool MayUseThis { get; set; }

    /// <summary>The exports that it is another name for.</summary>
    public List<ExportUse>? Aliases { get; set; }
}

/// <summary>What tree shaking needs to know of a CommonJS file.</summary>
internal sealed class CommonJsOutline
{
    public List<Clause> Clauses { get; } = [];

    /// <summary>The clauses that declare each top-level variable.</summary>
    public Dictionary<Symbol, List<int>> Declarations { get; } = [];

    public Dictionary<Name, StoredExport> Exports { get; } = [];

    /// <summary>The clauses that pass on all of a module's exports, as tsc writes <c>export *</c>.</summary>
    public List<(int Clause, int Request)> Stars { get; } = [];

    /// <summary>Whether the file only ever uses its exports by name, so that all of them are listed here and none has effects.</summary>
    public bool IsClosed { get; set; } = true;

    /// <summary>Whether loading it reads what may change, such as the clock or another module's export, so that it matters when.</summary>
    public bool ReadsState { get; set; }
}
