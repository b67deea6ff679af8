using Weft.Diagnostics;

namespace Weft.Syntax;

/// <summary>
/// Moves the lexer past TypeScript types and builds nothing. Object types and parameter lists are skipped by matching brackets:
/// they hold no regular expression or JSX, and their faults are for a type checker to find.
/// </summary>
internal sealed class TypeSkipper(Lexer lexer, List<TypeReference>? references)
{
    /// <summary>Places where type arguments failed. Without it <c>a &lt; b &lt; c &lt; …</c> would be quadratic.</summary>
    private HashSet<int>? _notTypeArguments;
    private int _depth;

    public List<TypeReference>? References => references;

    /// <summary>The variables that computed keys name. tsc counts these as uses of a value.</summary>
    public List<Name>? Keys { get; private set; }

    private Token Token => lexer.Token;

    public void SkipType() => SkipType(allowsConditional: true);

    public void SkipTypeList()
    {
        do SkipType();
        while (lexer.Eat(Token.Comma));
    }

    /// <summary>A type, or a predicate such as <c>asserts x is T</c>.</summary>
    public void SkipReturnType() => SkipReturnType(allowsConditional: true);

    public void SkipBraces()
    {
        if (Token == Token.OpenBrace)
            SkipBrackets();
        else
            lexer.Expect(Token.OpenBrace);
    }

    public void SkipTypeArguments()
    {
        SkipOpenTypeArguments();
        ExpectGreater();
    }

    /// <summary>On false, the caller must restore the lexer. In an expression <c>&gt;=</c> and <c>&gt;&gt;</c> close nothing.</summary>
    public bool TrySkipTypeArgumentsInExpression()
    {
        if (_notTypeArguments?.Contains(lexer.Start) == true)
            return false;
        SkipOpenTypeArguments();
        return lexer.Eat(Token.Greater) && lexer.Failure is null;
    }

    /// <summary>Stops on the closing <c>&gt;</c>, since what follows it in a JSX tag is scanned another way.</summary>
    public void SkipOpenTypeArguments()
    {
        int start = lexer.Start;
        lexer.NextAfterFirstCharacter();
        do SkipType();
        while (lexer.Eat(Token.Comma) && !AtGreater);
        if (!AtGreater && _depth > 0)
            (_notTypeArguments ??= []).Add(start);
    }

    public void SkipTypeParameters()
    {
        lexer.Expect(Token.Less);
        do
        {
            while (
                (Token is Token.Const or Token.In || lexer.Is(Names.Out))
                && lexer.Peek().Token is Token.Identifier or Token.Const or Token.In
            )
            {
                lexer.Next();
            }

            lexer.Expect(Token.Identifier);
            if (lexer.Eat(Token.Extends))
                SkipType();
            if (lexer.Eat(Token.Equals))
                SkipType();
        } while (lexer.Eat(Token.Comma) && !AtGreater);
        ExpectGreater();
    }

    public bool TrySkipTypeParametersBeforeParenthesis()
    {
        Lexer.State here = lexer.Save();
        SkipTypeParameters();
        if (Token == Token.OpenParen)
            return true;
        lexer.Restore(here);
        return false;
    }

    /// <summary>A class member such as <c>[key: string]: T</c>.</summary>
    public bool TrySkipIndexSignature()
    {
        if (Token != Token.OpenBracket)
            return false;
        Lexer.State here = lexer.Save();
        lexer.Next();
        bool isSignature = lexer.Eat(Token.Identifier) && Token == Token.Colon;
        lexer.Restore(here);
        if (!isSignature)
            return false;
        SkipBrackets();
        if (lexer.Eat(Token.Colon))
            SkipType();
        return true;
    }

    public bool AtGreater =>
        Token
            is Token.Greater
                or Token.GreaterGreater
                or Token.GreaterGreaterGreater
                or Token.GreaterEquals
                or Token.GreaterGreaterEquals
                or Token.GreaterGreaterGreaterEquals;

    public void ExpectGreater()
    {
        if (AtGreater)
            lexer.NextAfterFirstCharacter();
        else
            lexer.Expect(Token.Greater);
    }

    private void SkipReturnType(bool allowsConditional)
    {
        if (
            Token is Token.Identifier or Token.This
            && lexer.Peek() is { Token: Token.Identifier or Token.This } next
            && (next.Flags & TokenFlags.NewlineBefore) == 0
        )
        {
            bool asserts = next.Name != Names.Is && lexer.Eat(Names.Asserts);
            if (asserts || next.Name == Names.Is)
            {
                lexer.Next();
                if (lexer.NewlineBefore || !lexer.Eat(Names.Is))
                    return;
            }
        }
        // A return type may be conditional even in an extends clause, but in `T extends () => infer R extends U ? a : b` it is not.
        SkipType(allowsConditional || !lexer.Is(Names.Infer));
    }

