namespace Weft.Syntax;

// https://tc39.es/ecma262/#sec-ecmascript-language-functions-and-classes
internal sealed partial class Parser
{
    private const Context Inherited = Context.Strict | Context.Ambient;

    private readonly record struct AroundBody(Features Features, bool Hoists, bool IsOutermost);

    private sealed record Abandoned(int BodyStart, FunctionExpr Arrow, Lexer.State End);

    /// <summary>
    /// An arrow that turned out to have no return type. Its body is another arrow's, and parsing it again at each level would be quadratic.
    /// </summary>
    private Abandoned? _abandoned;
    private int _lastArrowBody;

    /// <summary>Whether the function being parsed has a declaration that belongs to more than its block.</summary>
    private bool _hoists;

    // An arrow's parameters are only known to be parameters afterwards, so what they may not hold is noted as it goes by.
    private int _lastSuspension = -1;
    private int _lastAwaitName = -1;

    /// <summary>
    /// Colons that were tried as the start of an arrow's return type. No second try keeps nested guesses from being exponential.
    /// </summary>
    private HashSet<int>? _notReturnTypes;

    private Stmt ParseFunctionDeclaration(bool isDefault)
    {
        int start = Start;
        _hoists |= !In(Context.Strict);
        FunctionFlags traits = (_lexer.Flags & TokenFlags.NoSideEffectsBefore) != 0 ? FunctionFlags.NoSideEffects : FunctionFlags.None;
        if (Eat(Names.Async))
            traits |= FunctionFlags.Async;
        if (_ahead is not null && traits == FunctionFlags.None && TakeParsedAhead(needsName: !isDefault) is { } parsed)
            return new FunctionStmt(parsed);
        Next();
        if (Eat(Token.Star))
            traits |= FunctionFlags.Generator;
        Identifier? id = isDefault && Token is Token.OpenParen or Token.Less ? null : ParseBindingIdentifier();
        FunctionExpr function = ParseFunctionRest(start, traits, id, Context.None, owner: null, mayBeBodiless: IsTypeScript);
        return function.Is(FunctionFlags.Bodiless) && !In(Context.Ambient) ? KeywordStmt.Empty : new FunctionStmt(function);
    }

    private FunctionExpr ParseFunctionExpression(int start, FunctionFlags traits)
    {
        if (_ahead is not null && traits == FunctionFlags.None && TakeParsedAhead(needsName: false) is { } parsed)
            return parsed;
        Next();
        if (Eat(Token.Star))
            traits |= FunctionFlags.Generator;
        Context outer = _context;
        int outerAwaitName = _lastAwaitName;
        _context = (outer & Inherited) | SuspensionsOf(traits);
        Identifier? id = Token is Token.OpenParen or Token.Less ? null : ParseBindingIdentifier();
        (_context, _lastAwaitName) = (outer, outerAwaitName);
        return ParseFunctionRest(start, traits, id, Context.None, owner: null, mayBeBodiless: false);
    }

    private FunctionExpr ParseMethod(Property owner, FunctionFlags traits, Context allows)
    {
        var member = owner as ClassMember;
        FunctionExpr method = ParseFunctionRest(
            Start,
            traits | FunctionFlags.Method,
            null,
            allows | Context.SuperProperty,
            member,
            IsTypeScript && member is not null
        );
        if (owner.PropertyKind == PropertyKind.Getter && method.Parameters.Length > 0)
            Fail(method.Position, "A getter has no parameters");
        if (owner.PropertyKind == PropertyKind.Setter && method.Parameters is not [not SpreadExpr])
            Fail(method.Position, "A setter has exactly one parameter");
        return method;
    }

    private static Context SuspensionsOf(FunctionFlags traits) =>
        ((traits & FunctionFlags.Async) != 0 ? Context.Await : Context.None)
        | ((traits & FunctionFlags.Generator) != 0 ? Context.Yield : Context.None);

    private FunctionExpr ParseFunctionRest(
        int start,
        FunctionFlags traits,
        Identifier? id,
        Context allows,
        ClassMember? owner,
        bool mayBeBodiless
    )
    {
        (Context outer, int outerSuspension, int outerAwaitName) = (_context, _lastSuspension, _lastAwaitName);
        _recorder?.Open(Token == Token.Less ? Start : null);
        if (IsTypeScript && Token == Token.Less)
            _types.SkipTypeParameters();
        _context =
            (outer & Inherited)
            | allows
            | SuspensionsOf(traits)
            | Context.Function
            | Context.OwnThis
            | Context.Return
            | Context.NewTarget
            | Context.Parameters;
        var function = new FunctionExpr(start, traits, id, ParseParameters(owner, outer), []);
        _context &= ~Context.Parameters;
        if (owner is not null)
            _recorder?.Of(owner).Type = Annotation;
        if (IsTypeScript && Eat(Token.Colon))
            _types.SkipReturnType();
        if (mayBeBodiless && Token != Token.OpenBrace)
        {
            function.Traits |= FunctionFlags.Bodiless;
            ExpectSemicolon();
        }
        else
        {
            ParseFunctionBody(function);
        }
        _recorder?.Close();
        (_context, _lastSuspension, _lastAwaitName) = (outer, outerSuspension, outerAwaitName);
        return function;
    }

