using System.Buffers.Text;
using Weft.Text;

namespace Weft.Css;

/// <summary>Writes tokens so that they are read back as the same: https://drafts.csswg.org/css-syntax/#serialization</summary>
internal static class TokenWriter
{
    /// <summary>A hole is the number of its request between two of these.</summary>
    public const byte HoleMark = 0;

    /// <summary>The space before the first token is left to the caller.</summary>
    public static void Write(TokenList tokens, TokenRange range, ByteBuffer text)
    {
        byte[] bytes = tokens.Bytes;
        for (int i = range.Start; i < range.End; i++)
        {
            ref CssToken token = ref tokens[i];
            if (i > range.Start)
                Separate(tokens, tokens[i - 1], token, text);
            if (token.Kind == TokenKind.Hole)
                WriteHole(token.Link, text);
            else if (token.End - token.Start == 1)
                text.Append((char)bytes[token.Start]);
            else
                text.Append(tokens.TextOf(token));
            // It is the line break that made these what they are.
            if (token.Kind == TokenKind.BadString || (token.Kind == TokenKind.Delim && bytes[token.Start] == '\\'))
                text.Append(token.IsEscaped && CssEscapes.EndsInDigitsOfEscape(tokens.TextOf(token)) ? " \n"u8 : "\n"u8);
        }
    }

    public static void WriteHole(int request, ByteBuffer text)
    {
        text.Append((char)HoleMark);
        Utf8Formatter.TryFormat(request, text.Reserve(11), out int written);
        text.Length += written;
        text.Append((char)HoleMark);
    }

    /// <summary>Gives the request of the hole at the start of a text.</summary>
    public static int ReadHole(ReadOnlySpan<byte> text, out int length)
    {
        _ = Utf8Parser.TryParse(text[1..], out int request, out int digits);
        length = digits + 2;
        return request;
    }

    private static void Separate(TokenList tokens, in CssToken previous, in CssToken next, ByteBuffer text)
    {
        if (!next.KeepsSpace && (previous.End == next.Start || !WouldJoin(tokens.Bytes, previous, next)))
            return;
        if (!next.FollowsSpace)
            text.Append("/**/"u8);
        else if (previous.IsEscaped && CssEscapes.EndsInDigitsOfEscape(tokens.TextOf(previous)))
            text.Append("  "u8);
        else
            text.Append(' ');
    }

    private static bool WouldJoin(byte[] bytes, in CssToken previous, in CssToken next)
    {
        byte first = next.Kind == TokenKind.Hole ? (byte)'u' : bytes[next.Start];
        bool continuesName = CssEscapes.IsNamePart(first) || first == '\\';
        return previous.Kind switch
        {
            TokenKind.Ident => continuesName || first == '(' || (first == '>' && bytes[previous.End - 1] == '-'),
            TokenKind.AtKeyword or TokenKind.Hash => continuesName,
            TokenKind.Dimension => continuesName || (first == '+' && (bytes[previous.End - 1] | 0x20) == 'e'),
            TokenKind.Number => continuesName || first == '%' || (first == '.' && next.IsNumeric),
            TokenKind.Delim => (char)bytes[previous.Start] switch
            {
                '#' or '@' => continuesName,
                '-' => continuesName || next.IsNumeric,
                '.' or '+' => next.IsNumeric,
                '/' => first == '*',
                '<' => first is (byte)'!' or (byte)'/' or (byte)'=',
                '>' or '~' or '|' or '^' or '$' or '*' => first == '=',
                _ => false,
            },
            _ => false,
        };
    }
}
