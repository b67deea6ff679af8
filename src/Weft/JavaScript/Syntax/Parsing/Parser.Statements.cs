using Weft.Diagnostics;

namespace Weft.Syntax;

// https://tc39.es/ecma262/#sec-ecmascript-language-statements-and-declarations
internal sealed partial class Parser
{
    private enum Place
    {
        List,
        Case,
        Labeled,
        Branch,
        Single,
    }

    private sealed record Label(Name Name, Label? Outer)
    {
        public int BodyStart { get; set; }

        public bool IsLoop { get; set; }
    }

    private Label? _labels;

    private void AddStatement(Stmt statement)
    {
        _recorder?.Note(statement);
        if (statement.Kind != NodeKind.Empty)
            _statements.Add(statement);
    }

    /// <summary>Reads a directive prologue, and gives the position of its <c>"use strict"</c> or -1.</summary>
    private int ParseDirectives(List<TextRange>? others)
    {
        int useStrict = -1,
            octal = -1;
        while (Token == Token.String)
        {
            Lexer.State before = _lexer.Save();
            var range = new TextRange(Start, _lexer.End);
            _lexer.ReadString();
            if ((_lexer.Flags & TokenFlags.LegacyOctal) != 0)
                octal = Start;
            Next();
            if (
                !AtStatementEnd
                || Token
                    is Token.OpenParen
                        or Token.OpenBracket
                        or Token.Dot
                        or Token.QuestionDot
                        or Token.Question
                        or Token.TemplateEnd
                        or Token.TemplatePart
                        or (>= Token.Comma and <= Token.Instanceof)
            )
            {
                _lexer.Restore(before);
                break;
            }
            Eat(Token.Semicolon);
            if (_source.Slice(range.Start + 1, range.End - 1).SequenceEqual("use strict"u8))
                (useStrict, _context) = (range.Start, _context | Context.Strict);
            else
                others?.Add(range);
            if (octal >= 0 && In(Context.Strict))
                Fail(octal, "Strict code cannot have an octal escape");
        }
        return useStrict;
    }

    private BlockStmt ParseBlock()
    {
        int start = Start;
        Expect(Token.OpenBrace);
        return _nodes.Block(start, ParseStatementsAndCloseBrace());
    }

    private Stmt ParseBlockOrItsStatement()
    {
        int start = Start;
        Next();
        int mark = GatherStatementsAndCloseBrace();
        return _statements.Count == mark + 1 && _statements[mark] is ExpressionStmt or ExitStmt or JumpStmt
            ? _statements.Pop()
            : _nodes.Block(start, TakeStatements(mark));
    }

    private Stmt[] ParseStatementsAndCloseBrace() => TakeStatements(GatherStatementsAndCloseBrace());

    /// <summary>Gives the mark from which they are in the list.</summary>
    private int GatherStatementsAndCloseBrace()
    {
        int mark = _statements.Count;
        _recorder?.Open();
        while (Before(Token.CloseBrace))
            AddStatement(ParseStatement(Place.List));
        _recorder?.Close();
        Expect(Token.CloseBrace);
        return mark;
    }

    private Stmt ParseStatement(Place place)
    {
        Descend();
        Stmt statement = ParseStatementOfAnyKind(place);
        _depth--;
        if (place > Place.Case && Declarations.IsLexical(statement))
        {
            bool isAnnexB =
                place != Place.Single
                && !In(Context.Strict)
                && statement is FunctionStmt { Function: var function }
                && !function.Is(FunctionFlags.Async | FunctionFlags.Generator);
            if (!isAnnexB)
                Fail(statement.Position, "A declaration cannot stand alone here", "Put it in a block.");
            else if (place == Place.Branch)
                return new BlockStmt(statement.Position, [statement]);
        }
        if (place == Place.Case && statement is VariablesStmt { VariableKind: >= VariableKind.Using })
            Fail(statement.Position, "A using declaration in a case must be in a block");
        return statement;
    }

