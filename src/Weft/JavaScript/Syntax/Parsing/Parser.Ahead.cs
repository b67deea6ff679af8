using Weft.Diagnostics;
using Weft.Threading;

namespace Weft.Syntax;

// While a very large file is parsed from its start, free threads parse its functions from its end. They guess where those are by the word
// "function", and a guess only counts once the real parser has come to that very token in the same mode.
internal sealed partial class Parser
{
    /// <summary>A function, with all that parsing it would have changed in the parser.</summary>
    private readonly record struct ParsedAhead(FunctionExpr Function, int End, bool IsStrict, Features Features, int Depth, int Height);

    private readonly record struct StartingAt(int Position) : IComparable<ParsedAhead>
    {
        public int CompareTo(ParsedAhead other) => Position - other.Function.Position;
    }

    private sealed class Ahead(int length, bool isStrict)
    {
        public const int BlockBits = 16;

        /// <summary>For each finished block of the text, the functions that start in it, in order.</summary>
        public readonly ParsedAhead[]?[] Blocks = new ParsedAhead[]?[(length >> BlockBits) + 1];

        // Where the real parser last met a function, and in what mode.
        public volatile int Reached;
        public volatile bool IsStrict = isStrict;
    }

    private Ahead? _ahead;

    /// <summary>Where the guessed function starts, or -1 in the real parser.</summary>
    private int _guessedAt = -1;

    /// <summary>TypeScript's parser notes too much on its way to be left out of any part.</summary>
    private bool IsWorthSharing => _source.Length >= FunctionBatches.SmallestShared && !IsTypeScript && Workers.Current is { Count: > 1 };

    private SyntaxTree ParseFileWithHelp()
    {
        SyntaxTree? tree = null;
        // A bundle says it at the top of its wrapper, which the real parser may not reach before the first guesses are made.
        bool seemsStrict = _options.IsModule || _source.Slice(0, 1 << Ahead.BlockBits).IndexOf("use strict"u8) >= 0;
        Ahead ahead = _ahead = new Ahead(_source.Length, seemsStrict);
        Workers.Share(ahead.Blocks.Length, step =>
        {
            if (step > 0)
            {
                ParseBlockAhead(ahead, ahead.Blocks.Length - step);
                return;
            }
            tree = ParseFile();
            ahead.Reached = int.MaxValue;
        });
        return tree!;
    }

    private void ParseBlockAhead(Ahead ahead, int block)
    {
        var found = ScratchList<ParsedAhead>.Rent();
        int at = block << Ahead.BlockBits,
            end = Math.Min(_source.Length, at + (1 << Ahead.BlockBits));
        Parser? parser = null;
        while (at < end && at > ahead.Reached && _source.Slice(at, end).IndexOf("function"u8) is >= 0 and var next)
        {
            at += next;
            parser ??= new Parser(_source, _names, _options) { _ahead = ahead };
            ParsedAhead? parsed = parser.Guess(at);
            if (parsed is not null)
                found.Add(parsed.Value);
            at = parsed?.End ?? at + "function".Length;
        }
        parser?.ReturnLists();
        Volatile.Write(ref ahead.Blocks[block], found.TakeFrom(0));
        found.Return();
    }

    private ParsedAhead? Guess(int at)
    {
        bool isStrict = _ahead!.IsStrict;
        // Not at depth 0, where a using declaration would count as the file's own.
        (_guessedAt, _context, _features, _depth, _deepest) = (at, isStrict ? Context.Strict : Context.None, Features.None, 1, 1);
        (_links, _tallest, _coverError, _lastSuspension, _lastAwaitName) = (0, 0, -1, -1, -1);
        _lexer.Comments.Clear();
        _lexer.Restore(new Lexer.State(Token.Semicolon, TokenFlags.None, at, at, at, Names.Empty, null));
        Next();
        if (Token != Token.Function || _lexer.Peek().Token is not (Token.Identifier or Token.OpenParen or Token.Star))
            return null;
        FunctionExpr function = ParseFunctionExpression(at, FunctionFlags.None);
        // What a name such as "yield" or "require" means depends on what is around the function.
        bool hasPlainName = function.Id is not { Name: var name } || !(name.IsRestricted || Names.IsLoaderVariable(name));
        return _lexer.Failure is null && _lexer.Comments.IsEmpty && hasPlainName && _links == 0
            ? new ParsedAhead(function, _lexer.PreviousEnd, isStrict, _features, _deepest - 1, _tallest)
            : null;
    }

    /// <summary>At the word <c>function</c>: moves past the function if it has been parsed already, and gives it.</summary>
    private FunctionExpr? TakeParsedAhead(bool needsName)
    {
        Ahead ahead = _ahead!;
        if (_guessedAt < 0)
            (ahead.Reached, ahead.IsStrict) = (Start, In(Context.Strict));
        else if (ahead.Reached >= _guessedAt)
            Fail("The real parser has overtaken this one");
        ReadOnlySpan<ParsedAhead> block = Volatile.Read(ref ahead.Blocks[Start >> Ahead.BlockBits]);
        if (block.BinarySearch(new StartingAt(Start)) is not (>= 0 and var index))
            return null;
        ParsedAhead parsed = block[index];
        bool fits = parsed.IsStrict == In(Context.Strict) && _depth + parsed.Depth <= Limits.Nesting;
        if (!fits || _lexer.Failure is not null || (needsName && parsed.Function.Id is null))
            return null;
        FunctionExpr function = parsed.Function;
        (_features, _deepest, _tallest) = (
            _features | parsed.Features,
            Math.Max(_deepest, _depth + parsed.Depth),
            Math.Max(_tallest, parsed.Height)
        );
        _lexer.Restore(_lexer.Save() with { End = parsed.End });
        Next();
        // A guess gets a copy, since what surrounds a function marks it, as parentheses do.
        return _guessedAt < 0
            ? function
            : new FunctionExpr(function.Position, function.Traits, function.Id, function.Parameters, function.Body);
    }
}
