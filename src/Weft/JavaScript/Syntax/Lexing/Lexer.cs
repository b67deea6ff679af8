using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text.Unicode;
using Weft.Diagnostics;
using Weft.Text;

namespace Weft.Syntax;

[Flags]
internal enum TokenFlags : byte
{
    None = 0,
    NewlineBefore = 1,

    /// <summary>An identifier, string or template with a backslash in it.</summary>
    Escaped = 2,

    /// <summary>A number or an escape that strict code forbids, such as <c>017</c>.</summary>
    LegacyOctal = 4,
    PureBefore = 8,
    NoSideEffectsBefore = 16,
}

internal readonly record struct TextRange(int Start, int End);

internal sealed record SyntaxFailure(DiagnosticKind Kind, int Start, int End, string Message, string? Fix = null);

/// <summary>
/// Reads one token at a time, as the parser asks. A failure throws nothing: it is recorded, and from then on every token is the
/// end of the file, so that the parser unwinds by itself. That makes trying a reading and going back cheap.
/// </summary>
internal sealed partial class Lexer(SourceText source, NameTable names, bool allowsHtmlComments)
{
    private readonly byte[] _text = source.Bytes;
    private readonly int _length = source.Length;

    /// <summary>Any 16 bytes of it keep so many bytes of a name, and clear the rest.</summary>
    // csharpier-ignore
    private static ReadOnlySpan<byte> Masks =>
    [
        255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    ];

    public readonly record struct State(
        Token Token,
        TokenFlags Flags,
        int Start,
        int End,
        int PreviousEnd,
        Name Name,
        SyntaxFailure? Failure
    );

    public Token Token { get; private set; }

    public TokenFlags Flags { get; private set; }

    public int Start { get; private set; }

    public int End { get; private set; }

    public int PreviousEnd { get; private set; }

    /// <summary>The name of an identifier, keyword or private name.</summary>
    public Name Name { get; private set; } = Names.Empty;

    public SyntaxFailure? Failure { get; private set; }

    public bool NewlineBefore => (Flags & TokenFlags.NewlineBefore) != 0;

    public bool IsIdentifierName => Token >= Token.In;

    public State Save() => new(Token, Flags, Start, End, PreviousEnd, Name, Failure);

    public void Restore(in State state) => (Token, Flags, Start, End, PreviousEnd, Name, Failure) = state;

    /// <summary>The token after this one. It must not be a place where a regular expression can start.</summary>
    public State Peek()
    {
        State here = Save();
        Next();
        State next = Save();
        Restore(here);
        return next;
    }

    /// <summary>Whether the token is this contextual keyword, which no escape may spell.</summary>
    public bool Is(Name word) => Token == Token.Identifier && Name == word && (Flags & TokenFlags.Escaped) == 0;

    public void Next()
    {
        if (Failure is not null)
            return;
        byte[] text = _text;
        int at = PreviousEnd = End;
        Flags = TokenFlags.None;
        while (true)
        {
            int c = text[at];
            if (c == ' ')
                c = text[++at];
            if (Characters.IsAsciiIdentifierStart(c))
            {
                ScanIdentifier(Start = at);
                return;
            }
            Start = at;
            at = ScanOther(c, at);
            if (at < 0)
                return;
        }
    }

    public void Fail(int start, int end, string message, string? fix = null, DiagnosticKind? kind = null)
    {
        Failure ??= new SyntaxFailure(kind ?? Catalogue.SyntaxError, start, end, message, fix);
        Token = Token.EndOfFile;
    }

