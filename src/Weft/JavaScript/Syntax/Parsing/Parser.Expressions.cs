using Weft.Diagnostics;

namespace Weft.Syntax;

// Operators, from the comma down to member access: https://tc39.es/ecma262/#sec-ecmascript-language-expressions
internal sealed partial class Parser
{
    // Loops build left-deep chains with no recursion here, but later walks recurse, so the height of the tree has a limit too.
    private int _links;
    private int _tallest;

    /// <summary>Where the current assignment expression starts: the only place where an arrow function can.</summary>
    private int _assignmentStart = -1;

    private Expr ParseExpression(bool mayBePattern = false)
    {
        int outerTallest = _tallest,
            count = 0;
        _tallest = 0;
        Expr value = ParseAssignment(mayBePattern);
        for (; Token == Token.Comma; count++)
        {
            int position = Start;
            Next();
            value = _nodes.Binary(position, Operator.Comma, value, ParseAssignment());
        }
        EndChain(count, outerTallest);
        return value;
    }

    private void EndChain(int links, int outerTallest)
    {
        if (links + _tallest > Limits.ChainLength)
            _lexer.Fail(Start, Start, $"An expression chains more than {Limits.ChainLength} operations", kind: Catalogue.LimitExceeded);
        _tallest = Math.Max(outerTallest, links + _tallest);
    }

    private Expr ParseInBrackets()
    {
        Context outer = EnterBrackets();
        Expr value = ParseExpression();
        _context = outer;
        return value;
    }

    /// <summary>With <paramref name="mayBePattern"/>, a literal that is valid only as a pattern is left for the caller to judge.</summary>
    private Expr ParseAssignment(bool mayBePattern = false)
    {
        if (In(Context.Yield) && _lexer.Is(Names.Yield))
            return ParseYield();
        Descend();
        (int outerLinks, int outerTallest, int outerCover) = (_links, _tallest, BeginCover());
        (_links, _tallest, _assignmentStart) = (0, 0, Start);
        Expr value = ParseUnary();
        if (Token is not (Token.Comma or Token.CloseParen or Token.Semicolon) && !IsBareArrow(value))
        {
            value = ParseBinary(value, Precedence.Conditional);
            if (Token == Token.Question)
                value = ParseConditional(value);
            else if (Operators.Of(Token) is { IsAssignment: true } op)
                value = ParseAssignmentTo(value, op);
        }
        if (_coverError < 0 || !mayBePattern || value is not (ObjectExpr or ArrayExpr))
            EndCover(outerCover);
        else if (outerCover >= 0)
            _coverError = outerCover;
        EndChain(_links, outerTallest);
        _links = outerLinks;
        _depth--;
        return value;
    }

    private static bool IsBareArrow(Expr value) =>
        value is FunctionExpr function && function.Is(FunctionFlags.Arrow) && !value.Has(NodeFlags.Parenthesized);

    private AssignExpr ParseAssignmentTo(Expr target, Operator op)
    {
        int position = Start;
        ToAssignmentTarget(target, op);
        if (target is ObjectExpr or ArrayExpr)
            _coverError = -1;
        Next();
        return _nodes.Assign(position, op, target, ParseAssignment());
    }

    private YieldExpr ParseYield()
    {
        int start = _lastSuspension = Start;
        if (In(Context.Parameters))
            Fail("A parameter's default cannot yield");
        Descend();
        Next();
        bool delegates = !_lexer.NewlineBefore && Eat(Token.Star);
        var value = new YieldExpr(start, delegates || (!_lexer.NewlineBefore && StartsExpression()) ? ParseAssignment() : null, delegates);
        _depth--;
        return value;
    }

    private bool StartsExpression() =>
        Token switch
        {
            Token.Less => _options.Jsx || IsTypeScript,
            (>= Token.Number and <= Token.OpenParen) or Token.OpenBracket or Token.OpenBrace or (>= Token.At and <= Token.MinusMinus) =>
                true,
            Token.Plus or Token.Minus or Token.Slash or Token.SlashEquals or >= Token.Identifier => true,
            _ => false,
        };

    private Expr ParseConditional(Expr test)
    {
        // In (a?: T) => …, the question mark belongs to the parameter.
        if (IsTypeScript && _lexer.Peek().Token is Token.Colon or Token.Comma or Token.CloseParen or Token.Equals)
            return test;
        int position = Start;
        Next();
        Context outer = Enter(Context.BeforeColon, Context.NoIn);
        Expr then = ParseAssignment();
        _context = outer;
        Expect(Token.Colon);
        return _nodes.Conditional(position, test, then, ParseAssignment());
    }