    public void SkipType(bool allowsConditional)
    {
        if (++_depth > Limits.Nesting)
            lexer.FailOnNesting();
        if (Token is Token.Bar or Token.Ampersand)
            lexer.Next();
        do SkipOperand(allowsConditional);
        while (lexer.Eat(Token.Bar) || lexer.Eat(Token.Ampersand));
        if (allowsConditional && !lexer.NewlineBefore && lexer.Eat(Token.Extends))
        {
            SkipType(allowsConditional: false);
            lexer.Expect(Token.Question);
            SkipType();
            lexer.Expect(Token.Colon);
            SkipType();
        }
        _depth--;
    }

    public void SkipOperand(bool allowsConditional)
    {
        while (
            (lexer.Is(Names.Keyof) || lexer.Is(Names.Readonly) || lexer.Is(Names.Unique) || lexer.Is(Names.Abstract))
            && StartsOperand(lexer.Peek().Token)
        )
        {
            lexer.Next();
        }

        if (lexer.Is(Names.Infer) && lexer.Peek().Token == Token.Identifier)
        {
            SkipInfer(allowsConditional);
            return;
        }
        if (lexer.Eat(Token.New) || Token == Token.Less || (Token == Token.OpenParen && StartsParameters()))
        {
            if (Token == Token.Less)
                SkipTypeParameters();
            if (Token == Token.OpenParen)
                SkipBrackets();
            else
                lexer.Expect(Token.OpenParen);
            lexer.Expect(Token.Arrow);
            SkipReturnType(allowsConditional);
            return;
        }
        SkipPrimary();
        while (!lexer.NewlineBefore && lexer.Eat(Token.OpenBracket))
        {
            if (Token != Token.CloseBracket)
                SkipType();
            lexer.Expect(Token.CloseBracket);
        }
    }

    private static bool StartsOperand(Token token) =>
        token
            is (>= Token.Number and <= Token.OpenParen)
                or Token.OpenBracket
                or Token.OpenBrace
                or (>= Token.Identifier and not Token.Extends);

    /// <summary>In <c>infer U extends V ? … : …</c> the <c>extends</c> belongs to the conditional, where one may stand.</summary>
    private void SkipInfer(bool allowsConditional)
    {
        lexer.Next();
        lexer.Next();
        Lexer.State here = lexer.Save();
        if (!lexer.Eat(Token.Extends))
            return;
        SkipType(allowsConditional: false);
        if (allowsConditional && Token == Token.Question)
            lexer.Restore(here);
    }

    public bool StartsParameters()
    {
        Lexer.State here = lexer.Save();
        lexer.Next();
        bool isParameters = Token is Token.CloseParen or Token.Ellipsis;
        if (Token is Token.Identifier or Token.This or Token.OpenBrace or Token.OpenBracket)
        {
            if (lexer.IsIdentifierName)
                lexer.Next();
            else
                SkipBrackets();
            isParameters =
                Token is Token.Colon or Token.Comma or Token.Question or Token.Equals
                || (lexer.Eat(Token.CloseParen) && Token == Token.Arrow);
        }
        lexer.Restore(here);
        return isParameters;
    }

    public void SkipPrimary()
    {
        switch (Token)
        {
            case Token.String
            or Token.Number
            or Token.BigInt
            or Token.True
            or Token.False
            or Token.Null
            or Token.Void
            or Token.This
            or Token.Const
            or Token.TemplateEnd:
                lexer.Next();
                break;
            case Token.Minus:
                lexer.Next();
                if (!lexer.Eat(Token.BigInt) && !lexer.Eat(Token.Number))
                    lexer.FailExpected("a number");
                break;
            case Token.OpenBrace or Token.TemplatePart:
                SkipBrackets();
                break;
            case Token.OpenBracket:
                SkipTuple();
                break;
            case Token.OpenParen:
                lexer.Next();
                SkipType();
                lexer.Expect(Token.CloseParen);
                break;
            case Token.Typeof or Token.Import or Token.Identifier:
                lexer.Eat(Token.Typeof);
                if (Token == Token.Import)
                    SkipImport();
                else
                    lexer.ExpectName();
                while (lexer.Eat(Token.Dot))
                {
                    if (!lexer.Eat(Token.PrivateName))
                        lexer.ExpectName();
                }
                if (Token is Token.Less or Token.LessLess && !lexer.NewlineBefore)
                    SkipTypeArguments();
                break;
            default:
                lexer.FailExpected("a type");
                break;
        }
    }

