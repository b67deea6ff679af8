using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;

namespace Weft.Css;

/// <summary>
/// Cuts text into tokens and pairs their brackets: https://drafts.csswg.org/css-syntax/#consume-token. Whatever is open at the end is
/// closed, as a browser closes it, so that it cannot swallow the next file.
/// </summary>
internal sealed class Tokenizer(TokenList tokens, int start, int end)
{
    private static readonly SearchValues<byte> EndsOfString = SearchValues.Create("\"'\\\n\r\f"u8);

    private readonly byte[] _text = tokens.Bytes;
    private readonly Stack<int> _open = new();
    private int _at = start;
    private bool _isEscaped;

    /// <summary>What the last token lacks, because the text ends in it.</summary>
    private string? _missing;

    /// <summary>Gets the ranges of bytes that are comments, if it is set.</summary>
    public List<(int Start, int End)>? Comments { get; init; }

    /// <summary>The last thing that the end of the text left open.</summary>
    public (int Position, string What)? Unclosed { get; private set; }

    public bool HasBadTokens { get; private set; }

    /// <summary>How many brackets were open at once, and where.</summary>
    public (int Depth, int Position) Deepest { get; private set; }

    public static int EndOfNumber(byte[] text, int at)
    {
        if (text[at] is (byte)'+' or (byte)'-')
            at++;
        at = EndOfDigits(text, at);
        if (text[at] == '.' && IsDigit(text[at + 1]))
            at = EndOfDigits(text, at + 1);
        if ((text[at] | 0x20) == 'e' && (IsDigit(text[at + 1]) || (text[at + 1] is (byte)'+' or (byte)'-' && IsDigit(text[at + 2]))))
            at = EndOfDigits(text, at + 2);
        return at;
    }

    /// <summary>Gives the tokens, after which it has added one of <see cref="TokenKind.End"/>.</summary>
    public TokenRange Run()
    {
        int first = tokens.Count;
        while (true)
        {
            var token = new CssToken { Marks = SkipSpace() ? TokenMarks.SpaceBefore : TokenMarks.None };
            if (_at >= end)
                break;
            token.Position = token.Start = _at;
            token.Kind = Read(ref token.Link);
            token.End = _at;
            if (_isEscaped || _missing is not null)
                Mend(ref token);
            if (token.Kind >= TokenKind.Function)
                Pair(ref token);
            tokens.Add(token);
        }
        CloseAll();
        tokens.Add(
            new CssToken
            {
                Start = end,
                End = end,
                Position = end,
            }
        );
        return new TokenRange(first, tokens.Count - 1);
    }

    private static bool IsDigit(byte c) => (uint)(c - '0') <= 9;

