using Weft.Diagnostics;
using Weft.Text;

namespace Weft.Syntax;

// https://tc39.es/ecma262/#sec-modules, with TypeScript's forms of import and export.
internal sealed partial class Parser
{
    private Stmt ParseModuleItem()
    {
        Expr[] decorators = ParseDecorators();
        if (Token == Token.Export)
            return ParseExport(decorators);
        if (decorators.Length > 0)
            return ParseExportedDeclaration(decorators, isDefault: false);
        return Token == Token.Import && _lexer.Peek().Token is not (Token.OpenParen or Token.Dot)
            ? ParseImport()
            : ParseStatement(Place.List);
    }

    private void RequireModule(int start)
    {
        if (!_options.IsModule)
        {
            _lexer.Fail(
                start,
                start + "import".Length,
                $"Only an ES module can have an {TextOf(start, start + "import".Length)} declaration",
                kind: Catalogue.ImportOutsideModule
            );
        }

        if (_namespaceDepth == 0)
            _features |= Features.ModuleDeclarations;
    }

    // Imports do not nest, and most files have several.
    [ThreadStatic]
    private static List<ImportItem>? _importItems,
        _typeItems;

    [ThreadStatic]
    private static List<ExportItem>? _exportItems,
        _typeExportItems;

    private Stmt ParseImport()
    {
        int start = Start;
        Next();
        bool isType = IsTypeScript && EatImportModifier(Names.Type),
            isDeferred = !isType && EatImportModifier(Names.Defer);
        bool isSource = !isType && !isDeferred && EatImportModifier(Names.Source);
        List<ImportItem> items = _importItems ??= [];
        items.Clear();
        if (Token == Token.Identifier)
        {
            items.Add(new ImportItem(Names.Default, Start, ParseBindingIdentifier()));
            if (IsTypeScript && Eat(Token.Equals))
                return ParseImportAlias(start, items[0].Local, isType);
        }
        RequireModule(start);
        bool isBare = items.Count == 0 && Token == Token.String,
            hasTypes = false;
        List<ImportItem> types = isType ? items : _typeItems ??= [];
        if (!isType)
            types.Clear();
        if (isDeferred && (items.Count > 0 || Token != Token.Star))
            Fail(start, "import defer takes only a namespace", "Write import defer * as name from \"…\".");
        if (isSource && (items.Count == 0 || Token == Token.Comma))
            Fail(start, "import source takes only one name", "Write import source name from \"…\".");
        if (!isBare && (items.Count == 0 || Eat(Token.Comma)))
        {
            if (Eat(Token.Star))
            {
                Expect(Names.As);
                items.Add(new ImportItem(null, Start, ParseBindingIdentifier()));
            }
            else
            {
                ParseImportList(items, types);
                hasTypes = types.Count > 0;
            }
        }
        if (!isBare)
            Expect(Names.From);
        ModuleSpecifier from = ParseModuleSpecifier();
        _recorder?.NoteImports(items, types, from);
        if (isSource)
            from = new ModuleSpecifier(from.Text, from.Start, from.End, [ImportAttribute.SourcePhase]);
        foreach (ImportItem type in types)
        {
            NoteType(type.Local.Name);
            _types.References?.Add(new TypeReference(from, type.Imported, type.Position));
        }
        if (!isType)
        {
            return new ImportStmt(start, from, [.. items])
            {
                IsBare = isBare,
                IsDeferred = isDeferred,
                IsAllTypes = hasTypes && items.Count == 0,
            };
        }

        (_typeImports ??= []).Add(from);
        return KeywordStmt.Empty;
    }

    /// <summary>In <c>import type from "x"</c> the word is the default import's name.</summary>
    private bool EatImportModifier(Name word)
    {
        if (!_lexer.Is(word))
            return false;
        Lexer.State here = _lexer.Save();
        Next();
        if (
            Token is Token.OpenBrace or Token.Star
            || (Token == Token.Identifier && !(_lexer.Is(Names.From) && _lexer.Peek().Token == Token.String))
        )
        {
            return true;
        }

        _lexer.Restore(here);
        return false;
    }

