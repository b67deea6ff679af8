using Weft.Diagnostics;

namespace Weft.Syntax;

// https://tc39.es/ecma262/#sec-primary-expression
internal sealed partial class Parser
{
    private Expr ParsePrimary()
    {
        int start = Start;
        switch (Token)
        {
            case Token.Identifier:
                return ParseIdentifierOrArrow();
            case Token.This:
                if (!In(Context.OwnThis))
                    _features |= Features.ScriptVariables;
                Next();
                return _nodes.This(start);
            case Token.Null:
                Next();
                return new KeywordExpr(NodeKind.Null, start);
            case Token.True:
                Next();
                return new BooleanLiteral(start, true);
            case Token.False:
                Next();
                return new BooleanLiteral(start, false);
            case Token.String or Token.Number or Token.BigInt:
                return ParseLiteral();
            case Token.OpenParen:
                return ParseParenthesizedOrArrow(start, start == _assignmentStart, async: null);
            case Token.OpenBracket:
                return ParseArray();
            case Token.OpenBrace:
                return ParseObject();
            case Token.Function:
                return ParseFunctionExpression(start, FunctionFlags.None);
            case Token.Class or Token.At:
                return ParseClass(ParseDecorators(), isDeclaration: false, needsName: false);
            case Token.New:
                return ParseNew();
            case Token.TemplateEnd or Token.TemplatePart:
                return ParseTemplate(tag: null);
            case Token.Slash or Token.SlashEquals:
                return ParseRegExp();
            case Token.Super:
                return ParseSuper();
            case Token.Import:
                return ParseImportExpression();
            case Token.Less when IsTypeScript && _options.Jsx && StartsGenericArrowInJsx():
                return ParseAssertionOrGenericArrow();
            case Token.Less when _options.Jsx:
                return ParseJsx();
            case Token.Less when !IsTypeScript:
                Fail("Unexpected \"<\"", "In a package, JSX is only read in .jsx and .tsx files. Rename the file.");
                return Make.Undefined(start);
            default:
                return Unexpected();
        }
    }

    private Expr ParseLiteral()
    {
        Expr literal = Token switch
        {
            Token.String => _lexer.ReadString(),
            Token.Number => _nodes.Number(Start, _lexer.ReadNumber()),
            _ => new VerbatimLiteral(NodeKind.BigInt, Start, _lexer.Text.ToArray()),
        };
        if ((_lexer.Flags & TokenFlags.LegacyOctal) != 0 && In(Context.Strict))
        {
            Fail(
                literal is StringLiteral ? "Strict code cannot have an octal escape" : "Strict code cannot have a number that starts with 0"
            );
        }
        Next();
        return literal;
    }

    /// <summary>An IdentifierReference or a label.</summary>
    private Identifier ParseIdentifier()
    {
        var id = _nodes.Identifier(Start, _lexer.Name);
        if (Token != Token.Identifier)
            FailOnIdentifier();
        else if (_lexer.Name.IsRestricted || Names.IsLoaderVariable(_lexer.Name))
            CheckReference(id);
        Next();
        return id;
    }

    private void FailOnIdentifier()
    {
        if (_lexer.IsIdentifierName)
            Fail($"\"{_lexer.Name}\" is a reserved word");
        else
            _lexer.FailExpected("a name");
    }

    private void CheckReference(Identifier id)
    {
        Name name = id.Name;
        if (name == Names.Eval || Names.IsScriptVariable(name))
        {
            _features |= Features.ScriptVariables;
        }
        else if (name == Names.Define || name == Names.RequireJs)
        {
            _features |= Features.AmdNames;
        }
        else if (name == Names.Arguments)
        {
            if (!In(Context.OwnThis))
                _features |= Features.ScriptVariables;
            if (In(Context.NoArguments))
                Fail(id, "A class field or static block has no \"arguments\"");
        }
        else if (name == Names.Await)
        {
            _lastAwaitName = id.Position;
            if (
                _options.IsModule
                && !In(Context.Await)
                && In(Context.Function)
                && _lexer.Peek().Token is Token.Identifier or Token.OpenParen or Token.New or Token.This or Token.Import
            )
            {
                FailOnAwait(id.Position);
            }
            else if (_options.IsModule || In(Context.Await | Context.StaticBlock))
            {
                Fail(id, "\"await\" cannot be a name here");
            }
        }
        else if ((In(Context.Strict) || (name == Names.Yield && In(Context.Yield))) && !In(Context.Ambient))
        {
            Fail(id, $"\"{name}\" is a reserved word {(In(Context.Strict) ? "in strict code" : "in a generator")}");
        }
    }

