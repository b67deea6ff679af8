namespace Weft.Syntax;

/// <summary>What a type is, as far as that decides which constructor stands for it at run time.</summary>
internal enum TypeForm : byte
{
    // Primitives, named as their constructors are
    Boolean,
    Number,
    BigInt,
    String,
    Symbol,

    // Other constructors
    Object,
    Function,
    Array,

    // No constructor
    Void,
    Nullish,
    Never,
    Any,
    Unknown,

    // What depends on other types
    Reference,

    /// <summary><c>typeof a.b</c></summary>
    Query,

    /// <summary><c>A[B]</c>, with the two as its parts.</summary>
    Indexed,
    Keyof,
    Union,
    Intersection,

    /// <summary>Its parts are the two results.</summary>
    Conditional,
}

/// <summary>The outside of a type. The parts of a reference are its arguments, and an array's is its element if it has one.
/// The part of an object or a function type is what it counts as behind a name.</summary>
internal sealed record TypeShape(TypeForm Form, params TypeShape[] Parts)
{
    public static readonly TypeShape Object = new(TypeForm.Object);

    /// <summary>The names of a reference or a query.</summary>
    public Name[] Path { get; init; } = [];

    public int Position { get; init; }
}
