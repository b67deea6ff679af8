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
        var element = new JsxElement(start, ParseJsxTag(out string tag), [], []);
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
            int position = Start;
            ParseJsxTag(out string closing);
            if (closing != tag)
                Fail(position, $"Expected </{tag}> to close the element on line {_source.LineOf(start) + 1}, but found </{closing}>");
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

    private Expr? ParseJsxTag(out string text)
    {
        text = "";
        if (!_lexer.IsIdentifierName)
            return null;
        int start = Start;
        Name name = _lexer.ScanJsxName();
        text = name.ToString();
        Next();
        if (name != Names.This && (!name.IsIdentifierName || (Token != Token.Dot && char.IsAsciiLetterLower(text[0]))))
            return Make.String(name, start);
        Expr tag = name == Names.This ? Make.This(start) : new Identifier(start, name);
        for (; Eat(Token.Dot); _links++)
        {
            text += $".{_lexer.Name}";
            tag = new MemberExpr(Start, tag, _lexer.ExpectName());
        }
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
            if (_lexer.NextJsxText() is { Text.Length: > 0 } text)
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