    private Expr ParseIdentifierOrArrow()
    {
        bool mayBeArrow = Start == _assignmentStart,
            isAsync = _lexer.Is(Names.Async);
        Identifier id = ParseIdentifier();
        if (Token == Token.Arrow && mayBeArrow)
            return ParseArrow(id.Position, FunctionFlags.None, new(id));
        if (_lexer.NewlineBefore)
            return id;
        if (isAsync)
            return ParseAfterAsync(id, mayBeArrow);
        if (
            id.Name == Names.Await
            && Token is (>= Token.Number and <= Token.String) or Token.OpenBrace or >= Token.Identifier
            && !_lexer.Is(Names.Of)
        )
        {
            FailOnAwait(id.Position);
        }

        return id;
    }

    private Expr ParseAfterAsync(Identifier async, bool mayBeArrow)
    {
        if (Token == Token.Function)
            return ParseFunctionExpression(async.Position, FunctionFlags.Async);
        if (!mayBeArrow)
            return async;
        if (Token == Token.Identifier && _lexer.Peek().Token == Token.Arrow)
        {
            if (_lexer.Name == Names.Await)
                Fail("\"await\" cannot be a name here");
            return ParseArrow(async.Position, FunctionFlags.Async, new(ParseIdentifier()));
        }
        if (IsTypeScript && Token == Token.Less && !_types.TrySkipTypeParametersBeforeParenthesis())
            return async;
        return Token == Token.OpenParen ? ParseParenthesizedOrArrow(async.Position, mayBeArrow: true, async) : async;
    }

    private ArrayExpr ParseArray()
    {
        int start = Start,
            mark = _expressions.Count;
        NodeFlags flags = NodeFlags.None;
        Context outer = EnterBrackets();
        Next();
        while (Before(Token.CloseBracket))
        {
            Expr item = Token == Token.Comma ? new KeywordExpr(NodeKind.Hole, Start) : ParseElement(mayBePattern: true);
            _expressions.Add(item);
            if (!Eat(Token.Comma))
                break;
            if (item is SpreadExpr)
                flags = NodeFlags.CommaAfterSpread;
        }
        _context = outer;
        Expect(Token.CloseBracket);
        return new ArrayExpr(start, TakeExpressions(mark)) { Flags = flags };
    }

    private ObjectExpr ParseObject()
    {
        int start = Start,
            mark = _properties.Count;
        NodeFlags flags = NodeFlags.None;
        Context outer = EnterBrackets();
        Next();
        for (bool hasPrototype = false; Before(Token.CloseBrace); )
        {
            Property property = ParseProperty();
            if (property.PropertyKind == PropertyKind.Value && !property.Has(NodeFlags.Shorthand) && property.IsNamed(Names.Proto))
            {
                if (hasPrototype && _coverError < 0)
                    _coverError = property.Position;
                hasPrototype = true;
            }
            _properties.Add(property);
            if (!Eat(Token.Comma))
                break;
            if (property.PropertyKind == PropertyKind.Spread)
                flags = NodeFlags.CommaAfterSpread;
        }
        _context = outer;
        Expect(Token.CloseBrace);
        return new ObjectExpr(start, _properties.TakeFrom(mark)) { Flags = flags };
    }

    private Property ParseProperty()
    {
        int start = Start;
        if (Eat(Token.Ellipsis))
            return _nodes.Property(start, PropertyKind.Spread, null, ParseAssignment(mayBePattern: true));
        PropertyKind kind = ParseMethodPrefix(out FunctionFlags traits, inClass: false);
        bool isIdentifier = Token == Token.Identifier;
        var property = _nodes.Property(start, kind, null, null);
        ParseKey(property);
        if (kind != PropertyKind.Value || Token == Token.OpenParen || (IsTypeScript && Token == Token.Less))
        {
            if (kind == PropertyKind.Value)
                property.PropertyKind = PropertyKind.Method;
            property.Value = ParseMethod(property, traits, Context.None);
        }
        else if (Eat(Token.Colon))
        {
            property.Value = ParseAssignment(mayBePattern: true);
        }
        else
        {
            Identifier id = ToShorthand(property, isIdentifier);
            int position = Start;
            if (Token == Token.Equals && _coverError < 0)
                _coverError = position;
            property.Value = Eat(Token.Equals) ? _nodes.Assign(position, Operator.Assign, id, ParseAssignment()) : id;
        }
        return property;
    }

    private Identifier ToShorthand(Property property, bool isIdentifier)
    {
        if (!isIdentifier)
            _lexer.FailExpected("\":\"");
        var id = _nodes.Identifier(property.Position, (property.Key as PropertyName)?.Name ?? Names.Empty);
        if (id.Name.IsRestricted || Names.IsLoaderVariable(id.Name))
            CheckReference(id);
        property.Flags |= NodeFlags.Shorthand;
        return id;
    }

