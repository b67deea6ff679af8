using System.Runtime.CompilerServices;
using System.Text;
using Weft.Diagnostics;

namespace Weft.Syntax;

internal sealed partial class Lexer
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Eat(Token token)
    {
        if (Token != token)
            return false;
        Next();
        return true;
    }

    public bool Eat(Name word) => Is(word) && Eat(Token.Identifier);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect(Token token)
    {
        if (!Eat(token))
            FailExpected(token);
    }

    /// <summary>Reads any IdentifierName, reserved or not.</summary>
    public Name ExpectName()
    {
        Name name = Name;
        if (!IsIdentifierName)
            FailExpected("a name");
        Next();
        return name;
    }

    public void FailExpected(string what)
    {
        if (Failure is null)
            Fail(Start, End, $"Expected {what} but found {Describe()}");
    }

    public void FailUnexpected()
    {
        if (Failure is null)
            Fail(Start, End, Token == Token.EndOfFile ? "The file ends too early" : $"Unexpected {Describe()}");
    }

    public void FailOnNesting() =>
        Fail(Start, End, $"The code is nested more than {Limits.Nesting} levels deep", kind: Catalogue.LimitExceeded);

    private void FailExpected(Token token) =>
        FailExpected(
            token switch
            {
                Token.OpenParen => "\"(\"",
                Token.CloseParen => "\")\"",
                Token.OpenBracket => "\"[\"",
                Token.CloseBracket => "\"]\"",
                Token.OpenBrace => "\"{\"",
                Token.CloseBrace => "\"}\"",
                Token.Dot => "\".\"",
                Token.Ellipsis => "\"...\"",
                Token.Semicolon => "\";\"",
                Token.Colon => "\":\"",
                Token.Question => "\"?\"",
                Token.Arrow => "\"=>\"",
                Token.String => "a string",
                Token.Identifier => "a name",
                Token.Comma or (> Token.Comma and <= Token.Instanceof) => $"\"{Encoding.ASCII.GetString(Operators.Of(token).Spelling)}\"",
                _ => $"\"{token.ToString().ToLowerInvariant()}\"",
            }
        );

    private string Describe() =>
        Token switch
        {
            Token.EndOfFile => "the end of the file",
            Token.String => "a string",
            Token.TemplateEnd or Token.TemplatePart => "a template",
            _ => $"\"{Encoding.UTF8.GetString(Text[..Math.Min(Text.Length, 40)])}\"",
        };
}
