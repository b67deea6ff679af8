namespace Weft.Syntax;

internal enum Operator : byte
{
    // Binary and assignment operators, in the order of Token.
    Comma,
    Coalesce,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    LooseEqual,
    LooseNotEqual,
    StrictEqual,
    StrictNotEqual,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    Assign,
    CoalesceAssign,
    OrAssign,
    AndAssign,
    BitOrAssign,
    BitXorAssign,
    BitAndAssign,
    ShiftLeftAssign,
    ShiftRightAssign,
    ShiftRightUnsignedAssign,
    AddAssign,
    SubtractAssign,
    MultiplyAssign,
    DivideAssign,
    RemainderAssign,
    PowerAssign,
    In,
    Instanceof,

    Typeof,
    Void,
    Delete,
    Await,
    Not,
    BitNot,
    Plus,
    Negate,
    PreIncrement,
    PreDecrement,
    PostIncrement,
    PostDecrement,
}

/// <summary>How tightly an expression binds, loosest first.</summary>
internal enum Precedence : byte
{
    Comma,
    Assignment,
    Conditional,
    Coalesce,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Relational,
    Shift,
    Additive,
    Multiplicative,
    Power,
    Unary,
    Update,
    Call,
    Member,
}

internal static class Operators
{
    private static readonly byte[][] Spellings = Spell(
        ", ?? || && | ^ & << >> >>> + - * / % ** == != === !== < > <= >= = ??= ||= &&= |= ^= &= <<= >>= >>>= += -= *= /= %= **= in instanceof "u8
            + "typeof void delete await ! ~ + - ++ -- ++ --"u8
    );

    extension(Operator op)
    {
        public byte[] Spelling => Spellings[(int)op];

        public bool IsWord => op is >= Operator.In and <= Operator.Await;

        public bool IsLogical => op is >= Operator.Coalesce and <= Operator.And;

        public bool IsEquality => op is >= Operator.LooseEqual and <= Operator.StrictNotEqual;

        public bool IsAssignment => op is >= Operator.Assign and <= Operator.PowerAssign;

        public bool IsUpdate => op >= Operator.PreIncrement;

        /// <summary>Whether assigning an anonymous function with it gives the function a name.</summary>
        public bool NamesFunctions => op is >= Operator.Assign and <= Operator.AndAssign;

        /// <summary>The compound assignment of an operator that has one.</summary>
        public Operator Assigning => (Operator)(op - Operator.Coalesce + (int)Operator.CoalesceAssign);

        public Precedence Precedence =>
            op switch
            {
                Operator.Comma => Precedence.Comma,
                <= Operator.BitAnd => (Precedence)(op - Operator.Coalesce + (int)Precedence.Coalesce),
                <= Operator.ShiftRightUnsigned => Precedence.Shift,
                <= Operator.Subtract => Precedence.Additive,
                <= Operator.Remainder => Precedence.Multiplicative,
                Operator.Power => Precedence.Power,
                <= Operator.StrictNotEqual => Precedence.Equality,
                <= Operator.GreaterOrEqual or Operator.In or Operator.Instanceof => Precedence.Relational,
                <= Operator.PowerAssign => Precedence.Assignment,
                <= Operator.PreDecrement => Precedence.Unary,
                _ => Precedence.Update,
            };
    }

    /// <summary>The binary or assignment operator that a token spells; for any other token, <see cref="Operator.Comma"/>.</summary>
    public static Operator Of(Token token) =>
        token is > Token.Comma and <= Token.Instanceof ? (Operator)(token - Token.Comma) : Operator.Comma;

    private static byte[][] Spell(ReadOnlySpan<byte> words)
    {
        List<byte[]> spellings = [];
        foreach (Range word in words.Split((byte)' '))
            spellings.Add(words[word].ToArray());
        return [.. spellings];
    }
}
