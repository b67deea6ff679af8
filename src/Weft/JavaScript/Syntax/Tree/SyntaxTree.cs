using Weft.Text;

namespace Weft.Syntax;

/// <summary>What a file uses, so that passes with nothing to do are not run.</summary>
[Flags]
internal enum Features
{
    None = 0,

    /// <summary>An import or export declaration, even of types alone.</summary>
    ModuleDeclarations = 1 << 0,
    ImportMeta = 1 << 1,
    TopLevelAwait = 1 << 2,
    TopLevelReturn = 1 << 3,
    Jsx = 1 << 4,

    /// <summary>Enums, namespaces, <c>import =</c> or <c>export =</c>.</summary>
    TypeScriptDeclarations = 1 << 5,

    /// <summary>Class fields, parameter properties or decorators.</summary>
    ClassExtras = 1 << 6,
    With = 1 << 7,
    DirectEval = 1 << 8,

    /// <summary>A condition that may be constant.</summary>
    ConstantConditions = 1 << 9,

    /// <summary>Such a condition that the binder has met, so that it is in no function with <see cref="FunctionFlags.DecidesNothing"/>.</summary>
    BoundConstantConditions = 1 << 25,

    /// <summary>
    /// The names <c>module</c>, <c>exports</c>, <c>require</c>, <c>eval</c> and their kin, or <c>this</c> outside any function.
    /// </summary>
    ScriptVariables = 1 << 10,
    ExportAssignment = 1 << 11,
    ImportRequire = 1 << 12,
    TopLevelUsing = 1 << 13,
    UseStrict = 1 << 14,
    DynamicImport = 1 << 15,

    /// <summary>The names <c>define</c> or <c>requirejs</c>.</summary>
    AmdNames = 1 << 24,

    /// <summary>A label named <c>await</c>, which only a script can have.</summary>
    AwaitLabel = 1 << 16,

    /// <summary>A <c>require.context</c>.</summary>
    RequireContext = 1 << 17,
}

/// <summary>A type named through a module: <c>import("./x").T</c>, or an item of <c>import type</c>.</summary>
internal sealed record TypeReference(ModuleSpecifier From, Name? Name, int Position);

/// <summary>A parsed file.</summary>
internal sealed class SyntaxTree(SourceText source, Stmt[] body, bool isModule, Comments? comments = null)
{
    public SourceText Source { get; } = source;

    public Stmt[] Body { get; set; } = body;

    /// <summary>Whether it was parsed as an ECMAScript module, and not as a script or CommonJS.</summary>
    public bool IsModule { get; set; } = isModule;

    public bool IsStrict { get; set; } = isModule;

    public Features Features { get; set; }

    public Comments Comments { get; } = comments ?? new();

    /// <summary>Directives other than <c>"use strict"</c>, as they are written, quotes included.</summary>
    public TextRange[] Directives { get; set; } = [];

    /// <summary>Where the first top-level await is, if there is one.</summary>
    public int AwaitPosition { get; init; }

    /// <summary>Where its types are written, from parsing until they are lowered. Null unless the parser was asked for that.</summary>
    public TypeRecorder? Types { get; set; }

    /// <summary>From parsing until the file is compiled. Null unless the parser was asked to use a pool.</summary>
    public LentBodies? Lent { get; set; }

    /// <summary>The top-level names that are types, or are imported as types.</summary>
    public HashSet<Name>? TypeNames { get; set; }

    /// <summary>The variables that types name, and whose modules tsc runs for that: <c>interface I { [key]: T }</c>.</summary>
    public List<Name>? TypeKeys { get; set; }

    /// <summary>The top-level names that <c>declare</c> says exist.</summary>
    public HashSet<Name>? AmbientNames { get; init; }

    /// <summary>The names of exports that have no value at run time.</summary>
    public HashSet<Name>? TypeExports { get; set; }

    /// <summary>The modules of <c>export type *</c>.</summary>
    public List<ModuleSpecifier>? TypeStars { get; init; }

    /// <summary>Whether a name that it exports no value by may be one of its types.</summary>
    public bool MayExportType(Name name) =>
        TypeExports?.Contains(name) == true || AmbientNames?.Contains(name) == true || TypeStars is not null;

    /// <summary>Null unless the parser was asked to record them.</summary>
    public List<TypeReference>? TypeReferences { get; init; }

    /// <summary>The imports and re-exports that are marked <c>type</c> as a whole.</summary>
    public List<ModuleSpecifier>? TypeImports { get; init; }

    public bool Has(Features features) => (Features & features) != 0;
}
