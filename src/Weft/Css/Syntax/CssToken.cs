namespace Weft.Css;

/// <summary>The tokens of https://drafts.csswg.org/css-syntax/#tokenization, but for white space and comments, which are flags.</summary>
internal enum TokenKind : byte
{
    End,
    Ident,
    AtKeyword,
    Hash,
    String,

    /// <summary>A whole <c>url(…)</c>, with or without quotes.</summary>
    Url,

    /// <summary>A URL that is filled in when stylesheets are joined.</summary>
    Hole,
    Number,
    Percentage,
    Dimension,
    Delim,
    Colon,
    Semicolon,
    Comma,

    /// <summary><c>&lt;!--</c> or <c>--&gt;</c>.</summary>
    HtmlComment,
    Function,
    OpenParen,
    OpenBracket,
    OpenBrace,
    CloseParen,
    CloseBracket,
    CloseBrace,

    /// <summary>A closing bracket that closes nothing.</summary>
    Stray,
    BadString,
    BadUrl,
}

[Flags]
internal enum TokenMarks : byte
{
    None = 0,
    SpaceBefore = 1,

    /// <summary>The space before it means nothing.</summary>
    Tight = 2,
    Escaped = 4,
}

/// <summary>A range of a <see cref="TokenList"/>'s text.</summary>
internal struct CssToken
{
    public TokenKind Kind;
    public TokenMarks Marks;
    public int Start;
    public int End;

    /// <summary>For an opening bracket, how many tokens later it closes; for a number, its length without the unit; for a hole, its request.</summary>
    public int Link;

    /// <summary>Where it stood in the source, whatever has become of its text.</summary>
    public int Position;

    public readonly bool Opens => Kind is >= TokenKind.Function and <= TokenKind.OpenBrace;

    public readonly bool Closes => Kind is >= TokenKind.CloseParen and <= TokenKind.CloseBrace;

    public readonly bool IsNumeric => Kind is >= TokenKind.Number and <= TokenKind.Dimension;

    public readonly bool IsBad => Kind >= TokenKind.Stray;

    public readonly bool IsEscaped => (Marks & TokenMarks.Escaped) != 0;

    public readonly bool FollowsSpace => (Marks & TokenMarks.SpaceBefore) != 0;

    public readonly bool KeepsSpace => (Marks & (TokenMarks.SpaceBefore | TokenMarks.Tight)) == TokenMarks.SpaceBefore;
}

/// <summary>Tokens in a row, by their indexes.</summary>
internal readonly record struct TokenRange(int Start, int End)
{
    public int Count => End - Start;

    public bool IsEmpty => End <= Start;
}
