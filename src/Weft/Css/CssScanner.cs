using System.Text;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Css;

internal enum CssToken : byte
{
    End,
    Space,
    Comment,
    String,

    /// <summary>A whole <c>url(…)</c>, quoted or not.</summary>
    Url,

    /// <summary>A name, number, at-keyword or hash, with its escapes.</summary>
    Word,

    /// <summary>Any one other character.</summary>
    Delimiter,
}

/// <summary>Splits CSS as finely as bundling needs: https://www.w3.org/TR/css-syntax-3/#tokenization</summary>
internal sealed class CssScanner(SourceText source)
{
    private readonly byte[] _text = source.Bytes;

    public CssToken Token { get; private set; }

    public int Start { get; private set; }

    public int End { get; private set; }

    /// <summary>What is wrong at <see cref="Start"/>, once the token is <see cref="CssToken.End"/> too early.</summary>
    public string? Fault { get; private set; }

    /// <summary>The text of a string or a URL, with its escapes decoded.</summary>
    public string Value { get; private set; } = "";

    public ReadOnlySpan<byte> Text => source.Slice(Start, End);

    public bool Is(char delimiter) => Token == CssToken.Delimiter && _text[Start] == delimiter;

    public bool Is(ReadOnlySpan<byte> word) => Token == CssToken.Word && Ascii.EqualsIgnoreCase(Text, word);

    public CssToken Next()
    {
        if (Fault is not null)
            return Token;
        Start = End;
        byte c = _text[Start];
        Token =
            Start >= source.Length ? CssToken.End
            : IsSpace(c) ? Take(CssToken.Space, SkipSpace(Start))
            : c == '/' && _text[Start + 1] == '*' ? ScanComment()
            : c is (byte)'"' or (byte)'\'' ? ScanString(Start)
            : IsWordPart(c) || c is (byte)'@' or (byte)'#' ? ScanWord()
            : Take(CssToken.Delimiter, Start + 1);
        return Token;
    }

    public void Fail(string fault) => (Fault, Token) = (Fault ?? fault, CssToken.End);

    private static bool IsSpace(byte c) => c is (byte)' ' or (byte)'\t' or (byte)'\n' or (byte)'\r' or (byte)'\f';

    private static bool IsWordPart(byte c) => char.IsAsciiLetterOrDigit((char)c) || c is (byte)'-' or (byte)'_' or (byte)'\\' or >= 0x80;

    private CssToken Take(CssToken token, int end)
    {
        End = Math.Min(end, source.Length);
        return token;
    }

    private CssToken Unclosed(string what)
    {
        Fail($"This {what} is never closed");
        return CssToken.End;
    }

    private int SkipSpace(int at)
    {
        while (IsSpace(_text[at]))
            at++;
        return at;
    }

    private CssToken ScanComment() =>
        source.Span[(Start + 2)..].IndexOf("*/"u8) is >= 0 and var length
            ? Take(CssToken.Comment, Start + length + 4)
            : Unclosed("comment");

    private CssToken ScanString(int open)
    {
        var value = new ByteBuffer(32);
        int at = open + 1;
        while (_text[at] != _text[open])
        {
            if (at >= source.Length || _text[at] is (byte)'\n' or (byte)'\r' or (byte)'\f')
                return Unclosed("string");
            at = ReadCharacter(at, value);
        }
        Value = value.ToString();
        return Take(CssToken.String, at + 1);
    }

    private CssToken ScanWord()
    {
        int at = _text[Start] is (byte)'@' or (byte)'#' ? Start + 1 : Start;
        while (at < source.Length && IsWordPart(_text[at]))
            at = ReadCharacter(at, null);
        return _text[at] == '(' && Ascii.EqualsIgnoreCase(_text.AsSpan(Start..at), "url"u8) ? ScanUrl(at) : Take(CssToken.Word, at);
    }

    private CssToken ScanUrl(int open)
    {
        int at = SkipSpace(open + 1);
        if (_text[at] is (byte)'"' or (byte)'\'')
        {
            if (ScanString(at) == CssToken.End)
                return CssToken.End;
            // With modifiers after the string it is a function like any other.
            return _text[at = SkipSpace(End)] == ')' ? Take(CssToken.Url, at + 1) : Take(CssToken.Word, open);
        }
        var value = new ByteBuffer(32);
        while (_text[at] != ')')
        {
            if (at >= source.Length)
                return Unclosed("url(");
            at = ReadCharacter(at, value);
        }
        Value = value.ToString().TrimEnd();
        return Take(CssToken.Url, at + 1);
    }

    /// <summary>Reads a byte or an escape, and gives where it ends. One white space after a hexadecimal escape is part of it.</summary>
    private int ReadCharacter(int at, ByteBuffer? into)
    {
        bool isEscape = _text[at] == '\\';
        if (isEscape)
            at++;
        int first = at,
            code = 0;
        for (; isEscape && at < first + 6 && Characters.DigitValue(_text[at]) < 16; at++)
            code = (code * 16) + Characters.DigitValue(_text[at]);
        int lineBreak = _text[at] == '\r' && _text[at + 1] == '\n' ? 2 : 1;
        if (at > first)
        {
            into?.AppendCodePoint(code != 0 && Rune.IsValid(code) ? code : 0xFFFD);
            return IsSpace(_text[at]) ? at + lineBreak : at;
        }
        if (isEscape && _text[at] is (byte)'\n' or (byte)'\r' or (byte)'\f')
            return at + lineBreak;
        into?.Append(_text[at] == 0 ? "\uFFFD"u8 : _text.AsSpan(at, 1));
        return at + 1;
    }
}