    /// <summary>Takes the operators that bind tighter than <paramref name="floor"/>.</summary>
    private Expr ParseBinary(Expr left, Precedence floor)
    {
        for (; ; _links++)
        {
            if (
                IsTypeScript
                && Token == Token.Identifier
                && floor < Precedence.Relational
                && !_lexer.NewlineBefore
                && (Eat(Names.As) || Eat(Names.Satisfies))
            )
            {
                _types.SkipType();
                continue;
            }
            Operator op = Operators.Of(Token);
            Precedence precedence = op.Precedence;
            if (precedence <= floor || (op == Operator.In && In(Context.NoIn)))
                break;
            int position = Start;
            if (op != Operator.In)
                RefusePrivateName(left);
            if (op == Operator.Power && left is UnaryExpr { Operator.IsUpdate: false } && !left.Has(NodeFlags.Parenthesized))
                Fail("A unary operator before ** needs parentheses");
            Next();
            Descend();
            // A right operand is a branch of its own, whose links add nothing to the next one's height.
            (int links, int tallest) = (_links, _tallest);
            _links = _tallest = 0;
            Expr right = ParseBinary(ParseUnary(), op == Operator.Power ? precedence - 1 : precedence);
            (_links, _tallest) = (links, Math.Max(tallest, _links + _tallest));
            _depth--;
            if (op.IsLogical && (MixesWithCoalesce(op, left) || MixesWithCoalesce(op, right)))
                Fail(position, "?? cannot be mixed with || or && without parentheses");
            left = _nodes.Binary(position, op, left, right);
        }
        RefusePrivateName(left);
        return left;
    }

    private static bool MixesWithCoalesce(Operator op, Expr operand) =>
        operand is BinaryExpr { Operator: { IsLogical: true } inner }
        && !operand.Has(NodeFlags.Parenthesized)
        && (op == Operator.Coalesce) != (inner == Operator.Coalesce);

    private void RefusePrivateName(Expr value)
    {
        if (value.Kind == NodeKind.PrivateName)
            Fail(value.Position, "A private name alone can only stand on the left of \"in\"");
    }

    private Expr ParseUnary()
    {
        switch (Token)
        {
            case Token.Bang:
                return ParsePrefix(Operator.Not);
            case Token.Minus:
                return ParsePrefix(Operator.Negate);
            case Token.Plus:
                return ParsePrefix(Operator.Plus);
            case Token.Tilde:
                return ParsePrefix(Operator.BitNot);
            case Token.Typeof:
                return ParsePrefix(Operator.Typeof);
            case Token.Void:
                return (_options.IsForMinifier ? TryParseVoidZero() : null) ?? ParsePrefix(Operator.Void);
            case Token.Delete:
                return ParsePrefix(Operator.Delete);
            case Token.PlusPlus:
                return ParsePrefix(Operator.PreIncrement);
            case Token.MinusMinus:
                return ParsePrefix(Operator.PreDecrement);
            case Token.Identifier when In(Context.Await) && _lexer.Is(Names.Await):
                return ParsePrefix(Operator.Await);
            case Token.Less when IsTypeScript && !_options.Jsx:
                return ParseAssertionOrGenericArrow();
            case Token.PrivateName:
                PropertyName name = UsePrivateName();
                if (Token != Token.In)
                    RefusePrivateName(name);
                return name;
        }
        TokenFlags annotations = _lexer.Flags;
        Expr value = ParsePrimary();
        if ((annotations & TokenFlags.NoSideEffectsBefore) != 0)
            MarkNoSideEffects(value);
        return IsBareArrow(value) ? value : ParsePostfix(value, (annotations & TokenFlags.PureBefore) != 0);
    }

    private Expr ParsePostfix(Expr value, bool isPure = false)
    {
        value = ParseChain(value, allowsCalls: true);
        if (isPure)
            MarkPure(value);
        if (Token is not (Token.PlusPlus or Token.MinusMinus) || _lexer.NewlineBefore)
            return value;
        ToAssignmentTarget(value, Operator.AddAssign);
        value = _nodes.Unary(Start, Token == Token.PlusPlus ? Operator.PostIncrement : Operator.PostDecrement, value);
        Next();
        return value;
    }

    /// <summary>In <c>/* @__PURE__ */ f().x</c> the comment is about the last call.</summary>
    private static void MarkPure(Expr value)
    {
        while (value is MemberExpr or IndexExpr)
            value = value.FirstChild!;
        if (value is CallExpr or TemplateExpr)
            value.Flags |= NodeFlags.Pure;
    }

    private static void MarkNoSideEffects(Expr? value)
    {
        if (value is FunctionExpr function)
            function.Traits |= FunctionFlags.NoSideEffects;
    }

    /// <summary>Gives null, and stays where it is, unless the token after <c>void 0</c> surely ends the operand.</summary>
    private Expr? TryParseVoidZero()
    {
        Lexer.State start = _lexer.Save();
        Next();
        if (Token == Token.Number && _lexer.Text is [(byte)'0'])
        {
            Next();
            if (
                Token
                is Token.CloseParen
                    or Token.CloseBracket
                    or Token.CloseBrace
                    or Token.Semicolon
                    or Token.Colon
                    or Token.Question
                    or (>= Token.Comma and <= Token.AmpersandAmpersand)
            )
                return Make.Undefined(start.Start);
        }
        _lexer.Restore(start);
        return null;
    }