    private void ParseImportList(List<ImportItem> values, List<ImportItem> types)
    {
        Expect(Token.OpenBrace);
        while (Before(Token.CloseBrace))
        {
            bool isType = EatTypeInList();
            int position = Start;
            Name imported = _lexer.Name;
            if (Token != Token.Identifier || _lexer.Peek().Token == Token.Identifier)
            {
                imported = ParseModuleExportName();
                Expect(Names.As);
            }
            (isType ? types : values).Add(new ImportItem(imported, position, ParseBindingIdentifier()));
            if (!Eat(Token.Comma))
                break;
        }
        Expect(Token.CloseBrace);
    }

    /// <summary>An item has one word or three; with <c>type</c> before it, two or four.</summary>
    private bool EatTypeInList()
    {
        if (!IsTypeScript || !_lexer.Is(Names.Type))
            return false;
        Lexer.State here = _lexer.Save();
        int words = 0;
        for (; words < 4 && (_lexer.IsIdentifierName || Token == Token.String); words++)
            Next();
        _lexer.Restore(here);
        return words % 2 == 0 && Eat(Names.Type);
    }

    private Name ParseModuleExportName()
    {
        if (Token != Token.String)
            return _lexer.ExpectName();
        var name = (StringLiteral)ParseLiteral();
        if (Wtf8.HasLoneSurrogate(name.Value))
            Fail(name.Position, "The name of an export cannot hold half of a surrogate pair");
        return _names.Intern(name.Value);
    }

    private string ParseString()
    {
        if (Token == Token.String)
            return ParseLiteral().ToString()!;
        _lexer.FailExpected("a string");
        return "";
    }

    /// <summary>The specifier, its attributes and the end of the statement.</summary>
    private ModuleSpecifier ParseModuleSpecifier()
    {
        (int start, int end) = (Start, _lexer.End);
        string text = ParseString();
        ImportAttribute[] attributes = [];
        if (_lexer.Is(Names.Assert) && !_lexer.NewlineBefore && !IsTypeScript)
            Fail("Import assertions were withdrawn from the language", "Write \"with\" in place of \"assert\".");
        if (Eat(Token.With) || (!_lexer.NewlineBefore && Eat(Names.Assert)))
        {
            Expect(Token.OpenBrace);
            while (Before(Token.CloseBrace))
            {
                int position = Start;
                string key = Token == Token.String ? ParseString() : _lexer.ExpectName().ToString();
                if (Array.Exists(attributes, attribute => attribute.Key == key))
                    Fail(position, $"The attribute \"{key}\" is given twice");
                Expect(Token.Colon);
                attributes = [.. attributes, new ImportAttribute(key, ParseString())];
                if (!Eat(Token.Comma))
                    break;
            }
            Expect(Token.CloseBrace);
        }
        ExpectSemicolon();
        return new ModuleSpecifier(text, start, end, attributes);
    }

    private Stmt ParseExport(Expr[] decorators)
    {
        int start = Start;
        bool hasNoSideEffects = (_lexer.Flags & TokenFlags.NoSideEffectsBefore) != 0;
        Next();
        if (IsTypeScript && TryParseTypeScriptExport(start) is { } special)
            return special;
        RequireModule(start);
        bool isType = IsTypeScript && _lexer.Is(Names.Type) && _lexer.Peek().Token is Token.OpenBrace or Token.Star && Eat(Names.Type);
        if (decorators.Length == 0 && Token == Token.Star)
            return ParseExportAll(start, isType);
        if (decorators.Length == 0 && Token == Token.OpenBrace)
            return ParseExportList(start, isType);

        bool isDefault = Eat(Token.Default);
        _exportedAs = isDefault ? Names.Default : Names.Empty;
        Stmt declaration = ParseExportedDeclaration(decorators, isDefault);
        _exportedAs = null;
        if (declaration is ExportDefaultStmt)
            declaration.Position = start;
        else if (declaration.Kind != NodeKind.Empty)
            declaration.Flags |= isDefault ? NodeFlags.Exported | NodeFlags.DefaultExport : NodeFlags.Exported;
        if (hasNoSideEffects)
        {
            MarkNoSideEffects(
                declaration switch
                {
                    FunctionStmt f => f.Function,
                    VariablesStmt v => v.Declarators[0].Value,
                    ExportDefaultStmt d => d.Value,
                    _ => null,
                }
            );
        }
        return declaration;
    }

