namespace Weft.Syntax;

// The parts of TypeScript that are not types themselves. Those are for the TypeSkipper.
internal sealed partial class Parser
{
    private HashSet<Name>? _typeNames;
    private HashSet<Name>? _ambientNames;
    private HashSet<Name>? _typeExports;
    private List<ModuleSpecifier>? _typeStars;
    private List<ModuleSpecifier>? _typeImports;
    private int _namespaceDepth;

    /// <summary>While an exported declaration is parsed: <c>default</c>, or the empty name if it goes by its own.</summary>
    private Name? _exportedAs;

    private void SkipTypeAnnotation()
    {
        if (IsTypeScript && Eat(Token.Colon))
            _types.SkipType();
    }

    /// <summary>The offset of the annotation that starts here, if one does.</summary>
    private int? Annotation => Token == Token.Colon ? Start : null;

    private bool AtTopLevel => _depth <= 1 && _namespaceDepth == 0;

    private void NoteType(Name name)
    {
        if (!AtTopLevel)
            return;
        (_typeNames ??= []).Add(name);
        if (_exportedAs is not null)
            NoteTypeExport(_exportedAs == Names.Empty ? name : _exportedAs);
    }

    private void NoteTypeExport(Name name)
    {
        if (AtTopLevel)
            (_typeExports ??= []).Add(name);
    }

    /// <summary>A declaration that starts with a contextual keyword, or null if the word is only a name here.</summary>
    private Stmt? TryParseTypeScriptDeclaration()
    {
        Name word = _lexer.Name;
        bool isNamespace = word == Names.Namespace || word == Names.Module;
        if (
            !(
                isNamespace
                || word == Names.Type
                || word == Names.Interface
                || word == Names.Declare
                || word == Names.Abstract
                || word == Names.Global
            ) || !_lexer.Is(word)
        )
        {
            return null;
        }

        Lexer.State next = _lexer.Peek();
        if ((next.Flags & TokenFlags.NewlineBefore) != 0)
            return null;
        if (word == Names.Abstract)
            return next.Token == Token.Class ? ParseDecoratedDeclaration() : null;
        if (word == Names.Declare)
            return next.Token >= Token.Identifier && next.Name != Names.As && next.Name != Names.Satisfies ? ParseAmbient() : null;
        if (
            In(Context.Ambient)
            && ((word == Names.Global && next.Token == Token.OpenBrace) || (word == Names.Module && next.Token == Token.String))
        )
        {
            Next();
            Eat(Token.String);
            if (Token == Token.OpenBrace)
                _types.SkipBraces();
            else
                ExpectSemicolon();
            return KeywordStmt.Empty;
        }
        if (next.Token != Token.Identifier || word == Names.Global)
            return null;
        Lexer.State here = _lexer.Save();
        Next();
        if (isNamespace)
            return ParseNamespace(here.Start);
        Name name = _lexer.ExpectName();
        if (word == Names.Type && Token is not (Token.Less or Token.Equals))
        {
            _lexer.Restore(here);
            return null;
        }
        NoteType(name);
        _recorder?.NoteType(name, isInterface: word == Names.Interface, Start, _exportedAs);
        SkipTypeDeclaration(isInterface: word == Names.Interface);
        return KeywordStmt.Empty;
    }

    private void SkipTypeDeclaration(bool isInterface)
    {
        if (Token == Token.Less)
            _types.SkipTypeParameters();
        if (isInterface)
        {
            if (Eat(Token.Extends))
                _types.SkipTypeList();
            _types.SkipBraces();
            return;
        }
        Expect(Token.Equals);
        _types.SkipType();
        ExpectSemicolon();
    }