    private Stmt ParseStatementOfAnyKind(Place place)
    {
        int start = Start;
        switch (Token)
        {
            case Token.OpenBrace:
                // asm.js needs the braces after a label.
                return _options.IsForMinifier && place >= Place.Branch && _labels?.BodyStart != start
                    ? ParseBlockOrItsStatement()
                    : ParseBlock();
            case Token.Semicolon:
                Next();
                return KeywordStmt.Empty;
            case Token.Const when IsTypeScript && _lexer.Peek().Token == Token.Enum:
            case Token.Enum when IsTypeScript:
                return ParseEnum();
            case Token.Var:
                return ParseVariableStatement(VariableKind.Var);
            case Token.Const:
                return ParseVariableStatement(VariableKind.Const);
            case Token.Function:
                return ParseFunctionDeclaration(isDefault: false);
            case Token.Class or Token.At:
                return ParseDecoratedDeclaration();
            case Token.If:
                return ParseIf();
            case Token.For:
                return ParseFor();
            case Token.While:
                Next();
                return new ForStmt(start, null, ParseParenthesized(), null, ParseLoopBody());
            case Token.Do:
                return ParseDoWhile();
            case Token.Return or Token.Throw:
                return ParseExit();
            case Token.Break or Token.Continue:
                return ParseJump();
            case Token.Switch:
                return ParseSwitch();
            case Token.Try:
                return ParseTry();
            case Token.With:
                return ParseWith();
            case Token.Debugger:
                Next();
                ExpectSemicolon();
                return new KeywordStmt(NodeKind.Debugger, start);
            case Token.Export:
            case Token.Import when _lexer.Peek().Token is not (Token.OpenParen or Token.Dot):
                Fail($"An {_lexer.Name} declaration can only stand at the top level of a module");
                return KeywordStmt.Empty;
            case Token.Identifier:
                if (StartsVariables(place) is { } kind)
                    return ParseVariableStatement(kind);
                if (StartsAsyncFunction())
                    return ParseFunctionDeclaration(isDefault: false);
                if (IsTypeScript && TryParseTypeScriptDeclaration() is { } declaration)
                    return declaration;
                break;
        }
        Expr value = ParseExpression();
        if (Token == Token.Colon && value is Identifier label && !label.Has(NodeFlags.Parenthesized))
            return ParseLabeled(label, place);
        ExpectSemicolon();
        return _nodes.Statement(start, value);
    }

    private bool StartsAsyncFunction() =>
        _lexer.Is(Names.Async) && _lexer.Peek() is { Token: Token.Function, Flags: var flags } && (flags & TokenFlags.NewlineBefore) == 0;

    /// <summary>Tells a declaration with <c>let</c>, <c>using</c> or <c>await using</c> from an expression with those names.</summary>
    private VariableKind? StartsVariables(Place place)
    {
        if (_lexer.Is(Names.Let))
        {
            if (In(Context.Strict))
                return VariableKind.Let;
            Token next = _lexer.Peek().Token;
            return next == Token.OpenBracket || (place <= Place.Case && next is Token.OpenBrace or >= Token.Identifier)
                ? VariableKind.Let
                : null;
        }
        if (_lexer.Name != Names.Using && (_lexer.Name != Names.Await || !In(Context.Await)))
            return null;
        Lexer.State here = _lexer.Save();
        bool isAwait = Eat(Names.Await);
        bool isUsing =
            !(isAwait && _lexer.NewlineBefore)
            && Eat(Names.Using)
            && Token == Token.Identifier
            && !_lexer.NewlineBefore
            && (isAwait || !_lexer.Is(Names.Of) || _lexer.Peek().Token is Token.Equals or Token.Colon);
        _lexer.Restore(here);
        return !isUsing ? null
            : isAwait ? VariableKind.AwaitUsing
            : VariableKind.Using;
    }