    private Stmt ParseExportedDeclaration(Expr[] decorators, bool isDefault)
    {
        if (decorators.Length == 0)
            decorators = ParseDecorators();
        if (IsTypeScript && _lexer.Is(Names.Abstract) && _lexer.Peek().Token == Token.Class)
            Next();
        if (decorators.Length > 0 || Token == Token.Class)
            return new ClassStmt(ParseClass(decorators, isDeclaration: true, needsName: !isDefault));
        if (Token == Token.Function || StartsAsyncFunction())
            return ParseFunctionDeclaration(isDefault);
        if (isDefault)
        {
            if (IsTypeScript && _lexer.Is(Names.Interface) && TryParseTypeScriptDeclaration() is { } type)
                return type;
            var statement = new ExportDefaultStmt(Start, ParseAssignment());
            ExpectSemicolon();
            return statement;
        }
        if (Token is Token.Var or Token.Const or Token.Enum || _lexer.Is(Names.Let))
            return ParseStatement(Place.List);
        if (IsTypeScript && Token == Token.Identifier && TryParseTypeScriptDeclaration() is { } declaration)
            return declaration;
        _lexer.FailExpected("a declaration to export");
        return KeywordStmt.Empty;
    }

    private Stmt ParseExportAll(int start, bool isType)
    {
        Next();
        Name? alias = Eat(Names.As) ? ParseModuleExportName() : null;
        Expect(Names.From);
        ModuleSpecifier from = ParseModuleSpecifier();
        _recorder?.NoteStar(alias, from, isType);
        if (!isType)
            return new ExportAllStmt(start, alias, from);
        (_typeImports ??= []).Add(from);
        if (alias is null)
            (_typeStars ??= []).Add(from);
        else
            NoteTypeExport(alias);
        return KeywordStmt.Empty;
    }

    private Stmt ParseExportList(int start, bool isType)
    {
        List<ExportItem> items = _exportItems ??= [],
            types = _typeExportItems ??= [];
        items.Clear();
        types.Clear();
        int notAVariable = -1;
        Next();
        while (Before(Token.CloseBrace))
        {
            bool isTypeItem = EatTypeInList() || isType;
            if (Token != Token.Identifier && notAVariable < 0)
                notAVariable = Start;
            var local = new Identifier(Start, ParseModuleExportName());
            bool isRenamed = Eat(Names.As);
            int position = isRenamed ? Start : local.Position;
            (isTypeItem ? types : items).Add(new ExportItem(local, isRenamed ? ParseModuleExportName() : local.Name, position));
            if (!Eat(Token.Comma))
                break;
        }
        Expect(Token.CloseBrace);
        ModuleSpecifier? from = Eat(Names.From) ? ParseModuleSpecifier() : null;
        if (from is null)
        {
            if (notAVariable >= 0)
                Fail(notAVariable, "Only a variable can be exported without \"from\"");
            ExpectSemicolon();
        }
        _recorder?.NoteExports(items, types, from);
        foreach (ExportItem type in types)
        {
            NoteTypeExport(type.Exported);
            if (from is not null)
                _types.References?.Add(new TypeReference(from, type.Local.Name, type.Local.Position));
        }
        if (isType && from is not null)
            (_typeImports ??= []).Add(from);
        return isType ? KeywordStmt.Empty : new ExportNamesStmt(start, [.. items], from);
    }
}