    private Stmt ParseAmbient()
    {
        Next();
        Context outer = Enter(Context.Ambient);
        int keys = _types.Keys?.Count ?? 0;
        Stmt declaration = ParseStatementOfAnyKind(Place.List);
        _types.Keys?.RemoveRange(keys, _types.Keys.Count - keys);
        _context = outer;
        if (declaration.Kind == NodeKind.Empty)
            return declaration;
        _features |= Features.TypeScriptDeclarations;
        declaration.Flags |= NodeFlags.Ambient;
        if (AtTopLevel)
        {
            List<Identifier> declared = declaration switch
            {
                EnumStmt { IsConst: false } value => [value.Id],
                NamespaceStmt value => [value.Id],
                _ => [],
            };
            Declarations.AddNamesOf(declaration, declared);
            (_ambientNames ??= []).UnionWith(declared.Select(id => id.Name));
        }
        return declaration;
    }

    private EnumStmt ParseEnum()
    {
        int start = Start;
        bool isConst = Eat(Token.Const);
        _features |= Features.TypeScriptDeclarations;
        Next();
        Identifier id = ParseBindingIdentifier();
        List<EnumMember> members = [];
        Expect(Token.OpenBrace);
        // The members are computed in a function of their own.
        Context outer = Enter(Context.Function, ~Inherited);
        while (Before(Token.CloseBrace))
        {
            int position = Start;
            Name name = ParseEnumMemberName();
            members.Add(new EnumMember(position, name, Eat(Token.Equals) ? ParseAssignment() : null));
            if (!Eat(Token.Comma))
                break;
        }
        _context = outer;
        Expect(Token.CloseBrace);
        return new EnumStmt(start, id, isConst, [.. members]);
    }

    private Name ParseEnumMemberName()
    {
        if (!Eat(Token.OpenBracket))
            return Token == Token.String ? _names.Intern(ParseString()) : _lexer.ExpectName();
        string text =
            Token == Token.TemplateEnd && ParsePrimary() is TemplateExpr template ? template.Texts[0].Cooked().ToString() : ParseString();
        Expect(Token.CloseBracket);
        return _names.Intern(text);
    }

    private NamespaceStmt ParseNamespace(int start)
    {
        _features |= Features.TypeScriptDeclarations;
        Identifier id = ParseBindingIdentifier();
        Context outer = Enter(Context.Function, ~Inherited);
        int mark = _statements.Count;
        _namespaceDepth++;
        _recorder?.OpenNamespace(id.Name);
        Descend();
        if (Eat(Token.Dot))
        {
            NamespaceStmt inner = ParseNamespace(Start);
            inner.Flags |= NodeFlags.Exported;
            _statements.Add(inner);
        }
        else
        {
            Expect(Token.OpenBrace);
            while (Before(Token.CloseBrace))
                AddStatement(ParseModuleItem());
            Expect(Token.CloseBrace);
        }
        _depth--;
        _namespaceDepth--;
        _recorder?.Close();
        _context = outer;
        Stmt[] body = _statements.TakeFrom(mark);
        if (!In(Context.Ambient) && Array.Find(body, IsModuleDeclaration) is { } misplaced)
            Fail(misplaced.Position, "A namespace can only export declarations");
        return new NamespaceStmt(start, id, body);
    }

    private static bool IsModuleDeclaration(Stmt statement) =>
        statement is ImportStmt or ExportNamesStmt { Items.Length: > 0 } or ExportAllStmt or ExportDefaultStmt or ExportAssignmentStmt
        || statement.Has(NodeFlags.DefaultExport);

    private Stmt ParseImportAlias(int start, Identifier id, bool isType)
    {
        _features |= Features.TypeScriptDeclarations;
        Expr value = ParseIdentifier();
        if (value is Identifier { Name: var name } && name == Names.Require && Token == Token.OpenParen)
        {
            if (!isType)
                _features |= Features.ImportRequire;
            value = new CallExpr(NodeKind.Call, Start, value, ParseArguments());
            if (value is not CallExpr { Arguments: [StringLiteral] })
                Fail(value.Position, "import = require() takes one string");
        }
        else
        {
            while (Eat(Token.Dot))
                value = ParseMember(value, NodeFlags.None);
        }
        ExpectSemicolon();
        _recorder?.NoteAlias(id.Name, value, isType);
        if (!isType)
            return new ImportAliasStmt(start, id, value);
        NoteType(id.Name);
        return KeywordStmt.Empty;
    }

