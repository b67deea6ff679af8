using Weft.Diagnostics;
using Weft.Text;

namespace Weft.Syntax;

/// <summary>Reads again the text of a type that the parser skipped, and gives its <see cref="TypeShape"/>.</summary>
internal sealed class TypeReader
{
    private readonly Lexer _lexer;
    private readonly TypeSkipper _skipper;
    private int _depth;

    public TypeReader(SourceText source, NameTable names, int position)
    {
        _lexer = new Lexer(source, names, allowsHtmlComments: false);
        _skipper = new TypeSkipper(_lexer, null);
        _lexer.Restore(_lexer.Save() with { End = position });
        _lexer.Next();
    }

    private Token Token => _lexer.Token;

    /// <summary>Reads from the colon. The type may be a predicate, as in <c>: x is T</c>.</summary>
    public TypeShape ReadAnnotation()
    {
        _lexer.Next();
        bool isPredicate =
            Token is Token.Identifier or Token.This
            && _lexer.Peek() is { Token: Token.Identifier or Token.This } next
            && (next.Flags & TokenFlags.NewlineBefore) == 0;
        if (isPredicate && _lexer.Peek().Name == Names.Is)
            return new TypeShape(TypeForm.Boolean);
        return isPredicate && _lexer.Is(Names.Asserts) ? new TypeShape(TypeForm.Void) : ReadType();
    }

    /// <summary>Reads type parameters, if there are any here, with their constraints.</summary>
    public List<(Name Name, TypeShape Constraint)> ReadParameters()
    {
        List<(Name, TypeShape)> parameters = [];
        if (!_lexer.Eat(Token.Less))
            return parameters;
        while (_lexer.IsIdentifierName)
        {
            Name name = _lexer.ExpectName();
            // What came before the name was const, in or out.
            while (Token is Token.Identifier or Token.In)
                name = _lexer.ExpectName();
            parameters.Add((name, _lexer.Eat(Token.Extends) ? ReadType() : TypeShape.Object));
            if (_lexer.Eat(Token.Equals))
                _skipper.SkipType();
            _lexer.Eat(Token.Comma);
        }
        _skipper.ExpectGreater();
        return parameters;
    }

    /// <summary>Reads what follows the parameters of an alias.</summary>
    public TypeShape ReadAliased() => _lexer.Eat(Token.Equals) ? ReadType() : TypeShape.Object;

    /// <summary>Reads what follows the parameters of an interface: what it extends, and then its own members as a type.</summary>
    public List<TypeShape> ReadInterface()
    {
        List<TypeShape> parts = _lexer.Eat(Token.Extends) ? ReadList() : [];
        parts.Add(ReadPrimary());
        return parts;
    }

    /// <summary>
    /// Reads a variable from its name on, and gives its type or its literal as a type: <c>a = "x"</c> and <c>a: "x"</c> read alike.
    /// </summary>
    public TypeShape ReadVariable()
    {
        _lexer.Next();
        return _lexer.Eat(Token.Colon) || _lexer.Eat(Token.Equals) ? ReadOperand() : TypeShape.Object;
    }

    /// <summary>
    /// Likewise gives the elements of an array or an object, as a union. It is null unless all are plain, as in <c>["a", "b"] as const</c>.
    /// </summary>
    public TypeShape? ReadElements()
    {
        _lexer.Next();
        if (!_lexer.Eat(Token.Colon) && !_lexer.Eat(Token.Equals))
            return null;
        _lexer.Eat(Names.Readonly);
        bool hasKeys = Token == Token.OpenBrace;
        if (!hasKeys && Token != Token.OpenBracket)
            return null;
        List<TypeShape> elements = [];
        for (_lexer.Next(); Token is not (Token.CloseBrace or Token.CloseBracket or Token.EndOfFile); )
        {
            if (hasKeys)
            {
                if (_lexer.Peek().Token != Token.Colon)
                    _lexer.Eat(Names.Readonly);
                _lexer.Next();
                _lexer.Expect(Token.Colon);
            }
            elements.Add(ReadType());
            if (!_lexer.Eat(Token.Comma))
                _lexer.Eat(Token.Semicolon);
        }
        return _lexer.Failure is null ? new TypeShape(TypeForm.Union, [.. elements]) : null;
    }

    private List<TypeShape> ReadList()
    {
        List<TypeShape> types = [];
        do types.Add(ReadType());
        while (_lexer.Eat(Token.Comma) && !_skipper.AtGreater);
        return types;
    }

    private TypeShape ReadType()
    {
        if (++_depth > Limits.Nesting)
            _lexer.FailOnNesting();
        TypeShape type = ReadJoined(Token.Bar);
        if (!_lexer.NewlineBefore && _lexer.Eat(Token.Extends))
        {
            _skipper.SkipType(allowsConditional: false);
            _lexer.Expect(Token.Question);
            TypeShape then = ReadType();
            _lexer.Expect(Token.Colon);
            type = new TypeShape(TypeForm.Conditional, then, _lexer.Failure is null ? ReadType() : TypeShape.Object);
        }
        _depth--;
        return type;
    }