    /// <summary>Takes only the first character of an operator, as type arguments need: <c>A&lt;B&lt;C&gt;&gt;</c>.</summary>
    public void NextAfterFirstCharacter()
    {
        End = Start + 1;
        Next();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ScanIdentifier(int start)
    {
        byte[] text = _text;
        int end = start,
            run;
        do
        {
            Vector128<byte> bytes = Vector128.Create(text, end);
            Vector128<byte> isPart =
                Vector128.LessThan((bytes | Vector128.Create((byte)0x20)) - Vector128.Create((byte)'a'), Vector128.Create((byte)26))
                | Vector128.LessThan(bytes - Vector128.Create((byte)'0'), Vector128.Create((byte)10))
                | Vector128.Equals(bytes, Vector128.Create((byte)'_'))
                | Vector128.Equals(bytes, Vector128.Create((byte)'$'));
            run = BitOperations.TrailingZeroCount(~isPart.ExtractMostSignificantBits());
            end += run;
        } while (run == Vector128<byte>.Count);

        if (text[end] is (byte)'\\' or >= 0x80)
        {
            ScanUnusualIdentifier(start);
            return;
        }
        ReadOnlySpan<byte> head = text.AsSpan(start, Name.InlineLength),
            mask = Masks.Slice(Name.InlineLength - Math.Min(end - start, Name.InlineLength), Name.InlineLength);
        Name name = names.Intern(
            BinaryPrimitives.ReadUInt64LittleEndian(head) & BinaryPrimitives.ReadUInt64LittleEndian(mask),
            BinaryPrimitives.ReadUInt64LittleEndian(head[8..]) & BinaryPrimitives.ReadUInt64LittleEndian(mask[8..]),
            text.AsSpan(start, end - start)
        );
        (Name, Token, End) = (name, name.Token, end);
    }

    private void ScanUnusualIdentifier(int start)
    {
        var spelled = new ByteBuffer(32);
        int at = start;
        while (true)
        {
            bool isEscape = _text[at] == '\\';
            int next = at + 2,
                length = 0;
            int c =
                !isEscape ? Wtf8.Decode(_text.AsSpan(at), out length)
                : _text[at + 1] == 'u' ? Escapes.ReadUnicode(_text, ref next)
                : -1;
            if (c < 0 || !(at == start ? Characters.IsIdentifierStart(c) : Characters.IsIdentifierPart(c)))
            {
                if (!isEscape && at > start)
                    break;
                if (!CheckEncoding(at, at + length))
                    return;
                Fail(
                    at,
                    at + Math.Max(length, 1),
                    isEscape ? "This escape cannot be part of a name" : $"Unexpected character U+{c:X4}",
                    c == 0 ? "If the file is in UTF-16, save it as UTF-8 or with a byte-order mark." : null
                );
                return;
            }
            if (isEscape)
                Flags |= TokenFlags.Escaped;
            spelled.AppendCodePoint(c);
            at = isEscape ? next : at + length;
        }
        (Name, End) = (names.Intern(spelled.Span), at);
        Token = Name.Token != Token.Identifier && (Flags & TokenFlags.Escaped) != 0 ? Token.EscapedKeyword : Name.Token;
        CheckEncoding(start, at);
    }

    /// <summary>Bytes that are not UTF-8 are harmless in a comment, and an error in a token.</summary>
    private bool CheckEncoding(int start, int end)
    {
        if (source.IsValidUtf8 || Utf8.IsValid(_text.AsSpan(start, end - start)))
            return true;
        Utf8.ToUtf16(_text.AsSpan(start, end - start), new char[end - start], out int valid, out _, replaceInvalidSequences: false);
        Fail(
            start + valid,
            start + valid + 1,
            $"The byte 0x{_text[start + valid]:X2} is not valid UTF-8, so the file is in another encoding",
            "Save the file as UTF-8.",
            Catalogue.InvalidEncoding
        );
        return false;
    }

    /// <summary>Scans a token that is no plain identifier and gives -1, or skips white space or a comment and gives its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ScanOther(int c, int at)
    {
        byte next = _text[at + 1];
        switch (c)
        {
            case '\n' or '\r':
                Flags |= TokenFlags.NewlineBefore;
                return SkipIndentation(at + 1);
            case ' ' or '\t' or '\v' or '\f':
                return SkipIndentation(at + 1);
            case '(':
                return Take(Token.OpenParen, 1);
            case ')':
                return Take(Token.CloseParen, 1);
            case '[':
                return Take(Token.OpenBracket, 1);
            case ']':
                return Take(Token.CloseBracket, 1);
            case '{':
                return Take(Token.OpenBrace, 1);
            case '}':
                return Take(Token.CloseBrace, 1);
            case ';':
                return Take(Token.Semicolon, 1);
            case ',':
                return Take(Token.Comma, 1);
            case ':':
                return Take(Token.Colon, 1);
            case '~':
                return Take(Token.Tilde, 1);
            case '@':
                return Take(Token.At, 1);
            case '.' when !Characters.IsDigit(next):
                return next == '.' && _text[at + 2] == '.' ? Take(Token.Ellipsis, 3) : Take(Token.Dot, 1);
            case '=' when next != '=':
                return next == '>' ? Take(Token.Arrow, 2) : Take(Token.Equals, 1);
            case '/' when next == '/':
                return SkipLineComment(at);
            case '/' when next == '*':
                return SkipBlockComment(at);
            default:
                return ScanOperatorOrLiteral(c, next, at);
        }
    }

    private int ScanOperatorOrLiteral(int c, byte next, int at)
    {
        switch (c)
        {
            case '=':
                return TakeOrAssign(Token.EqualsEquals, Token.EqualsEqualsEquals, 2);
            case '!':
                return next == '=' ? TakeOrAssign(Token.BangEquals, Token.BangEqualsEquals, 2) : Take(Token.Bang, 1);
            case '+':
                return next == '+' ? Take(Token.PlusPlus, 2) : TakeOrAssign(Token.Plus, Token.PlusEquals, 1);
            case '-' when next == '-' && _text[at + 2] == '>' && allowsHtmlComments && (NewlineBefore || PreviousEnd == 0):
                return SkipLineComment(at);
            case '-':
                return next == '-' ? Take(Token.MinusMinus, 2) : TakeOrAssign(Token.Minus, Token.MinusEquals, 1);
            case '*':
                return next == '*' ? TakeOrAssign(Token.StarStar, Token.StarStarEquals, 2) : TakeOrAssign(Token.Star, Token.StarEquals, 1);
            case '/':
                return TakeOrAssign(Token.Slash, Token.SlashEquals, 1);
            case '%':
                return TakeOrAssign(Token.Percent, Token.PercentEquals, 1);
            case '^':
                return TakeOrAssign(Token.Caret, Token.CaretEquals, 1);
            case '&':
                return next == '&'
                    ? TakeOrAssign(Token.AmpersandAmpersand, Token.AmpersandAmpersandEquals, 2)
                    : TakeOrAssign(Token.Ampersand, Token.AmpersandEquals, 1);
            case '|':
                return next == '|' ? TakeOrAssign(Token.BarBar, Token.BarBarEquals, 2) : TakeOrAssign(Token.Bar, Token.BarEquals, 1);
            case '?' when next == '?':
                return TakeOrAssign(Token.QuestionQuestion, Token.QuestionQuestionEquals, 2);
            case '?':
                return next == '.' && !Characters.IsDigit(_text[at + 2]) ? Take(Token.QuestionDot, 2) : Take(Token.Question, 1);
            case '<' when next == '!' && allowsHtmlComments && _text.AsSpan(at).StartsWith("<!--"u8):
                return SkipLineComment(at);
            case '<':
                return next == '<' ? TakeOrAssign(Token.LessLess, Token.LessLessEquals, 2) : TakeOrAssign(Token.Less, Token.LessEquals, 1);
            case '>' when next != '>':
                return TakeOrAssign(Token.Greater, Token.GreaterEquals, 1);
            case '>' when _text[at + 2] != '>':
                return TakeOrAssign(Token.GreaterGreater, Token.GreaterGreaterEquals, 2);
            case '>':
                return TakeOrAssign(Token.GreaterGreaterGreater, Token.GreaterGreaterGreaterEquals, 3);
            case '"' or '\'':
                ScanString(at);
                return -1;
            case '`':
                ScanTemplate();
                return -1;
            case '.' or (>= '0' and <= '9'):
                ScanNumber(at);
                return -1;
            case '#' when next == '!' && at == 0:
                return SkipHashbang();
            case '#':
                ScanUnusualIdentifier(at + 1);
                if (Failure is null)
                    Token = Token.PrivateName;
                return -1;
            case 0 when at >= _length:
                return Take(Token.EndOfFile, 0);
        }
        c = Wtf8.Decode(_text.AsSpan(at), out int length);
        if (c is 0x2028 or 0x2029)
            Flags |= TokenFlags.NewlineBefore;
        if (c is 0x2028 or 0x2029 || Characters.IsNonAsciiSpace(c))
            return CheckEncoding(at, at + length) ? at + length : -1;
        ScanUnusualIdentifier(at);
        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Take(Token token, int length)
    {
        (Token, End) = (token, Start + length);
        return -1;
    }

    private int TakeOrAssign(Token plain, Token withEquals, int length) =>
        _text[Start + length] == '=' ? Take(withEquals, length + 1) : Take(plain, length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SkipIndentation(int at)
    {
        Vector128<byte> bytes = Vector128.Create(_text, at);
        Vector128<byte> isBlank =
            Vector128.Equals(bytes, Vector128.Create((byte)' ')) | Vector128.Equals(bytes, Vector128.Create((byte)'\t'));
        return at + BitOperations.TrailingZeroCount(~isBlank.ExtractMostSignificantBits());
    }

    /// <summary>The first of four bytes at or after an offset, or else the end of the text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Find(int at, char a, char b, char c, char d)
    {
        for (; at < _length; at += Vector128<byte>.Count)
        {
            Vector128<byte> bytes = Vector128.Create(_text, at);
            uint found = (
                Vector128.Equals(bytes, Vector128.Create((byte)a))
                | Vector128.Equals(bytes, Vector128.Create((byte)b))
                | Vector128.Equals(bytes, Vector128.Create((byte)c))
                | Vector128.Equals(bytes, Vector128.Create((byte)d))
            ).ExtractMostSignificantBits();
            if (found != 0)
                return at + BitOperations.TrailingZeroCount(found);
        }
        return _length;
    }
}
