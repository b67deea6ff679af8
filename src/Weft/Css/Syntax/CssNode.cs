namespace Weft.Css;

internal enum CssKind : byte
{
    /// <summary>An at-rule whose grammar is not known here. Its block, if it has one, is part of its value.</summary>
    UnknownRule,
    Charset,
    Import,
    Namespace,

    /// <summary>A statement if it has no children, and otherwise a block.</summary>
    Layer,
    Media,
    Supports,
    Container,
    Scope,

    /// <summary>Any other at-rule that holds style rules.</summary>
    Group,
    Keyframes,

    /// <summary>An at-rule that holds declarations, such as <c>@font-face</c>.</summary>
    Descriptors,
    Style,
    Keyframe,
    Declaration,

    /// <summary>What is neither a rule nor a declaration, and is passed on as it is.</summary>
    Opaque,

    /// <summary>Its value is a range of the source's bytes, and not of tokens.</summary>
    Comment,
}

/// <summary>A rule, a declaration or a comment.</summary>
internal sealed class CssNode(CssKind kind, int position, int name, TokenRange value)
{
    public const int NoName = -1;

    public CssKind Kind = kind;
    public bool IsImportant;

    /// <summary>Where it starts in the source.</summary>
    public int Position = position;

    /// <summary>The token of its property or its at-keyword.</summary>
    public int Name = name;

    /// <summary>Its selectors, its prelude, or its value without <c>!important</c>.</summary>
    public TokenRange Value = value;

    /// <summary>Equal for equal nodes, once the minifier has set it. Zero is for a node that must not be dropped as a copy.</summary>
    public int Hash;
    public List<CssNode>? Children;

    public bool IsAtRule => Kind <= CssKind.Descriptors;

    /// <summary>Whether it holds what the place around it may hold.</summary>
    public bool IsGroup => Kind is >= CssKind.Layer and <= CssKind.Group && Children is not null;

    public bool HasNestedRules => Children?.Exists(static child => child.Kind is not (CssKind.Declaration or CssKind.Comment)) == true;

    /// <summary>A node like it, with another value and other children.</summary>
    public CssNode With(TokenRange newValue, List<CssNode>? children = null) =>
        new(Kind, Position, Name, newValue) { IsImportant = IsImportant, Children = children };
}