    private TypeShape ReadJoined(Token joiner)
    {
        List<TypeShape> parts = [];
        _lexer.Eat(joiner);
        do parts.Add(joiner == Token.Bar ? ReadJoined(Token.Ampersand) : ReadOperand());
        while (_lexer.Eat(joiner));
        return parts is [var only] ? only : new TypeShape(joiner == Token.Bar ? TypeForm.Union : TypeForm.Intersection, [.. parts]);
    }

    private TypeShape ReadOperand()
    {
        // tsc writes Function for new () => T, but Object for an alias of it, so its part says that.
        if (Token == Token.New || _lexer.Is(Names.Abstract))
            return Skip(TypeForm.Function) with { Parts = [TypeShape.Object] };
        if (Token == Token.Less || (Token == Token.OpenParen && _skipper.StartsParameters()))
            return Skip(TypeForm.Function);
        if (_lexer.Is(Names.Keyof) || _lexer.Is(Names.Unique) || _lexer.Is(Names.Infer))
            return Skip(_lexer.Is(Names.Keyof) ? TypeForm.Keyof : TypeForm.Object);
        _lexer.Eat(Names.Readonly);
        TypeShape type = ReadPrimary();
        while (!_lexer.NewlineBefore && _lexer.Eat(Token.OpenBracket))
        {
            type = Token == Token.CloseBracket ? new TypeShape(TypeForm.Array, type) : new TypeShape(TypeForm.Indexed, type, ReadType());
            _lexer.Expect(Token.CloseBracket);
        }
        return type;
    }

    private TypeShape Skip(TypeForm form)
    {
        _skipper.SkipOperand(allowsConditional: true);
        return new TypeShape(form);
    }

    private TypeShape ReadPrimary()
    {
        if (_lexer.Eat(Token.OpenParen))
        {
            TypeShape inner = ReadType();
            _lexer.Expect(Token.CloseParen);
            return inner;
        }
        // An object type is written Object even if it can be called, so only its part says that.
        if (Token == Token.OpenBrace)
            return ReadIsCallable() ? new TypeShape(TypeForm.Object, new TypeShape(TypeForm.Function)) : TypeShape.Object;
        Lexer.State next = Token is Token.Identifier or Token.Typeof or Token.Minus ? _lexer.Peek() : default;
        TypeForm form = Token switch
        {
            Token.String or Token.TemplateEnd or Token.TemplatePart => TypeForm.String,
            Token.BigInt or Token.Minus when Token == Token.BigInt || next.Token == Token.BigInt => TypeForm.BigInt,
            Token.Number or Token.Minus => TypeForm.Number,
            Token.True or Token.False => TypeForm.Boolean,
            Token.Null => TypeForm.Nullish,
            Token.Void => TypeForm.Void,
            Token.OpenBracket => TypeForm.Array,
            Token.Typeof when next.Token == Token.Identifier => TypeForm.Query,
            Token.Identifier => next.Token == Token.Dot ? TypeForm.Reference : FormOfWord(_lexer.Name),
            _ => TypeForm.Object,
        };
        if (form is TypeForm.Reference or TypeForm.Query)
            return ReadNamed(form);
        _skipper.SkipPrimary();
        return new TypeShape(form);
    }

    private static TypeForm FormOfWord(Name word) =>
        word.ToString() switch
        {
            "boolean" => TypeForm.Boolean,
            "number" => TypeForm.Number,
            "bigint" => TypeForm.BigInt,
            "string" => TypeForm.String,
            "symbol" => TypeForm.Symbol,
            "object" => TypeForm.Object,
            "undefined" => TypeForm.Nullish,
            "never" => TypeForm.Never,
            "any" => TypeForm.Any,
            "unknown" => TypeForm.Unknown,
            _ => TypeForm.Reference,
        };

    private TypeShape ReadNamed(TypeForm form)
    {
        _lexer.Eat(Token.Typeof);
        int position = _lexer.Start;
        List<Name> path = [];
        do path.Add(_lexer.ExpectName());
        while (_lexer.Eat(Token.Dot));
        List<TypeShape> arguments = [];
        if (Token is Token.Less or Token.LessLess && !_lexer.NewlineBefore)
        {
            _lexer.NextAfterFirstCharacter();
            arguments = ReadList();
            _skipper.ExpectGreater();
        }
        return new TypeShape(form, [.. arguments]) { Path = [.. path], Position = position };
    }

    /// <summary>Moves past an object type, and tells whether a member starts with a parameter list: <c>{ (error?: any): void }</c>.</summary>
    private bool ReadIsCallable()
    {
        bool isCallable = false;
        Token before = Token;
        for (_lexer.Next(); Token is not (Token.CloseBrace or Token.EndOfFile); )
        {
            isCallable |= Token is Token.OpenParen or Token.Less && _skipper.StartsMember(before);
            before = Token;
            if (Token is Token.OpenParen or Token.OpenBracket or Token.OpenBrace or Token.TemplatePart)
                _skipper.SkipBrackets();
            else if (Token == Token.Less)
                _skipper.SkipTypeParameters();
            else if (_lexer.Eat(Token.Colon))
                _skipper.SkipReturnType();
            else
                _lexer.Next();
            // A whole type or list has gone by, after which a new line starts a member.
            before = before is Token.Semicolon or Token.Comma ? before : Token.Identifier;
        }
        _lexer.Expect(Token.CloseBrace);
        return isCallable;
    }
}