    private OneOrMany<Expr> ParseParameters(ClassMember? owner, Context outside)
    {
        int mark = _expressions.Count;
        Expect(Token.OpenParen);
        if (IsTypeScript && Eat(Token.This))
        {
            SkipTypeAnnotation();
            if (Token != Token.CloseParen)
                Expect(Token.Comma);
        }
        while (Before(Token.CloseParen))
        {
            if (IsTypeScript && owner is not null)
                ParseParameterModifiers(owner, _expressions.Count - mark, outside);
            int start = Start;
            bool isRest = Eat(Token.Ellipsis);
            Expr target = ParseBindingTarget();
            if (IsTypeScript)
                Eat(Token.Question);
            if (owner is not null)
                _recorder?.Of(owner).Parameters.Add(Annotation);
            SkipTypeAnnotation();
            _expressions.Add(isRest ? new SpreadExpr(start, target) : ParseDefault(target));
            if ((isRest && !In(Context.Ambient)) || !Eat(Token.Comma))
                break;
        }
        Expect(Token.CloseParen);
        return TakeOneOrMany(mark);
    }

    private void ParseFunctionBody(FunctionExpr function)
    {
        Label? outerLabels = _labels;
        int outerCover = BeginCover();
        bool wasStrict = In(Context.Strict);
        AroundBody around = BeginBody(function);
        _labels = null;
        Expect(Token.OpenBrace);
        if (Token == Token.String)
        {
            List<TextRange> others = [];
            if (ParseDirectives(others) is >= 0 and var useStrict)
                EnterUseStrict(function, useStrict, wasStrict);
            // Other directives mean something to some tool, as "use server" does, so they stay as statements.
            function.Body = [.. others.Select(range => new DirectiveStmt(range.Start, _source.Slice(range.Start, range.End).ToArray()))];
        }
        if (In(Context.Strict))
            function.Traits |= FunctionFlags.Strict;
        Stmt[] body = ParseStatementsAndCloseBrace();
        function.Body = function.Body.Length == 0 ? body : [.. function.Body, .. body];
        (_labels, _coverError) = (outerLabels, outerCover);
        EndBody(function, around);
    }

    private AroundBody BeginBody(FunctionExpr function)
    {
        var around = new AroundBody(_features, _hoists, IsOutermost: _lent is not null && _nodes == NodePool.None);
        (_features, _hoists) = (Features.None, false);
        if (around.IsOutermost)
        {
            _lent!.Add(function);
            _nodes = _lent.Nodes;
        }
        return around;
    }

    /// <summary>Notes which passes can pass the body by.</summary>
    private void EndBody(FunctionExpr function, AroundBody around)
    {
        if ((_features & (Features.ClassExtras | Features.TypeScriptDeclarations)) == 0)
            function.Traits |= FunctionFlags.PlainBody | (_hoists ? FunctionFlags.None : FunctionFlags.HoistsNothing);
        (_features, _hoists) = (_features | around.Features, around.Hoists);
        if (around.IsOutermost)
            _nodes = NodePool.None;
    }

    private void EnterUseStrict(FunctionExpr function, int position, bool wasStrict)
    {
        if (!function.HasSimpleParameters)
            Fail(position, "A function with default, rest or destructured parameters cannot say \"use strict\"");
        if (wasStrict)
            return;
        function.Traits |= FunctionFlags.HasUseStrict;
        foreach (Expr? declared in (Expr?[])[function.Id, .. function.Parameters])
        {
            if (declared is Identifier { Name.IsRestricted: true } id && id.Name != Names.Await)
                Fail(id, $"Strict code cannot declare \"{id.Name}\"");
        }
    }

    /// <summary>
    /// Reads a list in parentheses once, and then sees whether it is an expression, an arrow's parameters or the arguments of
    /// <c>async(…)</c>.
    /// </summary>
    private Expr ParseParenthesizedOrArrow(int start, bool mayBeArrow, Identifier? async)
    {
        int open = Start,
            mark = _expressions.Count,
            outerCover = BeginCover();
        int typed = -1,
            trailingComma = -1;
        Context outer = EnterBrackets();
        Next();
        while (Before(Token.CloseParen))
        {
            Expr item = ParseElement(mayBePattern: true);
            if (IsTypeScript && Token is Token.Question or Token.Colon)
            {
                typed = Start;
                Eat(Token.Question);
                SkipTypeAnnotation();
                item = ParseDefault(item);
            }
            _expressions.Add(item);
            int comma = Start;
            if (!Eat(Token.Comma))
                break;
            if (Token == Token.CloseParen)
                trailingComma = comma;
        }
        _context = outer;
        Expect(Token.CloseParen);

        int innerCover = _coverError;
        _coverError = outerCover;
        if (mayBeArrow && (Token == Token.Arrow || (IsTypeScript && Token == Token.Colon)))
        {
            OneOrMany<Expr> parameters = TakeOneOrMany(mark);
            if (parameters.Items is [.., SpreadExpr] && trailingComma >= 0 && Token == Token.Arrow)
                Fail(trailingComma, "A rest parameter cannot have a comma after it");
            if (TryParseArrow(start, async is null ? FunctionFlags.None : FunctionFlags.Async, parameters) is { } arrow)
                return arrow;
            foreach (Expr parameter in parameters.Items)
                _expressions.Add(parameter);
        }
        _coverError = innerCover;
        EndCover(outerCover);
        if (typed >= 0 || (async is null && (trailingComma >= 0 || _expressions.Count == mark)))
            _lexer.FailExpected("\"=>\"");
        return async is not null ? _nodes.Call(NodeKind.Call, open, async, TakeOneOrMany(mark)) : ToParenthesized(mark);
    }

