namespace Weft.Syntax;

internal enum NodeKind : byte
{
    // Constants
    Undefined,
    Null,
    Boolean,
    Number,
    BigInt,
    String,

    // Other expressions
    RegExp,
    Template,
    Identifier,
    PropertyName,
    PrivateName,
    This,
    Super,
    NewTarget,
    ImportMeta,
    Hole,
    Array,
    Object,
    Function,
    Class,
    Spread,
    Unary,
    Binary,
    Assign,
    Conditional,
    Yield,
    Member,
    Index,
    Call,
    New,
    ModuleCall,
    ImportedMember,
    Jsx,
    JsxText,

    /// <summary>A string that is only known once chunks have their names.</summary>
    ChunkText,

    /// <summary>The object of functions that a namespace is made from.</summary>
    Getters,

    Property,

    // Statements
    Empty,
    Debugger,
    Directive,
    Expression,
    Variables,
    FunctionDeclaration,
    ClassDeclaration,
    Block,
    If,
    For,
    ForEach,
    DoWhile,
    Return,
    Throw,
    Break,
    Continue,
    Labeled,
    Switch,
    Try,
    With,
    Import,
    ExportNames,
    ExportAll,
    ExportDefault,

    /// <summary>A statement whose reads of lifted variables are checked.</summary>
    Guarded,

    // TypeScript statements, which lowering removes
    Enum,
    Namespace,
    ImportAlias,
    ExportAssignment,
}

[Flags]
internal enum NodeFlags : ushort
{
    None = 0,
    Parenthesized = 1 << 0,

    /// <summary>A call that may be dropped if its value is unused.</summary>
    Pure = 1 << 1,

    /// <summary>The link of a chain that is written with <c>?.</c>.</summary>
    Optional = 1 << 2,

    /// <summary>A later link of an optional chain, which is skipped with it.</summary>
    InChain = 1 << 3,

    /// <summary>A member access with a private name.</summary>
    Private = 1 << 4,
    Computed = 1 << 5,
    Static = 1 << 6,
    Shorthand = 1 << 7,

    /// <summary>An array or object literal whose spread is followed by a comma, so that it cannot be a pattern.</summary>
    CommaAfterSpread = 1 << 8,
    Exported = 1 << 9,
    DefaultExport = 1 << 10,

    /// <summary>An identifier that is assigned to.</summary>
    Written = 1 << 11,

    /// <summary>A TypeScript declaration that describes something and emits nothing.</summary>
    Ambient = 1 << 12,

    /// <summary>An identifier that declares or initialises its variable, and so is neither a read nor a write of it.</summary>
    Declares = 1 << 13,

    /// <summary>A node that the linker made, which the printer must take as it is.</summary>
    Final = 1 << 14,
}

/// <summary>
/// A node of the syntax tree. Fields that passes replace are public fields. Nodes are sealed classes with a kind to switch on;
/// docs/architecture.md says why they are not rows of a flat array.
/// </summary>
internal abstract class Node(NodeKind kind, int position)
{
    /// <summary>The position of a node that has no place in the source.</summary>
    public const int Nowhere = -1;

    /// <summary>
    /// The offset of the node's own token, where an engine reports its errors: an operator, a property's name, a keyword.
    /// </summary>
    public int Position = position;
    public readonly NodeKind Kind = kind;
    public NodeFlags Flags;

    public bool Has(NodeFlags flags) => (Flags & flags) != 0;
}

/// <summary>An expression, or a pattern: patterns are the array, object, spread and assignment nodes that they look like.</summary>
internal abstract class Expr(NodeKind kind, int position) : Node(kind, position)
{
    public bool IsConstant => Kind <= NodeKind.String;

    /// <summary>Whether it is <c>void 0</c> or the like, folded yet or not.</summary>
    public bool IsUndefined => this is { Kind: NodeKind.Undefined } or UnaryExpr { Operator: Operator.Void, Operand.IsConstant: true };

    /// <summary>Whether it takes the name of whatever it is assigned to.</summary>
    public bool IsAnonymousFunction => this is FunctionExpr { Id: null } or ClassExpr { Id: null };

    /// <summary>The offset of the expression's first token.</summary>
    public int Start
    {
        get
        {
            Expr first = this;
            while (first.FirstChild is { } child)
                first = child;
            return first.Position;
        }
    }

    /// <summary>The child that the expression's text starts with, if it starts with one.</summary>
    public Expr? FirstChild =>
        this switch
        {
            MemberExpr member => member.Target,
            IndexExpr index => index.Target,
            CallExpr { Kind: NodeKind.Call } call => call.Callee,
            BinaryExpr binary => binary.Left,
            AssignExpr assign => assign.Target,
            ConditionalExpr conditional => conditional.Test,
            TemplateExpr template => template.Tag,
            UnaryExpr { Operator: Operator.PostIncrement or Operator.PostDecrement } update => update.Operand,
            ImportedMember member => member.Access,
            _ => null,
        };
}

internal abstract class Stmt(NodeKind kind, int position) : Node(kind, position);
