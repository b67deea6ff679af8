namespace Weft.Syntax;

// Binding patterns, and the expressions that turn out to be patterns: https://tc39.es/ecma262/#sec-destructuring-assignment
internal sealed partial class Parser
{
    /// <summary>Where the literal being parsed has something that only a pattern may have, as in <c>{ a = 1 }</c>; or -1.</summary>
    private int _coverError = -1;

    private int BeginCover()
    {
        int outer = _coverError;
        _coverError = -1;
        return outer;
    }

    /// <summary>Says that what was parsed since <see cref="BeginCover"/> stays an expression.</summary>
    private void EndCover(int outer)
    {
        if (_coverError >= 0)
        {
            Fail(
                _coverError,
                _source.Bytes[_coverError] == '=' ? "Only a pattern can give a property a default" : "An object cannot set __proto__ twice"
            );
        }
        _coverError = outer;
    }

    private Identifier ParseBindingIdentifier()
    {
        Identifier id = ParseIdentifier();
        CheckWritable(id);
        return id;
    }

    private void CheckWritable(Identifier id)
    {
        if (id.Name.IsRestricted && In(Context.Strict) && !In(Context.Ambient) && (id.Name == Names.Eval || id.Name == Names.Arguments))
        {
            Fail(id, $"Strict code cannot declare or assign \"{id.Name}\"");
        }
    }

    private Expr ParseBindingTarget()
    {
        if (Token is not (Token.OpenBracket or Token.OpenBrace))
            return ParseBindingIdentifier();
        Descend();
        Context outer = EnterBrackets();
        Expr pattern = Token == Token.OpenBracket ? ParseArrayBinding() : ParseObjectBinding();
        _context = outer;
        _depth--;
        return pattern;
    }

    private Expr ParseDefault(Expr target)
    {
        int position = Start;
        return Eat(Token.Equals) ? _nodes.Assign(position, Operator.Assign, target, ParseAssignment()) : target;
    }

    private ArrayExpr ParseArrayBinding()
    {
        int start = Start,
            mark = _expressions.Count;
        Next();
        while (Before(Token.CloseBracket))
        {
            int position = Start;
            Expr item =
                Token == Token.Comma ? new KeywordExpr(NodeKind.Hole, position)
                : Eat(Token.Ellipsis) ? new SpreadExpr(position, ParseBindingTarget())
                : ParseDefault(ParseBindingTarget());
            _expressions.Add(item);
            if (item is SpreadExpr || !Eat(Token.Comma))
                break;
        }
        Expect(Token.CloseBracket);
        return new ArrayExpr(start, TakeExpressions(mark));
    }

    private ObjectExpr ParseObjectBinding()
    {
        int start = Start,
            mark = _properties.Count;
        Next();
        while (Before(Token.CloseBrace))
        {
            var property = _nodes.Property(Start, PropertyKind.Value, null, null);
            _properties.Add(property);
            if (Eat(Token.Ellipsis))
            {
                (property.PropertyKind, property.Value) = (PropertyKind.Spread, ParseBindingIdentifier());
                break;
            }
            bool isIdentifier = Token == Token.Identifier;
            ParseKey(property);
            Expr target = Eat(Token.Colon) ? ParseBindingTarget() : ToShorthand(property, isIdentifier);
            if (property.Has(NodeFlags.Shorthand))
                CheckWritable((Identifier)target);
            property.Value = ParseDefault(target);
            if (!Eat(Token.Comma))
                break;
        }
        Expect(Token.CloseBrace);
        return new ObjectExpr(start, _properties.TakeFrom(mark));
    }

    private void ToAssignmentTarget(Expr target, Operator op)
    {
        // Annex B lets sloppy code assign to a call, which throws when it runs.
        if (
            target is CallExpr { Kind: NodeKind.Call, Callee.Kind: not NodeKind.Super }
            && !In(Context.Strict)
            && !target.Has(NodeFlags.Optional | NodeFlags.InChain)
            && op is not (Operator.CoalesceAssign or Operator.OrAssign or Operator.AndAssign)
        )
        {
            return;
        }

        if (op != Operator.Assign && target is ObjectExpr or ArrayExpr)
            Fail(target.Position, "Only = can assign to a pattern");
        else
            ToPattern(target, binds: false);
    }

    /// <summary>
    /// Checks that an expression can be read as a target: of an assignment, or with <paramref name="binds"/> of a parameter.
    /// </summary>
    private void ToPattern(Expr target, bool binds)
    {
        bool isBare = !target.Has(NodeFlags.Parenthesized);
        switch (target)
        {
            case Identifier id when isBare || !binds:
                CheckWritable(id);
                id.Flags = binds ? id.Flags & ~NodeFlags.Written : id.Flags | NodeFlags.Written;
                break;
            case MemberExpr or IndexExpr when !binds && !target.Has(NodeFlags.Optional | NodeFlags.InChain):
                break;
            case ArrayExpr or ObjectExpr when target.Has(NodeFlags.CommaAfterSpread):
                Fail(target.Position, "A rest element must come last, with no comma after it");
                break;
            case ArrayExpr array when isBare:
                foreach (Expr item in array.Items)
                    ToPatternElement(item, binds);
                break;
            case ObjectExpr value when isBare:
                foreach (Property property in value.Properties)
                {
                    if (property.PropertyKind == PropertyKind.Value)
                        ToPatternElement(property.Value!, binds);
                    else if (property is { PropertyKind: PropertyKind.Spread, Value: not (ObjectExpr or ArrayExpr) })
                        ToPattern(property.Value!, binds);
                    else
                        Fail(property.Position, "This cannot be part of a pattern");
                }
                break;
            default:
                Fail(target.Start, binds ? "This cannot be a parameter" : "This cannot be assigned to");
                break;
        }
    }

    private void ToPatternElement(Expr item, bool binds)
    {
        if (item is SpreadExpr rest)
        {
            ToPattern(rest.Operand, binds);
        }
        else if (item is AssignExpr { Operator: Operator.Assign, Target: var target } && !item.Has(NodeFlags.Parenthesized))
        {
            // A target before "=" has been checked as an assignment's already, unless it is a shorthand's.
            if (binds || target is CallExpr or Identifier)
                ToPattern(target, binds);
        }
        else if (item.Kind != NodeKind.Hole)
        {
            ToPattern(item, binds);
        }
    }
}