    private Expr ToParenthesized(int mark)
    {
        Expr? value = null;
        for (int i = mark; i < _expressions.Count; i++, _links++)
        {
            Expr item = _expressions[i];
            if (item is SpreadExpr)
                _lexer.FailExpected("\"=>\"");
            value = value is null ? item : _nodes.Binary(Node.Nowhere, Operator.Comma, value, item);
        }
        _expressions.DropFrom(mark);
        value ??= Make.Undefined();
        value.Flags |= NodeFlags.Parenthesized;
        return value;
    }

    /// <summary>In <c>a ? (b) : c =&gt; d</c> the colon starts a return type only if another colon follows the arrow, as in tsc.</summary>
    private FunctionExpr? TryParseArrow(int start, FunctionFlags traits, OneOrMany<Expr> parameters)
    {
        if (Token == Token.Arrow)
            return ParseArrow(start, traits, parameters);
        Lexer.State colon = _lexer.Save();
        if (_notReturnTypes?.Contains(colon.Start) == true)
            return null;
        Next();
        _types.SkipReturnType();
        if (Token == Token.Arrow || !In(Context.BeforeColon))
        {
            FunctionExpr arrow = ParseArrow(start, traits, parameters);
            if (!In(Context.BeforeColon) || Token == Token.Colon)
                return arrow;
            if (_lexer.Failure is null && traits == FunctionFlags.None)
                _abandoned = new(_lastArrowBody, arrow, _lexer.Save());
        }
        if (_lexer.Failure?.Kind == Diagnostics.Catalogue.LimitExceeded)
            return null;
        (_notReturnTypes ??= []).Add(colon.Start);
        _lexer.Restore(colon);
        return null;
    }

    private FunctionExpr ParseArrow(int start, FunctionFlags traits, OneOrMany<Expr> parameters)
    {
        if (_lexer.NewlineBefore && Token == Token.Arrow)
            Fail("=> must be on the line where the parameters end");
        if (_lastSuspension >= start)
            Fail(_lastSuspension, "A parameter's default cannot await or yield");
        if (traits == FunctionFlags.Async && _lastAwaitName >= start)
            Fail(_lastAwaitName, "\"await\" cannot be a name here");
        ReadOnlySpan<Expr> list = parameters.Items;
        for (int i = 0; i < list.Length; i++)
        {
            if (list[i] is SpreadExpr && i < list.Length - 1)
                Fail(list[i].Position, "A rest parameter must come last");
            ToPatternElement(list[i], binds: true);
        }
        Expect(Token.Arrow);

        var arrow = new FunctionExpr(start, traits | FunctionFlags.Arrow, null, parameters, []);
        int bodyStart = Start;
        if (_abandoned is var (at, earlier, end) && at == bodyStart && traits == FunctionFlags.None && arrow.HasSimpleParameters)
        {
            (arrow.Traits, arrow.Body, _lastArrowBody, _abandoned) = (earlier.Traits, earlier.Body, bodyStart, null);
            _lexer.Restore(end);
            return arrow;
        }
        (int outerSuspension, int outerAwaitName) = (_lastSuspension, _lastAwaitName);
        Context outer = Enter(
            SuspensionsOf(traits) | Context.Function | Context.Return,
            Context.Await | Context.Yield | Context.Loop | Context.Breakable | Context.Parameters | Context.StaticBlock
        );
        if (Token == Token.OpenBrace)
        {
            EnterBrackets();
            ParseFunctionBody(arrow);
        }
        else
        {
            arrow.Traits |= FunctionFlags.Concise | (In(Context.Strict) ? FunctionFlags.Strict : FunctionFlags.None);
            AroundBody around = BeginBody(arrow);
            _statements.Add(_nodes.ReturnStatement(Start, ParseAssignment()));
            arrow.Body = TakeStatements(_statements.Count - 1);
            EndBody(arrow, around);
        }
        (_context, _lastSuspension, _lastAwaitName, _lastArrowBody) = (outer, outerSuspension, outerAwaitName, bodyStart);
        return arrow;
    }
}
