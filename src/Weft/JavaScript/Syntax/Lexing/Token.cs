namespace Weft.Syntax;

internal enum Token : byte
{
    EndOfFile,
    Number, BigInt, String, PrivateName,

    /// <summary>Template text that ends with a backtick.</summary>
    TemplateEnd,

    /// <summary>Template text that ends with <c>${</c>.</summary>
    TemplatePart,

    OpenParen, CloseParen, OpenBracket, CloseBracket, OpenBrace, CloseBrace,
    Dot, Ellipsis, Semicolon, Colon, Question, QuestionDot, Arrow, At, Bang, Tilde, PlusPlus, MinusMinus,

    // Binary and assignment operators, in the order of Operator.
    Comma,
    QuestionQuestion, BarBar, AmpersandAmpersand, Bar, Caret, Ampersand,
    LessLess, GreaterGreater, GreaterGreaterGreater, Plus, Minus, Star, Slash, Percent, StarStar,
    EqualsEquals, BangEquals, EqualsEqualsEquals, BangEqualsEquals, Less, Greater, LessEquals, GreaterEquals,
    Equals,
    QuestionQuestionEquals, BarBarEquals, AmpersandAmpersandEquals, BarEquals, CaretEquals, AmpersandEquals,
    LessLessEquals,
    GreaterGreaterEquals,
    GreaterGreaterGreaterEquals,
    PlusEquals,
    MinusEquals,
    StarEquals,
    SlashEquals,
    PercentEquals,
    StarStarEquals,

    // Everything from here on is an IdentifierName.
    In, Instanceof,
    Identifier,

    /// <summary>A reserved word spelled with an escape, which can only be a property's name.</summary>
    EscapedKeyword,
    Break, Case, Catch, Class, Const, Continue, Debugger, Default, Delete, Do, Else, Enum, Export, Extends, False, Finally, For,
    Function, If, Import, New, Null, Return, Super, Switch, This, Throw, True, Try, Typeof, Var, Void, While, With,
}
