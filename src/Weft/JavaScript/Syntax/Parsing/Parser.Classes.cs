namespace Weft.Syntax;

// https://tc39.es/ecma262/#sec-class-definitions, and the decorators proposal.
internal sealed partial class Parser
{
    private sealed class PrivateScope
    {
        public Dictionary<Name, ClassMember>? Declared { get; set; }

        public List<PropertyName>? Used { get; set; }
    }

    private PrivateScope? _privateScope;

    private ClassStmt ParseDecoratedDeclaration()
    {
        Expr[] decorators = ParseDecorators();
        if (IsTypeScript)
            Eat(Names.Abstract);
        return new ClassStmt(ParseClass(decorators, isDeclaration: true, needsName: true));
    }

    private Expr[] ParseDecorators()
    {
        int mark = _expressions.Count;
        while (Eat(Token.At))
        {
            _features |= Features.ClassExtras;
            Expr value;
            if (Eat(Token.OpenParen))
            {
                value = ParseInBrackets();
                Expect(Token.CloseParen);
            }
            else
            {
                value = ParseIdentifier();
            }
            _expressions.Add(ParseDecoratorChain(value));
        }
        return _expressions.TakeFrom(mark);
    }

    /// <summary>A chain with no brackets, since in <c>@a [b]() {}</c> those are the member's key.</summary>
    private Expr ParseDecoratorChain(Expr value)
    {
        for (; ; _links++)
        {
            if (Eat(Token.Dot))
                value = ParseMember(value, NodeFlags.None);
            else if (Token == Token.OpenParen)
                value = new CallExpr(NodeKind.Call, Start, value, ParseArguments());
            else if (IsTypeScript && Token == Token.Less)
                _types.SkipTypeArguments();
            else if (!IsTypeScript || _lexer.NewlineBefore || !Eat(Token.Bang))
                return value;
        }
    }

    private ClassExpr ParseClass(Expr[] decorators, bool isDeclaration, bool needsName)
    {
        int start = Start;
        Context outer = Enter(Context.Strict);
        Descend();
        Expect(Token.Class);
        bool hasName = needsName || (Token == Token.Identifier && !(IsTypeScript && _lexer.Is(Names.Implements)));
        Identifier? id = hasName ? ParseBindingIdentifier() : null;
        _recorder?.Open(Token == Token.Less ? Start : null);
        if (IsTypeScript && Token == Token.Less)
            _types.SkipTypeParameters();
        Expr? heritage = null;
        if (Eat(Token.Extends))
        {
            int outerCover = BeginCover();
            bool isPure = (_lexer.Flags & TokenFlags.PureBefore) != 0;
            heritage = ParseChain(ParsePrimary(), allowsCalls: true);
            if (isPure)
                MarkPure(heritage);
            EndCover(outerCover);
            if (IsTypeScript && Token is Token.Less or Token.LessLess)
                _types.SkipTypeArguments();
        }
        if (IsTypeScript && Eat(Names.Implements))
            _types.SkipTypeList();
        ClassMember[] members = [];
        if (isDeclaration && In(Context.Ambient))
            _types.SkipBraces();
        else
            members = ParseClassBody(heritage is not null);
        _recorder?.Close();
        _context = outer;
        _depth--;
        return new ClassExpr(start, id, heritage, members) { Decorators = decorators };
    }

    private ClassMember[] ParseClassBody(bool isDerived)
    {
        PrivateScope? outer = _privateScope;
        PrivateScope scope = _privateScope = new PrivateScope();
        List<ClassMember> members = [];
        EnterBrackets();
        Expect(Token.OpenBrace);
        for (bool hasConstructor = false; Before(Token.CloseBrace); )
        {
            if (Eat(Token.Semicolon) || ParseClassMember(isDerived) is not { } member)
                continue;
            if (member.PropertyKind == PropertyKind.Constructor && hasConstructor)
                Fail(member.Position, "A class can only have one constructor");
            hasConstructor |= member.PropertyKind == PropertyKind.Constructor;
            if (member.Key is PropertyName { Kind: NodeKind.PrivateName } key)
                DeclarePrivateName(scope, key, member);
            members.Add(member);
        }
        _privateScope = outer;
        foreach (PropertyName used in scope.Used ?? [])
        {
            if (scope.Declared?.ContainsKey(used.Name) != true)
                NotePrivateUse(used);
        }
        Expect(Token.CloseBrace);
        return [.. members];
    }