    private VariablesStmt ParseVariableStatement(VariableKind kind)
    {
        if (kind >= VariableKind.Using && _depth <= 1)
            _features |= Features.TopLevelUsing;
        if (kind >= VariableKind.Using && _depth <= 1 && !_options.IsModule && !_options.IsCommonJs)
            Fail("A using declaration cannot stand at the top level of a script");
        VariablesStmt variables = ParseVariables(kind);
        RequireInitializers(variables);
        ExpectSemicolon();
        return variables;
    }

    private VariablesStmt ParseVariables(VariableKind kind)
    {
        int start = Start,
            mark = _declarators.Count;
        bool hasNoSideEffects = (_lexer.Flags & TokenFlags.NoSideEffectsBefore) != 0;
        _hoists |= kind == VariableKind.Var;
        if (kind == VariableKind.AwaitUsing)
            EatAwait();
        Next();
        do
        {
            Expr target = kind >= VariableKind.Using ? ParseBindingIdentifier() : ParseBindingTarget();
            if (
                kind != VariableKind.Var
                && !In(Context.Strict)
                && Declarations.FindNameIn(target, static id => id.Name == Names.Let) is { } let
            )
                Fail(let, "\"let\" cannot be declared with let or const");
            if (IsTypeScript && Token == Token.Bang && !_lexer.NewlineBefore)
                Next();
            SkipTypeAnnotation();
            Expr? value = Eat(Token.Equals) ? ParseAssignment() : null;
            if (hasNoSideEffects && _declarators.Count == mark)
                MarkNoSideEffects(value);
            _declarators.Add(new Declarator(target, value));
        } while (Eat(Token.Comma));
        return _nodes.Variables(start, kind, _declarators.PopFrom(mark));
    }

    private void RequireInitializers(VariablesStmt variables)
    {
        foreach (Declarator declarator in variables.Declarators)
        {
            if (declarator.Value is not null || In(Context.Ambient))
                continue;
            if (declarator.Target is not Identifier id)
                Fail(declarator.Target.Position, "A destructuring declaration needs a value");
            else if (variables.VariableKind >= VariableKind.Const)
                Fail(id, $"The constant \"{id.Name}\" needs a value");
        }
    }

    private Expr ParseParenthesized()
    {
        Expect(Token.OpenParen);
        Expr value = ParseExpression();
        Expect(Token.CloseParen);
        return value;
    }

    private IfStmt ParseIf()
    {
        int start = Start;
        Next();
        return _nodes.If(start, ParseParenthesized(), ParseStatement(Place.Branch), Eat(Token.Else) ? ParseStatement(Place.Branch) : null);
    }

    private Stmt ParseLoopBody()
    {
        Context outer = Enter(Context.Loop | Context.Breakable);
        Stmt body = ParseStatement(Place.Single);
        _context = outer;
        return body;
    }

    private DoWhileStmt ParseDoWhile()
    {
        int start = Start;
        Next();
        Stmt body = ParseLoopBody();
        Expect(Token.While);
        var loop = new DoWhileStmt(start, body, ParseParenthesized());
        Eat(Token.Semicolon);
        return loop;
    }

