using System.Text;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Compiling;

/// <summary>A word, a quoted string, or one character of anything else, with the number of brackets that are open around it.</summary>
internal readonly record struct RoughToken(int Start, int End, int Depth);

/// <summary>
/// Cuts JavaScript into tokens with no parser, as Node does to find exports. Whether a slash divides is guessed from what comes before it.
/// </summary>
internal sealed class RoughTokens(SourceText source)
{
    private readonly byte[] _text = source.Bytes;
    private readonly List<RoughToken> _tokens = [];

    /// <summary>For each open bracket the index of its token, or -1 for the <c>${</c> of a template.</summary>
    private readonly Stack<int> _open = [];
    private int _lastOpener;
    private int _at;

    public static bool IsWordPart(byte c) => c >= 0x80 || Characters.IsAsciiIdentifierPart((char)c);

    public List<RoughToken> Read()
    {
        if (source.Span.StartsWith("#!"u8))
            SkipPast("\n"u8);
        while (_at < source.Length)
        {
            int start = _at;
            byte c = _text[_at++];
            if (c <= ' ' || (c == 0xC2 && _text[_at] == 0xA0 && ++_at > 0))
                continue;
            if (c == '/' && _text[_at] is (byte)'/' or (byte)'*')
                SkipPast(_text[_at++] == '/' ? "\n"u8 : "*/"u8);
            else
                ReadToken(start, c);
        }
        return _tokens;
    }

    private void ReadToken(int start, byte c)
    {
        if (IsWordPart(c))
        {
            while (IsWordPart(_text[_at]))
                _at++;
        }
        else if (c is (byte)'"' or (byte)'\'' || (c == '/' && StartsRegExp()))
        {
            SkipQuoted(c);
        }
        else if (c == '`' || (c is (byte)')' or (byte)'}' && _open.TryPop(out _lastOpener) && _lastOpener < 0))
        {
            SkipTemplateText();
        }
        _tokens.Add(new RoughToken(start, Math.Min(_at, source.Length), _open.Count));
        if (c is (byte)'(' or (byte)'{')
            _open.Push(_tokens.Count - 1);
    }

    private void SkipPast(ReadOnlySpan<byte> end)
    {
        int found = source.Span[_at..].IndexOf(end);
        _at = found < 0 ? source.Length : _at + found + end.Length;
    }

    private void SkipQuoted(byte quote)
    {
        bool isInClass = false;
        while (_at < source.Length && _text[_at++] is var c && c != '\n' && (c != quote || isInClass))
        {
            if (c == '\\')
                _at += _text[_at] == '\r' ? 2 : 1;
            else if (quote == '/' && c is (byte)'[' or (byte)']')
                isInClass = c == '[';
        }
    }

    private void SkipTemplateText()
    {
        while (_at < source.Length && _text[_at++] is var c && c != '`')
        {
            if (c == '\\')
            {
                _at++;
            }
            else if (c == '$' && _text[_at] == '{')
            {
                _at++;
                _open.Push(-1);
                return;
            }
        }
    }

    private string TextOf(int index) => index < 0 ? ";" : Encoding.UTF8.GetString(source.Slice(_tokens[index].Start, _tokens[index].End));

    private bool StartsRegExp()
    {
        int last = _tokens.Count - 1;
        return TextOf(last) switch
        {
            ")" => TextOf(_lastOpener - 1) is "if" or "while" or "for" or "with",
            // The end of a block, and not of an object.
            "}" => TextOf(_lastOpener - 1) is ")" or ";" or "{" or "}" or ">" or "else" or "finally" or "catch",
            "]" or "." => false,
            // a++ / b
            ("+" or "-") and var sign => TextOf(last - 1) != sign,
            "return"
            or "typeof"
            or "case"
            or "in"
            or "of"
            or "instanceof"
            or "void"
            or "delete"
            or "new"
            or "throw"
            or "yield"
            or "await"
            or "do"
            or "else" => TextOf(last - 1) != ".",
            [.., '$', '{'] => true,
            [var only] => !IsWordPart((byte)Math.Min(only, '\x80')),
            _ => false,
        };
    }
}