    /// <summary>Reads <c>async</c>, <c>*</c>, <c>get</c> or <c>set</c>, unless that word is itself the key.</summary>
    private PropertyKind ParseMethodPrefix(out FunctionFlags traits, bool inClass)
    {
        traits = EatModifier(Names.Async, allowsNewline: false) ? FunctionFlags.Async : FunctionFlags.None;
        if (Eat(Token.Star))
            traits |= FunctionFlags.Generator;
        if (traits != FunctionFlags.None)
            return PropertyKind.Method;
        if (_lexer.Name == Names.Get || _lexer.Name == Names.Set)
        {
            // A field named get may be followed by a generator on the next line.
            if (inClass && _lexer.Peek().Token == Token.Star)
                return PropertyKind.Value;
            if (EatModifier(Names.Get, allowsNewline: true))
                return PropertyKind.Getter;
            if (EatModifier(Names.Set, allowsNewline: true))
                return PropertyKind.Setter;
        }
        return PropertyKind.Value;
    }

    private bool EatModifier(Name word, bool allowsNewline)
    {
        if (!_lexer.Is(word))
            return false;
        Lexer.State next = _lexer.Peek();
        return next.Token is (>= Token.Number and <= Token.PrivateName) or Token.OpenBracket or Token.Star or >= Token.In
            && (allowsNewline || (next.Flags & TokenFlags.NewlineBefore) == 0)
            && Eat(Token.Identifier);
    }

    private void ParseKey(Property property)
    {
        if (Token is Token.String or Token.Number or Token.BigInt)
        {
            property.Key = ParseLiteral();
        }
        else if (Eat(Token.OpenBracket))
        {
            Context outer = EnterBrackets();
            (property.Key, property.Flags) = (ParseAssignment(), property.Flags | NodeFlags.Computed);
            _context = outer;
            Expect(Token.CloseBracket);
        }
        else
        {
            property.Key = new PropertyName(NodeKind.PropertyName, Start, _lexer.ExpectName());
        }
    }

    private TemplateExpr ParseTemplate(Expr? tag)
    {
        int start = Start,
            mark = _expressions.Count;
        List<StringLiteral> texts = [_lexer.ReadTemplateText(tag is not null)];
        while (Eat(Token.TemplatePart))
        {
            _expressions.Add(ParseInBrackets());
            if (Token != Token.CloseBrace)
            {
                _lexer.FailExpected("\"}\"");
                break;
            }
            _lexer.ScanTemplate();
            texts.Add(_lexer.ReadTemplateText(tag is not null));
        }
        Next();
        return new TemplateExpr(start, tag, [.. texts], TakeExpressions(mark));
    }

    private VerbatimLiteral ParseRegExp()
    {
        int flags = _lexer.ScanRegExp();
        var literal = new VerbatimLiteral(NodeKind.RegExp, Start, _lexer.Text.ToArray());
        if (
            Token != Token.EndOfFile
            && RegExpValidator.FindError(_source.Slice(Start + 1, flags - 1), _source.Slice(flags, _lexer.End)) is { } error
        )
        {
            Fail($"This regular expression is not valid: {error}");
        }
        Next();
        return literal;
    }

    private KeywordExpr ParseSuper()
    {
        int start = Start;
        Next();
        if (Token == Token.OpenParen && !In(Context.SuperCall))
            Fail(start, "super() can only stand in the constructor of a class that extends another");
        else if (Token is not (Token.OpenParen or Token.Dot or Token.OpenBracket))
            Fail(start, "super must be called, or have a property read");
        else if (!In(Context.SuperProperty))
            Fail(start, "super can only stand in a method");
        return new KeywordExpr(NodeKind.Super, start);
    }

    private Expr ParseImportExpression()
    {
        int start = Start;
        Next();
        bool hasDot = Eat(Token.Dot);
        if (hasDot && Eat(Names.Meta))
        {
            if (!_options.IsModule)
                _lexer.Fail(start, _lexer.PreviousEnd, "Only an ES module has import.meta", kind: Catalogue.ImportOutsideModule);
            _features |= Features.ImportMeta;
            return new KeywordExpr(NodeKind.ImportMeta, start);
        }
        bool isSource = hasDot && Eat(Names.Source);
        if (hasDot && !isSource && !Eat(Names.Defer))
            _lexer.FailExpected("\"meta\", \"defer\" or \"source\"");
        _features |= Features.DynamicImport;
        Expect(Token.OpenParen);
        Context outer = EnterBrackets();
        var call = new ModuleCall(start, ParseAssignment()) { IsDeferred = hasDot && !isSource, IsSource = isSource };
        if (Eat(Token.Comma) && Token != Token.CloseParen)
        {
            call.Options = ParseAssignment();
            Eat(Token.Comma);
        }
        _context = outer;
        Expect(Token.CloseParen);
        return call;
    }
}