    private static int EndOfDigits(byte[] text, int at)
    {
        while (IsDigit(text[at]))
            at++;
        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool SkipSpace()
    {
        byte[] text = _text;
        bool hasSpace = false;
        int at = _at;
        while (true)
        {
            if (CssEscapes.IsSpace(text[at]))
                (hasSpace, at) = (true, at + 1);
            else if (text[at] == '/' && text[at + 1] == '*')
                at = SkipComment(at);
            else
                break;
        }
        _at = at;
        return hasSpace;
    }

    private int SkipComment(int at)
    {
        int length = _text.AsSpan(at + 2, end - at - 2).IndexOf("*/"u8);
        if (length < 0)
        {
            Unclosed = (at, "comment");
            return end;
        }
        Comments?.Add((at, at + length + 4));
        return at + length + 4;
    }

    private TokenKind Read(ref int link)
    {
        byte c = _text[_at];
        if (CssEscapes.IsNameStart(c))
            return ReadWord();
        TokenKind single = c switch
        {
            (byte)':' => TokenKind.Colon,
            (byte)';' => TokenKind.Semicolon,
            (byte)',' => TokenKind.Comma,
            (byte)'(' => TokenKind.OpenParen,
            (byte)')' => TokenKind.CloseParen,
            (byte)'[' => TokenKind.OpenBracket,
            (byte)']' => TokenKind.CloseBracket,
            (byte)'{' => TokenKind.OpenBrace,
            (byte)'}' => TokenKind.CloseBrace,
            _ => TokenKind.End,
        };
        if (single != TokenKind.End)
            return Take(1, single);
        return (char)c switch
        {
            '"' or '\'' => ReadString(),
            (>= '0' and <= '9') or '+' or '-' or '.' when StartsNumber(_at) => ReadNumeric(ref link),
            '-' when _text[_at + 1] == '-' && _text[_at + 2] == '>' => Take(3, TokenKind.HtmlComment),
            '<' when _text.AsSpan(_at).StartsWith("<!--"u8) => Take(4, TokenKind.HtmlComment),
            '-' or '\\' when StartsName(_at) => ReadWord(),
            '#' when CssEscapes.IsNamePart(_text[_at + 1]) || StartsEscape(_at + 1) => ReadMarkedName(TokenKind.Hash),
            '@' when StartsName(_at + 1) => ReadMarkedName(TokenKind.AtKeyword),
            '\0' => ReadHole(ref link),
            _ => Take(1, TokenKind.Delim),
        };
    }

    private TokenKind Take(int length, TokenKind kind)
    {
        _at += length;
        return kind;
    }

    private bool StartsEscape(int at) => _text[at] == '\\' && !CssEscapes.IsNewline(_text[at + 1]);

    private bool StartsName(int at)
    {
        if (_text[at] == '-' && _text[++at] == '-')
            return true;
        return CssEscapes.IsNameStart(_text[at]) || StartsEscape(at);
    }

    private bool StartsNumber(int at)
    {
        if (_text[at] is (byte)'+' or (byte)'-')
            at++;
        return IsDigit(_text[at]) || (_text[at] == '.' && IsDigit(_text[at + 1]));
    }

    /// <summary>Only text that a pass wrote has one, since a source's zero bytes are replaced.</summary>
    private TokenKind ReadHole(ref int request)
    {
        request = TokenWriter.ReadHole(_text.AsSpan(_at), out int length);
        return Take(length, TokenKind.Hole);
    }

    private TokenKind ReadMarkedName(TokenKind kind)
    {
        _at++;
        SkipName();
        return kind;
    }

    private void SkipName()
    {
        byte[] text = _text;
        while (true)
        {
            int at = _at;
            while (CssEscapes.IsNamePart(text[at]))
                at++;
            _at = at;
            if (!StartsEscape(at))
                return;
            SkipEscape();
        }
    }

    private void SkipEscape()
    {
        _isEscaped = true;
        if (_at + 1 >= end)
            _missing = "fffd ";
        _at += CssEscapes.LengthOfEscape(_text.AsSpan(_at, end - _at));
    }

    private TokenKind ReadNumeric(ref int length)
    {
        length = EndOfNumber(_text, _at) - _at;
        _at += length;
        if (_text[_at] == '%')
            return Take(1, TokenKind.Percentage);
        if (!StartsName(_at))
            return TokenKind.Number;
        SkipName();
        return TokenKind.Dimension;
    }

    private TokenKind ReadWord()
    {
        int from = _at;
        SkipName();
        if (_text[_at] != '(')
            return TokenKind.Ident;
        ReadOnlySpan<byte> name = _text.AsSpan(from, _at++ - from);
        bool isUrl = _isEscaped ? Ascii.EqualsIgnoreCase(CssEscapes.Decode(name), "url") : Ascii.EqualsIgnoreCase(name, "url"u8);
        return isUrl ? ReadUrl() : TokenKind.Function;
    }

    private TokenKind ReadString()
    {
        byte quote = _text[_at++];
        while (true)
        {
            int plain = _text.AsSpan(_at, end - _at).IndexOfAny(EndsOfString);
            if (plain < 0 || (_at + plain + 1 == end && _text[end - 1] == '\\'))
            {
                // A last backslash stands for nothing, and so does one before a line break.
                (_missing, _at) = ((plain < 0 ? "" : "\n") + (char)quote, end);
                return TokenKind.String;
            }
            _at += plain;
            if (CssEscapes.IsNewline(_text[_at]))
                return TokenKind.BadString;
            if (_text[_at] == '\\')
                SkipEscape();
            else if (_text[_at++] == quote)
                return TokenKind.String;
        }
    }

    private TokenKind ReadUrl()
    {
        int inside = _at;
        SkipPlainSpace();
        if (_text[_at] is (byte)'"' or (byte)'\'')
        {
            if (ReadString() == TokenKind.String && CloseUrl())
                return TokenKind.Url;
            // It has modifiers, or a fault, which the parser sees as in any other function.
            (_at, _missing) = (inside, null);
            return TokenKind.Function;
        }
        while (_at < end && _text[_at] is > (byte)' ' and not ((byte)')' or (byte)'(' or (byte)'"' or (byte)'\'' or 0x7F))
        {
            if (StartsEscape(_at))
                SkipEscape();
            else if (_text[_at] == '\\')
                break;
            else
                _at++;
        }
        if (CloseUrl())
            return TokenKind.Url;
        while (_at < end && _text[_at] != ')')
        {
            if (StartsEscape(_at))
                SkipEscape();
            else
                _at++;
        }
        CloseUrl();
        return TokenKind.BadUrl;
    }

    private void SkipPlainSpace()
    {
        while (CssEscapes.IsSpace(_text[_at]))
            _at++;
    }

    private bool CloseUrl()
    {
        SkipPlainSpace();
        if (_at >= end)
            _missing += ")";
        else if (_text[_at] == ')')
            _at++;
        else
            return false;
        return true;
    }

    /// <summary>Completes a token that the end cut short, and spells <c>@i\mport</c> so that it is recognized.</summary>
    private void Mend(ref CssToken token)
    {
        if (_isEscaped)
            token.Marks |= TokenMarks.Escaped;
        if (_missing is not null)
        {
            Unclosed = (
                token.Position,
                token.Kind == TokenKind.String ? "string"
                : _missing[^1] == ')' ? "url("
                : "escape"
            );
            tokens.Respell(ref token, token.Kind, [.. tokens.TextOf(token), .. Encoding.UTF8.GetBytes(_missing)]);
        }
        else if (token.Kind is TokenKind.AtKeyword or TokenKind.Function)
        {
            ReadOnlySpan<byte> text = tokens.TextOf(token);
            bool isFunction = token.Kind == TokenKind.Function;
            string name = CssEscapes.Decode(isFunction ? text[..^1] : text[1..]);
            if (CssEscapes.AsName(name) == name)
                tokens.Respell(ref token, token.Kind, Encoding.UTF8.GetBytes(isFunction ? name + "(" : "@" + name));
        }
        (_isEscaped, _missing) = (false, null);
    }

    private void Pair(ref CssToken token)
    {
        if (token.Opens)
        {
            _open.Push(tokens.Count);
            if (_open.Count > Deepest.Depth)
                Deepest = (_open.Count, token.Position);
        }
        else if (token.Closes && _open.TryPeek(out int opener) && CloserOf(tokens.KindOf(opener)) == token.Kind)
        {
            tokens[_open.Pop()].Link = tokens.Count - opener;
        }
        else
        {
            token.Kind = token.Closes ? TokenKind.Stray : token.Kind;
            HasBadTokens = true;
        }
    }

    private static TokenKind CloserOf(TokenKind opener) =>
        opener switch
        {
            TokenKind.OpenBrace => TokenKind.CloseBrace,
            TokenKind.OpenBracket => TokenKind.CloseBracket,
            _ => TokenKind.CloseParen,
        };

    private void CloseAll()
    {
        while (_open.TryPop(out int opener))
        {
            Unclosed ??= (tokens[opener].Position, Encoding.UTF8.GetString(tokens.TextOf(opener)));
            TokenKind kind = CloserOf(tokens.KindOf(opener));
            var closer = new CssToken { Position = end };
            tokens.Respell(ref closer, kind, ")]}"u8.Slice(kind - TokenKind.CloseParen, 1));
            tokens[opener].Link = tokens.Count - opener;
            tokens.Add(closer);
        }
    }
}