    private void SkipTuple()
    {
        lexer.Next();
        while (Token is not (Token.CloseBracket or Token.EndOfFile))
        {
            lexer.Eat(Token.Ellipsis);
            Lexer.State here = lexer.Save();
            if (lexer.IsIdentifierName)
            {
                lexer.Next();
                lexer.Eat(Token.Question);
                if (!lexer.Eat(Token.Colon))
                    lexer.Restore(here);
            }
            SkipType();
            lexer.Eat(Token.Question);
            if (!lexer.Eat(Token.Comma))
                break;
        }
        lexer.Expect(Token.CloseBracket);
    }

    /// <summary>Skips <c>import("x")</c>, and records it with the name that follows.</summary>
    private void SkipImport()
    {
        lexer.Next();
        if (Token != Token.OpenParen)
            return;
        ModuleSpecifier? from = null;
        if (references is not null && lexer.Peek() is { Token: Token.String } specifier)
        {
            Lexer.State open = lexer.Save();
            lexer.Next();
            from = new ModuleSpecifier(lexer.ReadString().ToString(), specifier.Start, specifier.End, []);
            lexer.Restore(open);
        }
        SkipBrackets();
        if (from is null)
            return;
        Lexer.State member = Token == Token.Dot ? lexer.Peek() : default;
        references!.Add(
            new TypeReference(from, member.Token >= Token.In ? member.Name : null, member.Token >= Token.In ? member.Start : from.Start)
        );
    }

    public bool StartsMember(Token before) =>
        before is Token.Semicolon or Token.Comma or Token.OpenBrace
        || (
            lexer.NewlineBefore
            && before is not (Token.Question or Token.Colon or Token.Extends or Token.Arrow or Token.Bar or Token.Ampersand)
        );

    private void NoteKey()
    {
        Lexer.State here = lexer.Save();
        lexer.Next();
        Name name = lexer.Name;
        bool isPath = lexer.Eat(Token.Identifier);
        while (isPath && lexer.Eat(Token.Dot))
            isPath = lexer.Eat(Token.Identifier);
        if (isPath && lexer.Eat(Token.CloseBracket) && Token is Token.Colon or Token.Question or Token.OpenParen or Token.Less)
            (Keys ??= []).Add(name);
        lexer.Restore(here);
    }

    /// <summary>Skips from an opening bracket, or the start of a template, past its end.</summary>
    public void SkipBrackets()
    {
        if (TrySkipBracketsAtOnce())
            return;
        if (++_depth > Limits.Nesting)
            lexer.FailOnNesting();
        Token open = Token,
            close = open switch
            {
                Token.OpenParen => Token.CloseParen,
                Token.OpenBracket => Token.CloseBracket,
                _ => Token.CloseBrace,
            };
        do
        {
            lexer.Next();
            for (Token before = open; Token is not (Token.CloseParen or Token.CloseBracket or Token.CloseBrace or Token.EndOfFile); )
            {
                if (Token == Token.OpenBracket && open == Token.OpenBrace && StartsMember(before))
                    NoteKey();
                before =
                    Token == Token.Identifier && lexer.Name == Names.Readonly && StartsMember(before) ? Token.Semicolon
                    : Token == Token.OpenBrace ? Token.CloseBrace
                    : Token;
                if (Token is Token.OpenParen or Token.OpenBracket or Token.OpenBrace or Token.TemplatePart)
                    SkipBrackets();
                else if (Token == Token.Import)
                    SkipImport();
                else
                    lexer.Next();
            }
            if (open == Token.TemplatePart && Token == Token.CloseBrace)
                lexer.ScanTemplate();
        } while (Token == Token.TemplatePart);
        if (!lexer.Eat(Token.TemplateEnd))
            lexer.Expect(close);
        _depth--;
    }

    /// <summary>Where modules are looked for, brackets with the word <c>import</c> in them are read token by token after all.</summary>
    private bool TrySkipBracketsAtOnce()
    {
        if (Token is not (Token.OpenParen or Token.OpenBracket or Token.OpenBrace) || _depth + Lexer.DeepestSkipped >= Limits.Nesting)
            return false;
        return lexer.TrySkipBrackets(unlessHolding: references is null ? [] : "import"u8);
    }
}