    private UnaryExpr ParsePrefix(Operator op)
    {
        int start = Start;
        if (op == Operator.Await)
            EatAwait();
        else
            Next();
        Descend();
        Expr operand = ParseUnary();
        _depth--;
        RefusePrivateName(operand);
        if (op.IsUpdate)
            ToAssignmentTarget(operand, Operator.AddAssign);
        if (op == Operator.Delete && operand is Identifier id && In(Context.Strict))
            Fail(id, "Strict code cannot delete a variable");
        if (op == Operator.Delete && operand.Has(NodeFlags.Private))
            Fail(operand.Position, "A private member cannot be deleted");
        return _nodes.Unary(start, op, operand);
    }

    /// <summary>Member accesses, calls and tagged templates.</summary>
    private Expr ParseChain(Expr value, bool allowsCalls)
    {
        for (NodeFlags chain = NodeFlags.None; ; _links++)
        {
            NodeFlags flags = chain;
            if (Token == Token.QuestionDot)
            {
                if (!allowsCalls)
                    Fail("What follows new cannot be an optional chain");
                Next();
                (flags, chain) = (NodeFlags.Optional, NodeFlags.InChain);
                if (IsTypeScript && Token is Token.Less or Token.LessLess)
                    _types.SkipTypeArguments();
                if (Token is not (Token.OpenBracket or Token.OpenParen))
                {
                    value = ParseMember(value, flags);
                    continue;
                }
            }
            int position = Start;
            switch (Token)
            {
                case Token.Dot:
                    Next();
                    value = ParseMember(value, flags);
                    break;
                case Token.OpenBracket:
                    Next();
                    value = _nodes.Index(position, value, ParseInBrackets(), flags);
                    Expect(Token.CloseBracket);
                    break;
                case Token.OpenParen when allowsCalls:
                    value = _nodes.Call(NodeKind.Call, position, value, ParseArguments(), flags);
                    break;
                case Token.TemplateEnd or Token.TemplatePart:
                    if (chain != NodeFlags.None)
                        Fail("A tagged template cannot be part of an optional chain");
                    value = ParseTemplate(value);
                    break;
                case Token.Bang when IsTypeScript && !_lexer.NewlineBefore:
                    Next();
                    break;
                case Token.Less or Token.LessLess when IsTypeScript && TrySkipTypeArguments():
                    break;
                default:
                    return value;
            }
        }
    }

    private MemberExpr ParseMember(Expr target, NodeFlags flags)
    {
        int position = Start;
        if (_lexer.Name == Names.Context && target is Identifier owner && owner.Name == Names.Require)
            _features |= Features.RequireContext;
        if (Token != Token.PrivateName)
            return _nodes.Member(position, target, _lexer.ExpectName(), flags);
        if (target.Kind == NodeKind.Super)
            Fail("super has no private members");
        return _nodes.Member(position, target, UsePrivateName().Name, flags | NodeFlags.Private);
    }

    private OneOrMany<Expr> ParseArguments()
    {
        Context outer = EnterBrackets();
        int mark = _expressions.Count;
        Next();
        while (Before(Token.CloseParen))
        {
            _expressions.Add(ParseElement(mayBePattern: false));
            if (!Eat(Token.Comma))
                break;
        }
        _context = outer;
        Expect(Token.CloseParen);
        return TakeOneOrMany(mark);
    }

    private Expr ParseElement(bool mayBePattern)
    {
        int start = Start;
        return Eat(Token.Ellipsis) ? new SpreadExpr(start, ParseAssignment(mayBePattern)) : ParseAssignment(mayBePattern);
    }

    private Expr ParseNew()
    {
        int start = Start;
        Next();
        if (Eat(Token.Dot))
        {
            Expect(Names.Target);
            if (!In(Context.NewTarget))
                Fail(start, "new.target can only stand in a function or a class");
            if (!In(Context.OwnThis))
                _features |= Features.ScriptVariables;
            return new KeywordExpr(NodeKind.NewTarget, start);
        }
        if (Token is Token.Import or Token.Super && _lexer.Peek().Token == Token.OpenParen)
            Fail($"{_lexer.Name}() cannot follow new");
        Descend();
        Expr callee = ParsePrimary();
        if (callee is ModuleCall && !callee.Has(NodeFlags.Parenthesized))
            Fail(callee.Position, "import() cannot follow new");
        callee = ParseChain(callee, allowsCalls: false);
        _depth--;
        return _nodes.Call(NodeKind.New, start, callee, Token == Token.OpenParen ? ParseArguments() : new(Array.Empty<Expr>()));
    }
}
