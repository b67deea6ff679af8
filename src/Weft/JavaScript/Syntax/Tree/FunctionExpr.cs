using System.Runtime.CompilerServices;
using Weft.Text;

namespace Weft.Syntax;

[Flags]
internal enum FunctionFlags : ushort
{
    None = 0,
    Async = 1 << 0,
    Generator = 1 << 1,
    Arrow = 1 << 2,

    /// <summary>An arrow whose one <c>return</c> is written as an expression.</summary>
    Concise = 1 << 3,
    Method = 1 << 4,
    Strict = 1 << 5,
    HasUseStrict = 1 << 6,
    UsesThis = 1 << 7,
    UsesArguments = 1 << 8,

    /// <summary>Marked <c>@__NO_SIDE_EFFECTS__</c>.</summary>
    NoSideEffects = 1 << 9,

    /// <summary>A TypeScript overload or ambient declaration.</summary>
    Bodiless = 1 << 10,

    /// <summary>As it was written, its body has no <see cref="Features.ClassExtras"/> or <see cref="Features.TypeScriptDeclarations"/>.</summary>
    PlainBody = 1 << 11,

    /// <summary>As it was written, it has no <c>var</c> of its own, and declares no function in sloppy code.</summary>
    HoistsNothing = 1 << 12,

    /// <summary>One of its file's <see cref="LentBodies"/>.</summary>
    LentBody = 1 << 13,

    /// <summary>As it was written, nothing in it names <c>require</c> or <c>import()</c>, so the search for requests can pass it by.</summary>
    RequestsNothing = 1 << 15,

    /// <summary>As it was written, no condition in it looks constant, and no <c>--define</c> applies in it.</summary>
    DecidesNothing = 1 << 14,
}

/// <summary>Any function: a declaration's, an expression, an arrow, a method or a static block.</summary>
internal sealed class FunctionExpr(int position, FunctionFlags traits, Identifier? id, OneOrMany<Expr> parameters, Stmt[] body)
    : Expr(NodeKind.Function, position)
{
    private OneOrMany<Expr> _parameters = parameters;

    /// <summary>The statements, or the <see cref="PackedBodies"/> that hold them: one field keeps the node small.</summary>
    private object _body = body;
    private int _packedAt;

    public FunctionFlags Traits = traits;
    public Identifier? Id = id;
    public Scope? Scope;

    public FunctionExpr(int position, FunctionFlags traits, Identifier? id, ReadOnlySpan<Expr> parameters, Stmt[] body)
        : this(position, traits, id, new OneOrMany<Expr>(parameters), body) { }

    public Span<Expr> Parameters
    {
        get => _parameters.Items;
        set => _parameters = new OneOrMany<Expr>(value);
    }

    /// <summary>A packed body is unpacked for good by the first to ask, on any thread.</summary>
    public Stmt[] Body
    {
        get => _body is var held && held is PackedBodies packed ? UnpackForGood(packed) : Unsafe.As<Stmt[]>(held);
        set => _body = value;
    }

    public bool IsPacked => _body is PackedBodies;

    public bool HasStatements => IsPacked || Body.Length > 0;

    public void Pack(PackedBodies packed, int start) => (_body, _packedAt) = (packed, start);

    /// <summary>The body for one reading. If it is packed, it is made of the pool's nodes and stays packed.</summary>
    public Stmt[] BodyFrom(NodePool nodes) => _body is PackedBodies packed ? packed.Unpack(_packedAt, nodes) : Body;

    public bool Is(FunctionFlags traits) => (Traits & traits) != 0;

    public bool HasSimpleParameters => Parameters.TrueForAll(static parameter => parameter is Identifier);

    private Stmt[] UnpackForGood(PackedBodies packed)
    {
        lock (packed)
        {
            if (_body == packed)
                Volatile.Write(ref _body, packed.Unpack(_packedAt, NodePool.None));
        }
        return Body;
    }
}