    private Stmt ParseFor()
    {
        int start = Start;
        Next();
        bool isAwait = _lexer.Is(Names.Await);
        if (isAwait)
            EatAwait();
        Expect(Token.OpenParen);
        int headStart = Start;
        bool startsWithLet = _lexer.Is(Names.Let),
            startsWithAsync = _lexer.Is(Names.Async);
        Context outer = Enter(Context.NoIn);
        int outerCover = BeginCover();
        VariableKind? kind = Token switch
        {
            Token.Var => VariableKind.Var,
            Token.Const => VariableKind.Const,
            Token.Identifier => StartsVariables(Place.List),
            _ => null,
        };
        Stmt? head =
            kind is not null ? ParseVariables(kind.Value)
            : Token == Token.Semicolon ? null
            : _nodes.Statement(headStart, ParseExpression(mayBePattern: true));
        _context = outer;

        if (head is not null && (_lexer.Is(Names.Of) || (Token == Token.In && !isAwait)))
        {
            LoopKind loopKind =
                Token == Token.In ? LoopKind.In
                : isAwait ? LoopKind.AwaitOf
                : LoopKind.Of;
            if (head is ExpressionStmt { Value: var target })
            {
                if (loopKind != LoopKind.In && (startsWithLet || (startsWithAsync && !isAwait && target is Identifier)))
                    Fail(headStart, "The target of for…of cannot start with this word");
                ToAssignmentTarget(target, Operator.Assign);
            }
            _coverError = outerCover;
            return ParseForEach(start, loopKind, head);
        }
        EndCover(outerCover);
        if (isAwait)
            _lexer.FailExpected("\"of\"");
        if (head is VariablesStmt variables)
            RequireInitializers(variables);
        Expect(Token.Semicolon);
        Expr? test = Token == Token.Semicolon ? null : ParseExpression();
        Expect(Token.Semicolon);
        Expr? update = Token == Token.CloseParen ? null : ParseExpression();
        Expect(Token.CloseParen);
        return new ForStmt(start, head, test, update, ParseLoopBody());
    }

    private ForEachStmt ParseForEach(int start, LoopKind kind, Stmt head)
    {
        Expr? initialization = null;
        if (head is VariablesStmt { Declarators: var declarators } variables)
        {
            if (declarators.Length > 1)
                Fail(head.Position, "This kind of loop declares only one variable");
            if (kind == LoopKind.In && variables.VariableKind >= VariableKind.Using)
                Fail(head.Position, "A for…in loop cannot have a using declaration");
            if (declarators[0] is { Value: { } value, Target: var target })
            {
                // Annex B: for (var a = 1 in b) is for (var a in a = 1, b).
                if (kind == LoopKind.In && variables.VariableKind == VariableKind.Var && !In(Context.Strict) && target is Identifier id)
                {
                    (initialization, declarators[0].Value) = (Make.Assign(_nodes.Identifier(id.Position, id.Name), value), null);
                }
                else
                {
                    Fail(head.Position, "The variable of this kind of loop cannot have a value");
                }
            }
        }
        Next();
        Expr source = kind == LoopKind.In ? ParseExpression() : ParseAssignment();
        Expect(Token.CloseParen);
        return new ForEachStmt(start, kind, head, Make.Sequence(initialization, source), ParseLoopBody());
    }

    private ExitStmt ParseExit()
    {
        int start = Start;
        bool isThrow = Token == Token.Throw;
        if (!isThrow && !In(Context.Return))
            Fail("A return can only stand in a function");
        if (!isThrow && !In(Context.Function))
            _features |= Features.TopLevelReturn;
        Next();
        if (isThrow && _lexer.NewlineBefore)
            Fail(start, "What is thrown must start on the line of the throw");
        ExitStmt exit = isThrow
            ? new ExitStmt(NodeKind.Throw, start, ParseExpression())
            : _nodes.ReturnStatement(start, AtStatementEnd ? null : ParseExpression());
        ExpectSemicolon();
        return exit;
    }

    private JumpStmt ParseJump()
    {
        int start = Start;
        bool isBreak = Token == Token.Break;
        Next();
        Identifier? name = AtStatementEnd ? null : ParseIdentifier();
        if (name is not null)
        {
            if (FindLabel(name.Name) is not { } label)
                Fail(name, $"No enclosing statement has the label \"{name.Name}\"");
            else if (!isBreak && !label.IsLoop)
                Fail(name, $"The label \"{name.Name}\" is not on a loop");
        }
        else if (!In(isBreak ? Context.Breakable : Context.Loop))
        {
            Fail(start, isBreak ? "A break can only stand in a loop or a switch" : "A continue can only stand in a loop");
        }
        ExpectSemicolon();
        return new JumpStmt(isBreak ? NodeKind.Break : NodeKind.Continue, start, name?.Name);
    }

    private Label? FindLabel(Name name)
    {
        Label? label = _labels;
        while (label is not null && label.Name != name)
            label = label.Outer;
        return label;
    }

