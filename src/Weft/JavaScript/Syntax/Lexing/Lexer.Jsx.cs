using Weft.Text;

namespace Weft.Syntax;

internal sealed partial class Lexer
{
    /// <summary>Extends the identifier token over hyphens and a colon, as in <c>data-id</c> and <c>xlink:href</c>.</summary>
    public Name ScanJsxName()
    {
        int at = End;
        while (Wtf8.Decode(_text.AsSpan(at), out int length) is var c && (c is '-' or ':' || Characters.IsIdentifierPart(c)))
            at += length;
        if (at == End)
            return Name;
        End = at;
        CheckEncoding(Start, End);
        return names.Intern(Text);
    }

    /// <summary>
    /// Moves past the equals sign of an attribute. A quoted value comes back as it is written: it has no escapes, and may span lines.
    /// </summary>
    public VerbatimLiteral? NextJsxAttributeValue()
    {
        int at = End = Start + 1;
        while (_text[at] is (byte)' ' or (byte)'\t' or (byte)'\n' or (byte)'\r')
            at++;
        VerbatimLiteral? value = null;
        if (_text[at] is (byte)'"' or (byte)'\'')
        {
            char quote = (char)_text[at];
            int end = Find(at + 1, quote, quote, quote, quote);
            if (end >= _length)
                Fail(at, at + 1, "This string is never closed");
            else if (CheckEncoding(at, end))
                (value, End) = (new VerbatimLiteral(NodeKind.JsxText, at, _text[at..(end + 1)]), end + 1);
        }
        Next();
        return value;
    }

    /// <summary>Reads any text after this one-character token, and stops at the brace or tag that follows it.</summary>
    public VerbatimLiteral? NextJsxText()
    {
        int start = Start + 1,
            end = Find(start, '{', '<', '}', '>');
        VerbatimLiteral? text = end > start ? new VerbatimLiteral(NodeKind.JsxText, start, _text[start..end]) : null;
        if (Failure is not null || !CheckEncoding(start, Math.Max(start, end)))
            return text;
        (Start, End, Flags) = (end, end + 1, TokenFlags.None);
        Token = _text[end] == '{' ? Token.OpenBrace : Token.Less;
        if (end >= _length)
            Fail(end, end, "The file ends inside a JSX element");
        else if (_text[end] is (byte)'}' or (byte)'>')
            Fail(end, end + 1, $"JSX text cannot hold \"{(char)_text[end]}\"", $"Write {{\"{(char)_text[end]}\"}}.");
        return text;
    }
}
