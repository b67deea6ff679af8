namespace Weft.Syntax;

/// <summary>An empty statement, or <c>debugger</c>.</summary>
internal sealed class KeywordStmt(NodeKind kind, int position) : Stmt(kind, position)
{
    /// <summary>What a pass leaves in place of a statement that it removes.</summary>
    public static readonly KeywordStmt Empty = new(NodeKind.Empty, Nowhere);
}

/// <summary>A directive other than <c>"use strict"</c> at the top of a function, as it is written.</summary>
internal sealed class DirectiveStmt(int position, byte[] text) : Stmt(NodeKind.Directive, position)
{
    public readonly byte[] Text = text;
}

internal sealed class ExpressionStmt(int position, Expr value) : Stmt(NodeKind.Expression, position)
{
    public Expr Value = value;
}

internal enum VariableKind : byte
{
    Var,
    Let,
    Const,
    Using,
    AwaitUsing,
}

internal record struct Declarator(Expr Target, Expr? Value);

internal sealed class VariablesStmt : Stmt
{
    public VariableKind VariableKind;

    // Most have one declarator, which needs no array.
    private Declarator _only;
    private Declarator[]? _many;

    public VariablesStmt(int position, VariableKind variableKind, ReadOnlySpan<Declarator> declarators)
        : base(NodeKind.Variables, position)
    {
        VariableKind = variableKind;
        Hold(declarators);
    }

    public Span<Declarator> Declarators
    {
        get => _many ?? new Span<Declarator>(ref _only);
        set => Hold(value);
    }

    /// <summary>Any other statement has none.</summary>
    public static Span<Declarator> DeclaratorsOf(Stmt? statement) => statement is VariablesStmt variables ? variables.Declarators : [];

    /// <summary>Takes over an array of any length.</summary>
    public void Adopt(Declarator[] declarators) => (_only, _many) = (default, declarators);

    /// <summary>Takes a copy.</summary>
    public void Hold(ReadOnlySpan<Declarator> declarators) =>
        (_only, _many) = declarators is [var only] ? (only, null) : (default(Declarator), declarators.ToArray());
}

internal sealed class FunctionStmt(FunctionExpr function) : Stmt(NodeKind.FunctionDeclaration, function.Position)
{
    public readonly FunctionExpr Function = function;
}

internal sealed class ClassStmt(ClassExpr value) : Stmt(NodeKind.ClassDeclaration, value.Position)
{
    public readonly ClassExpr Class = value;
}

internal sealed class BlockStmt(int position, Stmt[] body) : Stmt(NodeKind.Block, position)
{
    public Stmt[] Body = body;

    /// <summary>Null if the block declares nothing.</summary>
    public Scope? Scope;
}

internal sealed class IfStmt(int position, Expr test, Stmt then, Stmt? otherwise) : Stmt(NodeKind.If, position)
{
    public Expr Test = test;
    public Stmt Then = then;
    public Stmt? Else = otherwise;
}

/// <summary>A <c>for</c> loop, or a <c>while</c> loop, which is one with only a test.</summary>
internal sealed class ForStmt(int position, Stmt? start, Expr? test, Expr? update, Stmt body) : Stmt(NodeKind.For, position)
{
    public Stmt? Start = start;
    public Expr? Test = test;
    public Expr? Update = update;
    public Stmt Body = body;
    public Scope? Scope;
}

internal enum LoopKind : byte
{
    In,
    Of,
    AwaitOf,
}

/// <summary>A <c>for…in</c> or <c>for…of</c> loop. Its head is a declaration, or an expression statement that holds a target.</summary>
internal sealed class ForEachStmt(int position, LoopKind loopKind, Stmt head, Expr source, Stmt body) : Stmt(NodeKind.ForEach, position)
{
    public readonly LoopKind LoopKind = loopKind;
    public Stmt Head = head;
    public Expr Source = source;
    public Stmt Body = body;
    public Scope? Scope;
}

internal sealed class DoWhileStmt(int position, Stmt body, Expr test) : Stmt(NodeKind.DoWhile, position)
{
    public Stmt Body = body;
    public Expr Test = test;
}

/// <summary><c>return</c> or <c>throw</c>.</summary>
internal sealed class ExitStmt(NodeKind kind, int position, Expr? value) : Stmt(kind, position)
{
    public Expr? Value = value;
}

/// <summary><c>break</c> or <c>continue</c>.</summary>
internal sealed class JumpStmt(NodeKind kind, int position, Name? label) : Stmt(kind, position)
{
    public readonly Name? Label = label;
}