    /// <summary><c>export =</c>, <c>export import</c> or <c>export as namespace</c>, after the first word.</summary>
    private Stmt? TryParseTypeScriptExport(int start)
    {
        if (Eat(Token.Equals))
        {
            _features |= Features.TypeScriptDeclarations | Features.ExportAssignment;
            var assignment = new ExportAssignmentStmt(start, ParseAssignment());
            ExpectSemicolon();
            return assignment;
        }
        if (Token == Token.Import)
        {
            RequireModule(start);
            Stmt alias = ParseImport();
            if (alias is ImportStmt)
                Fail(start, "Only import name = … can be exported");
            if (alias is not ImportAliasStmt { Id.Name: var name })
                return alias;
            // It is exported as a type even if it has no value.
            NoteTypeExport(name);
            alias.Flags |= NodeFlags.Exported;
            return alias;
        }
        if (!Eat(Names.As))
            return null;
        Expect(Names.Namespace);
        _lexer.ExpectName();
        ExpectSemicolon();
        return KeywordStmt.Empty;
    }

    private static bool IsAccessModifier(Name word) =>
        word == Names.Public || word == Names.Private || word == Names.Protected || word == Names.Readonly || word == Names.Override;

    private void ParseParameterModifiers(ClassMember owner, int index, Context outside)
    {
        // The decorator of a parameter runs with those of the class, where it may await.
        (Context inside, _context) = (_context, outside);
        Expr[] decorators = ParseDecorators();
        _context = inside;
        bool isProperty = false;
        while (Token == Token.Identifier && IsAccessModifier(_lexer.Name) && _lexer.Peek().Token == Token.Identifier)
        {
            if (owner.PropertyKind != PropertyKind.Constructor)
                Fail("Only a constructor can have a parameter property");
            isProperty = true;
            Next();
        }
        if (!isProperty && decorators.Length == 0)
            return;
        _features |= Features.ClassExtras;
        (owner.Parameters ??= []).Add(new ParameterInfo(index, decorators, isProperty));
    }

    /// <summary>Tells <c>f&lt;T&gt;(x)</c> from <c>a &lt; b &gt; c</c> by what follows, as tsc does.</summary>
    private bool TrySkipTypeArguments()
    {
        Lexer.State here = _lexer.Save();
        if (
            _types.TrySkipTypeArgumentsInExpression()
            && Token switch
            {
                Token.OpenParen or Token.TemplateEnd or Token.TemplatePart => true,
                Token.Plus or Token.Minus or Token.Less or Token.Greater => false,
                Token.Slash => true,
                _ => _lexer.NewlineBefore || !StartsExpression() || _lexer.Is(Names.As) || _lexer.Is(Names.Satisfies),
            }
        )
        {
            return true;
        }

        _lexer.Restore(here);
        return false;
    }

    /// <summary><c>&lt;T&gt;(a)</c> is read once, and is an assertion unless an arrow follows.</summary>
    private Expr ParseAssertionOrGenericArrow()
    {
        int start = Start;
        Descend();
        Expr value;
        if (_types.TrySkipTypeParametersBeforeParenthesis())
        {
            value = ParseParenthesizedOrArrow(start, start == _assignmentStart, async: null);
            if (!IsBareArrow(value))
                value = ParsePostfix(value);
        }
        else
        {
            if (_options.Jsx)
                _lexer.FailUnexpected();
            _types.SkipTypeArguments();
            value = ParseUnary();
        }
        _depth--;
        return value;
    }

    /// <summary>In a .tsx file only <c>&lt;T,</c>, <c>&lt;T =</c> and <c>&lt;T extends U</c> start an arrow.</summary>
    private bool StartsGenericArrowInJsx()
    {
        Lexer.State here = _lexer.Save();
        Next();
        Eat(Token.Const);
        bool isArrow =
            Eat(Token.Identifier)
            && (
                Token is Token.Comma or Token.Equals || (Eat(Token.Extends) && Token is not (Token.Equals or Token.Greater or Token.Slash))
            );
        _lexer.Restore(here);
        return isArrow;
    }
}