    private Stmt ParseLabeled(Identifier name, Place place)
    {
        if (FindLabel(name.Name) is not null)
            Fail(name, $"The label \"{name.Name}\" is already in use here");
        if (name.Name == Names.Await)
            _features |= Features.AwaitLabel;
        Next();
        Label? outer = _labels;
        _labels = new Label(name.Name, outer) { BodyStart = name.Position };
        for (Label? label = _labels; label?.BodyStart == name.Position; label = label.Outer)
            (label.BodyStart, label.IsLoop) = (Start, Token is Token.For or Token.While or Token.Do);
        Stmt body = ParseStatement(place <= Place.Labeled ? Place.Labeled : Place.Single);
        _labels = outer;
        // Nothing can jump to the label of a function, and without it the function is an ordinary declaration.
        return body is FunctionStmt ? body : new LabeledStmt(name.Position, name.Name, body);
    }

    private SwitchStmt ParseSwitch()
    {
        int start = Start;
        Next();
        Expr value = ParseParenthesized();
        Expect(Token.OpenBrace);
        Context outer = Enter(Context.Breakable);
        var cases = ScratchList<SwitchCase>.Rent();
        for (bool hasDefault = false; Before(Token.CloseBrace); )
        {
            int position = Start;
            if (Token == Token.Default && hasDefault)
                Fail("A switch can only have one default");
            Expr? test = null;
            if (Eat(Token.Default))
                hasDefault = true;
            else if (Eat(Token.Case))
                test = ParseCaseTest();
            else
                _lexer.FailExpected("\"case\" or \"default\"");
            Expect(Token.Colon);
            int mark = _statements.Count;
            while (Before(Token.CloseBrace) && Token is not (Token.Case or Token.Default))
                AddStatement(ParseStatement(Place.Case));
            cases.Add(new SwitchCase(position, test, TakeStatements(mark)));
        }
        _context = outer;
        Expect(Token.CloseBrace);
        var choice = new SwitchStmt(start, value, cases.TakeFrom(0));
        cases.Return();
        return choice;
    }

    private Expr ParseCaseTest()
    {
        Context outer = Enter(Context.BeforeColon);
        Expr test = ParseExpression();
        _context = outer;
        return test;
    }

    private TryStmt ParseTry()
    {
        int start = Start;
        Next();
        var statement = new TryStmt(start, ParseBlock());
        if (Eat(Token.Catch))
        {
            if (Eat(Token.OpenParen))
            {
                statement.Caught = ParseBindingTarget();
                SkipTypeAnnotation();
                Expect(Token.CloseParen);
            }
            statement.Catch = ParseBlock();
        }
        if (Eat(Token.Finally))
            statement.Finally = ParseBlock();
        else if (statement.Catch is null)
            _lexer.FailExpected("\"catch\" or \"finally\"");
        return statement;
    }

    private WithStmt ParseWith()
    {
        int start = Start;
        if (In(Context.Strict))
            Fail("Strict code, which every ES module is, cannot have a with statement");
        _features |= Features.With;
        Next();
        return new WithStmt(start, ParseParenthesized(), ParseStatement(Place.Single));
    }

    /// <summary>Takes the <c>await</c> of an expression, a loop or a declaration.</summary>
    private void EatAwait()
    {
        if (!In(Context.Await))
            FailOnAwait(Start);
        else if (In(Context.Parameters))
            Fail("A parameter's default cannot await");
        else if (!In(Context.Function) && _topLevelAwait < 0)
            (_topLevelAwait, _features) = (Start, _features | Features.TopLevelAwait);
        _lastSuspension = Start;
        Next();
    }

    private void FailOnAwait(int position)
    {
        if (In(Context.Function))
            _lexer.Fail(position, position + 5, "Only an async function can await", "Mark the enclosing function async.");
        else
            _lexer.Fail(position, position + 5, "Only an ES module can await at its top level", kind: Catalogue.AwaitOutsideModule);
    }
}
