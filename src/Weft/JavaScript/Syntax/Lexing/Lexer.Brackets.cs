using System.Numerics;
using System.Runtime.Intrinsics;

namespace Weft.Syntax;

// Types can be most of a file, and most of those stand in brackets. Matching the brackets byte by byte spares scanning and interning the rest.
internal sealed partial class Lexer
{
    public const int DeepestSkipped = 24;

    /// <summary>
    /// At an opening bracket of a type, moves past its end. Gives false and stays if it meets a fault, or anything that takes tokens to
    /// understand: a template, an escape, a computed key, or the given word.
    /// </summary>
    public bool TrySkipBrackets(ReadOnlySpan<byte> unlessHolding)
    {
        if (!source.IsValidUtf8 || allowsHtmlComments)
            return false;
        byte[] text = _text;
        Span<byte> closers = stackalloc byte[DeepestSkipped];
        TokenFlags flags = Flags;
        for (int at = Start, depth = 0; at >= 0; )
        {
            at = FindBracketOrQuote(at);
            byte c = text[at++];
            switch (c)
            {
                case (byte)'[' when depth > 0 && closers[depth - 1] == '}' && MayBeComputedKey(at):
                    at = -1;
                    break;
                case (byte)'(' or (byte)'[' or (byte)'{' when depth < DeepestSkipped:
                    closers[depth++] = (byte)(c == '(' ? ')' : c + 2);
                    break;
                case (byte)')' or (byte)']' or (byte)'}' when c == closers[depth - 1]:
                    if (--depth > 0)
                        break;
                    if (!unlessHolding.IsEmpty && text.AsSpan(Start..at).IndexOf(unlessHolding) >= 0)
                        goto default;
                    End = at;
                    Next();
                    return true;
                case (byte)'"' or (byte)'\'':
                    at = Find(at, (char)c, '\\', '\n', '\r');
                    at = text[at] == c ? at + 1 : -1;
                    break;
                case (byte)'/':
                    at =
                        text[at] == '/' ? SkipLineComment(at - 1)
                        : text[at] == '*' ? SkipBlockComment(at - 1)
                        : -1;
                    break;
                default:
                    at = -1;
                    break;
            }
        }
        Flags = flags;
        return false;
    }

    /// <summary>After a <c>[</c> in an object type. No key is empty, as in <c>T[]</c>, or starts with a quote, as in <c>T["a"]</c>.</summary>
    private bool MayBeComputedKey(int at) => _text[at] is not ((byte)']' or (byte)'"' or (byte)'\'');

    /// <summary>It also stops at a slash, a backslash, the end of the text and whatever is not ASCII.</summary>
    private int FindBracketOrQuote(int at)
    {
        static Vector128<byte> Is(Vector128<byte> bytes, char ascii) => Vector128.Equals(bytes, Vector128.Create((byte)ascii));

        for (; ; at += Vector128<byte>.Count)
        {
            Vector128<byte> bytes = Vector128.Create(_text, at),
                lower = bytes | Vector128.Create((byte)0x20);
            Vector128<byte> brackets = Is(bytes | Vector128<byte>.One, ')') | Is(lower, '{') | Is(lower, '}'),
                quotes = Is(bytes, '"') | Is(bytes, '\'') | Is(bytes, '`'),
                others = Is(bytes, '/') | Is(bytes, '\\') | Is(bytes, '\0') | bytes;
            if ((brackets | quotes | others).ExtractMostSignificantBits() is not 0 and var found)
                return at + BitOperations.TrailingZeroCount(found);
        }
    }
}