    /// <summary>Gives null for what only TypeScript sees, such as an overload or an index signature.</summary>
    private ClassMember? ParseClassMember(bool isDerived)
    {
        Expr[] decorators = ParseDecorators();
        var member = new ClassMember(Start, PropertyKind.Field, null, null) { Decorators = decorators };
        if (_lexer.Is(Names.Static) && _lexer.Peek().Token == Token.OpenBrace)
            return ParseStaticBlock(member);
        _recorder?.NoteMember(member);
        ParseMemberModifiers(member);
        if (IsTypeScript && _types.TrySkipIndexSignature())
        {
            ExpectSemicolon();
            return null;
        }
        bool isAccessor = EatModifier(Names.Accessor, allowsNewline: false);
        PropertyKind kind = ParseMethodPrefix(out FunctionFlags traits, inClass: true);
        if (Token == Token.PrivateName)
            member.Key = ParsePrivateName();
        else
            ParseKey(member);
        if (IsTypeScript && !Eat(Token.Question) && !_lexer.NewlineBefore)
            Eat(Token.Bang);
        bool isStatic = member.Has(NodeFlags.Static),
            isConstructor = member.IsNamed(Names.Constructor);
        if (isStatic && member.IsNamed(Names.Prototype))
            Fail(member.Position, "A static member cannot be named \"prototype\"");

        if (kind == PropertyKind.Value && Token != Token.OpenParen && !(IsTypeScript && Token == Token.Less))
        {
            if (isConstructor)
                Fail(member.Position, "A field cannot be named \"constructor\"");
            member.PropertyKind = isAccessor ? PropertyKind.AutoAccessor : PropertyKind.Field;
            ParseFieldRest(member);
            return member.Has(NodeFlags.Ambient) && decorators.Length == 0 ? null : member;
        }
        isConstructor &= !isStatic;
        if (isAccessor || (isConstructor && kind != PropertyKind.Value))
            Fail(member.Position, $"This kind of member cannot be {(isAccessor ? "an accessor field" : "the constructor")}");
        member.PropertyKind =
            isConstructor ? PropertyKind.Constructor
            : kind == PropertyKind.Value ? PropertyKind.Method
            : kind;
        FunctionExpr method = ParseMethod(member, traits, isConstructor && isDerived ? Context.SuperCall : Context.None);
        member.Value = method;
        return method.Is(FunctionFlags.Bodiless) ? null : member;
    }

    private void ParseMemberModifiers(ClassMember member)
    {
        while (Token == Token.Identifier)
        {
            if (!member.Has(NodeFlags.Static) && EatModifier(Names.Static, allowsNewline: true))
                member.Flags |= NodeFlags.Static;
            else if (!IsTypeScript)
                break;
            else if (EatModifier(Names.Declare, allowsNewline: false) || EatModifier(Names.Abstract, allowsNewline: false))
                member.Flags |= NodeFlags.Ambient;
            else if (!IsAccessModifier(_lexer.Name) || !EatModifier(_lexer.Name, allowsNewline: false))
                break;
        }
    }

    private void ParseFieldRest(ClassMember field)
    {
        _features |= Features.ClassExtras;
        _recorder?.Of(field).Type = Annotation;
        SkipTypeAnnotation();
        if (Eat(Token.Equals))
        {
            Context outer = EnterInitializer(Context.None);
            field.Value = ParseAssignment();
            _context = outer;
        }
        ExpectSemicolon();
    }

    private ClassMember ParseStaticBlock(ClassMember member)
    {
        if (member.Decorators.Length > 0)
            Fail("A static block cannot be decorated");
        Next();
        (Context outer, Label? outerLabels) = (EnterInitializer(Context.StaticBlock), _labels);
        _labels = null;
        member.Value = new FunctionExpr(Start, FunctionFlags.Method | FunctionFlags.Strict, null, [], ParseBlock().Body);
        (_context, _labels) = (outer, outerLabels);
        (member.PropertyKind, member.Flags) = (PropertyKind.StaticBlock, NodeFlags.Static);
        return member;
    }

    private Context EnterInitializer(Context more) =>
        Enter(more | Context.Function | Context.OwnThis | Context.SuperProperty | Context.NewTarget | Context.NoArguments, ~Inherited);

    private PropertyName ParsePrivateName()
    {
        var name = new PropertyName(NodeKind.PrivateName, Start, _lexer.Name);
        Next();
        return name;
    }

    private PropertyName UsePrivateName()
    {
        PropertyName name = ParsePrivateName();
        NotePrivateUse(name);
        return name;
    }

    private void NotePrivateUse(PropertyName name)
    {
        if (_privateScope is null)
            Fail(name.Position, $"No enclosing class declares #{name.Name}");
        else
            (_privateScope.Used ??= []).Add(name);
    }

    private void DeclarePrivateName(PrivateScope scope, PropertyName key, ClassMember member)
    {
        if (key.Name == Names.Constructor)
            Fail(key.Position, "A private member cannot be named #constructor");
        if ((scope.Declared ??= []).TryAdd(key.Name, member))
            return;
        ClassMember earlier = scope.Declared[key.Name];
        bool isPair =
            (earlier.PropertyKind, member.PropertyKind)
            is
                (PropertyKind.Getter, PropertyKind.Setter)
                or
                (PropertyKind.Setter, PropertyKind.Getter);
        if (!isPair || earlier.Has(NodeFlags.Static) != member.Has(NodeFlags.Static))
            Fail(key.Position, $"#{key.Name} is already declared");
        // A pair is complete: no third member can join it.
        scope.Declared[key.Name] = new ClassMember(key.Position, PropertyKind.Field, key, null);
    }
}
