namespace Weft.Syntax;

// https://facebook.github.io/jsx/
internal sealed partial class Parser
{
    private JsxElement ParseJsx()
    {
        int start = Start;
        _features |= Features.Jsx;
        Context outer = EnterBrackets();
        _lexer.NextAfterFirstCharacter();
        JsxElement element = ParseJsxElement(start);
        _context = outer;
        _lexer.NextAfterFirstCharacter();
        return element;
    }

    /// <summary>
    /// Reads from after the first <c>&lt;</c>, and stops on the last <c>&gt;</c>: only the caller knows whether text follows.
    /// </summary>
    private JsxElement ParseJsxElement(int start)
    {
        Descend();
        int tagStart = Start;
        var element = new JsxElement(start, ParseJsxTag(), [], []);
        int tagEnd = element.Tag is null ? tagStart : _lexer.PreviousEnd;
        if (element.Tag is not null)
        {
            if (IsTypeScript && Token == Token.Less)
                _types.SkipTypeArguments();
            int mark = _properties.Count;
            while (Token == Token.OpenBrace || _lexer.IsIdentifierName)
                _properties.Add(ParseJsxAttribute());
            element.Attributes = _properties.TakeFrom(mark);
        }
        if (element.Tag is null || !Eat(Token.Slash))
        {
            RequireJsxGreater();
            element.Children = ParseJsxChildren();
            ParseClosingTag(element, _source.Slice(tagStart, tagEnd));
        }
        RequireJsxGreater();
        _depth--;
        return element;
    }

    // The lexer may have joined it with what follows, as in <b>=</b>.
    private void RequireJsxGreater()
    {
        if (Token == Token.EndOfFile || _source.Bytes[Start] != '>')
            _lexer.FailExpected("\">\"");
    }

    private void ParseClosingTag(JsxElement element, ReadOnlySpan<byte> opening)
    {
        int position = Start;
        // Nearly always it is written just as the opening one is, and needs no node.
        if (_lexer.IsIdentifierName && _lexer.Text.SequenceEqual(opening) && _source.Bytes[_lexer.End] == '>')
        {
            Next();
            return;
        }
        (string wanted, string found) = (SpellJsxTag(element.Tag), SpellJsxTag(ParseJsxTag()));
        if (found != wanted)
            Fail(
                position,
                $"Expected </{wanted}> to close the element on line {_source.LineOf(element.Position) + 1}, but found </{found}>"
            );
    }

    private static string SpellJsxTag(Expr? tag)
    {
        List<string> names = [];
        for (; tag is MemberExpr member; tag = member.Target)
            names.Add(member.Name.ToString());
        names.Add(
            tag is Identifier id ? id.Name.ToString()
            : tag is KeywordExpr ? "this"
            : tag?.ToString() ?? ""
        );
        return string.Join('.', Enumerable.Reverse(names));
    }

    private Expr? ParseJsxTag()
    {
        if (!_lexer.IsIdentifierName)
            return null;
        int start = Start;
        Name name = _lexer.ScanJsxName();
        Next();
        if (name != Names.This && (!name.IsIdentifierName || (Token != Token.Dot && char.IsAsciiLetterLower((char)name.Bytes[0]))))
            return Make.String(name, start);
        Expr tag = name == Names.This ? Make.This(start) : new Identifier(start, name);
        for (; Eat(Token.Dot); _links++)
            tag = new MemberExpr(Start, tag, _lexer.ExpectName());
        return tag;
    }

    private Property ParseJsxAttribute()
    {
        int start = Start;
        if (Eat(Token.OpenBrace))
        {
            Expect(Token.Ellipsis);
            var spread = new Property(start, PropertyKind.Spread, null, ParseAssignment());
            Expect(Token.CloseBrace);
            return spread;
        }
        var attribute = new Property(start, PropertyKind.Value, Make.Key(_lexer.ScanJsxName(), start), null);
        Next();
        if (Token != Token.Equals)
            return attribute;
        attribute.Value = _lexer.NextJsxAttributeValue();
        if (attribute.Value is not null)
            return attribute;
        if (Token == Token.Less)
        {
            attribute.Value = ParseJsx();
            return attribute;
        }
        Expect(Token.OpenBrace);
        attribute.Value = ParseExpression();
        Expect(Token.CloseBrace);
        return attribute;
    }

    /// <summary>Reads the children, and the <c>&lt;/</c> after them.</summary>
    private Expr[] ParseJsxChildren()
    {
        int mark = _expressions.Count;
        while (Token != Token.EndOfFile)
        {
            if (_lexer.NextJsxText() is { } text)
                _expressions.Add(text);
            int start = Start;
            if (Eat(Token.OpenBrace))
            {
                if (Token != Token.CloseBrace)
                    _expressions.Add(Token == Token.Ellipsis ? ParseElement(mayBePattern: false) : ParseExpression());
                if (Token != Token.CloseBrace)
                    _lexer.FailExpected("\"}\"");
                continue;
            }
            Next();
            if (Eat(Token.Slash))
                break;
            _expressions.Add(ParseJsxElement(start));
        }
        return _expressions.TakeFrom(mark);
    }
}