internal sealed class LabeledStmt(int position, Name label, Stmt body) : Stmt(NodeKind.Labeled, position)
{
    public readonly Name Label = label;
    public Stmt Body = body;
}

internal record struct SwitchCase(int Position, Expr? Test, Stmt[] Body);

internal sealed class SwitchStmt(int position, Expr value, SwitchCase[] cases) : Stmt(NodeKind.Switch, position)
{
    public Expr Value = value;
    public SwitchCase[] Cases = cases;
    public Scope? Scope;
}

/// <summary>A <c>try</c>. The caught value is declared in the scope of <see cref="Catch"/>.</summary>
internal sealed class TryStmt(int position, BlockStmt body) : Stmt(NodeKind.Try, position)
{
    public readonly BlockStmt Body = body;
    public Expr? Caught;
    public BlockStmt? Catch;
    public BlockStmt? Finally;
}

internal sealed class WithStmt(int position, Expr value, Stmt body) : Stmt(NodeKind.With, position)
{
    public Expr Value = value;
    public Stmt Body = body;
}

internal readonly record struct ImportAttribute(string Key, string Value)
{
    /// <summary>Marks <c>import source</c>, which asks for another view of a file just as an attribute does. No text can spell it.</summary>
    public static readonly ImportAttribute SourcePhase = new("type", "\0source");
}

/// <summary>The module that a declaration names.</summary>
internal sealed record ModuleSpecifier(string Text, int Start, int End, ImportAttribute[] Attributes)
{
    public bool IsSource => Attributes is [var only] && only == ImportAttribute.SourcePhase;

    /// <summary>For an import that nobody wrote, a sentence that says what adds it.</summary>
    public string? Origin => FindOrigin?.Invoke();

    public Func<string>? FindOrigin { private get; init; }

    /// <summary>What to do if the module of such an import lacks the name.</summary>
    public string? Fix { get; init; }
}

/// <summary>One binding of an import declaration. <paramref name="Imported"/> is null for the namespace.</summary>
internal readonly record struct ImportItem(Name? Imported, int Position, Identifier Local);

internal sealed class ImportStmt(int position, ModuleSpecifier from, ImportItem[] items) : Stmt(NodeKind.Import, position)
{
    public ModuleSpecifier From = from;
    public ImportItem[] Items = items;

    /// <summary>Whether it is written <c>import "x"</c>, with no clause.</summary>
    public bool IsBare;
    public bool IsDeferred;

    /// <summary>Whether it had items, and all of them were marked <c>type</c>.</summary>
    public bool IsAllTypes;
}

/// <summary>One name of an export list. <paramref name="Local"/> is only bound where the list has no <c>from</c>.</summary>
internal readonly record struct ExportItem(Identifier Local, Name Exported, int Position);

internal sealed class ExportNamesStmt(int position, ExportItem[] items, ModuleSpecifier? from) : Stmt(NodeKind.ExportNames, position)
{
    public ExportItem[] Items = items;
    public ModuleSpecifier? From = from;
}

internal sealed class ExportAllStmt(int position, Name? alias, ModuleSpecifier from) : Stmt(NodeKind.ExportAll, position)
{
    public readonly Name? Alias = alias;
    public ModuleSpecifier From = from;
}

/// <summary><c>export default</c> with an expression.</summary>
internal sealed class ExportDefaultStmt(int position, Expr value) : Stmt(NodeKind.ExportDefault, position)
{
    public Expr Value = value;

    /// <summary>The hidden constant that holds the value, once the file is bound.</summary>
    public Symbol? Symbol;
}

internal readonly record struct EnumMember(int Position, Name Name, Expr? Value);

internal sealed class EnumStmt(int position, Identifier id, bool isConst, EnumMember[] members) : Stmt(NodeKind.Enum, position)
{
    public readonly Identifier Id = id;
    public readonly bool IsConst = isConst;
    public readonly EnumMember[] Members = members;
}

internal sealed class NamespaceStmt(int position, Identifier id, Stmt[] body) : Stmt(NodeKind.Namespace, position)
{
    public readonly Identifier Id = id;
    public readonly Stmt[] Body = body;
}

/// <summary><c>import a = b.c</c>, or <c>import a = require("b")</c>.</summary>
internal sealed class ImportAliasStmt(int position, Identifier id, Expr value) : Stmt(NodeKind.ImportAlias, position)
{
    public readonly Identifier Id = id;
    public readonly Expr Value = value;
}

/// <summary><c>export = value</c>.</summary>
internal sealed class ExportAssignmentStmt(int position, Expr value) : Stmt(NodeKind.ExportAssignment, position)
{
    public readonly Expr Value = value;
}
