using Weft.Binding;
using Weft.Linking;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Printing;

// Declarations, which the linker may have lifted, and the imports and exports of a file that is printed whole.
internal sealed partial class Printer
{
    /// <summary>
    /// For a declaration that can be joined to its neighbours when minifying, its keyword. A top-level one that nobody could tell from a
    /// <c>var</c> becomes one, and a constant that is never assigned becomes a <c>let</c>.
    /// </summary>
    public static Name? JoinableKeywordOf(Stmt statement, PrintContext context)
    {
        if (context.Link is null)
            return statement is VariablesStmt { VariableKind: VariableKind.Var } && !statement.Has(NodeFlags.Exported) ? Names.Var : null;
        if (statement is ExportDefaultStmt export)
            return KeywordFor(export.Symbol!, context);
        if (statement is not VariablesStmt { VariableKind: < VariableKind.Using } variables || IsLifted(variables, context))
            return null;
        if (variables.VariableKind == VariableKind.Var)
            return Names.Var;
        if (variables.Declarators is not [{ Target: var target }])
            return null;
        return target is Identifier id ? KeywordFor(id.Symbol, context)
            : Declarations.FirstNameIn(target)?.Symbol is ModuleSymbol ? KeywordForPattern(target, context)
            : null;
    }

    private static Name? KeywordForPattern(Expr pattern, PrintContext context)
    {
        List<Name?> keywords = Declarations.NamesIn(pattern).ConvertAll(name => KeywordFor(name.Symbol, context));
        return keywords.Contains(null) ? null
            : keywords.Contains(Names.Let) ? Names.Let
            : Names.Var;
    }

    private static Name? KeywordFor(Symbol symbol, PrintContext context) =>
        symbol is not ModuleSymbol shared
        || context.Linked(shared).Has(LinkFlags.Lifted)
        || symbol.Has(SymbolFlags.Pinned)
        || (symbol.Kind == SymbolKind.Const && !symbol.IsStable)
            ? null
        : context.Linked(shared).Has(LinkFlags.MayBeReadEarly) ? Names.Let
        : Names.Var;

    /// <summary>The names of one declaration are lifted together.</summary>
    private static bool IsLifted(VariablesStmt variables, PrintContext context)
    {
        Identifier? first = null;
        for (int i = 0; first is null && i < variables.Declarators.Length; i++)
            first = Declarations.FirstNameIn(variables.Declarators[i].Target);
        return first?.Symbol is ModuleSymbol shared && context.Linked(shared).Has(LinkFlags.Lifted) && !variables.Has(NodeFlags.Final);
    }

    private static ReadOnlySpan<Declarator> DeclaratorsOf(Stmt statement) =>
        statement is ExportDefaultStmt export
            ? new[] { new Declarator(Make.Declared(export.Symbol!), export.Value) }
            : ((VariablesStmt)statement).Declarators;

    private void PrintDeclaration(Stmt node)
    {
        if (context.Link is null && (node.Has(NodeFlags.Exported) || node is ExportDefaultStmt))
        {
            _out.Word(Names.Export);
            if (node is ExportDefaultStmt || node.Has(NodeFlags.DefaultExport))
                _out.Word(Names.Default);
            _out.Space();
        }
        switch (node)
        {
            case FunctionStmt declaration:
                PrintFunction(declaration.Function);
                _out.Newline();
                return;
            case ClassStmt { Class.Id.Symbol: ModuleSymbol shared } declaration when Linked(shared).Has(LinkFlags.Lifted):
                PrintVariable(shared);
                _out.Spaced("="u8);
                PrintClass(declaration.Class);
                _out.EndStatement();
                PrintNameAfter(declaration.Class);
                return;
            case ClassStmt declaration:
                PrintClass(declaration.Class);
                _out.Newline();
                PrintNameAfter(declaration.Class);
                return;
            case VariablesStmt variables
                when IsLifted(variables, context)
                    && !variables.Declarators.Exists(static declarator =>
                        declarator.Value is not null || declarator.Target is Identifier { Symbol.HasDeadZone: true }
                    ):
                _out.Write(';');
                _out.Newline();
                return;
            case VariablesStmt variables:
                PrintVariables(variables, Forbid.Nothing);
                break;
            case ExportDefaultStmt export when context.Link is not null:
                PrintVariables(new VariablesStmt(node.Position, VariableKind.Const, DeclaratorsOf(export)), Forbid.Nothing);
                break;
            case ExportDefaultStmt export:
                _defaultExportStart = _out.Length;
                Print(export.Value, Precedence.Assignment);
                break;
            case ImportStmt import:
                PrintImport(import);
                break;
            default:
                PrintExport(node);
                break;
        }
        _out.EndStatement();
    }

    private void PrintNameAfter(ClassExpr value)
    {
        if (RestoreNameOf(value, isInside: false) is { } restore)
            Print(restore);
    }

    private void PrintVariables(VariablesStmt variables, Forbid forbid)
    {
        if (IsLifted(variables, context))
        {
            Expr? assignments = null;
            foreach ((Expr target, Expr? value) in variables.Declarators)
            {
                if (value is not null || target is Identifier { Symbol.HasDeadZone: true })
                {
                    assignments = Make.Sequence(
                        assignments,
                        new AssignExpr(Node.Nowhere, Operator.Assign, target, value ?? Make.Undefined())
                    );
                }
            }
            if (forbid == Forbid.Nothing)
                _statementStart = _out.Length;
            if (assignments is not null)
                Print(assignments, Precedence.Comma, forbid);
            return;
        }
        if (variables.VariableKind == VariableKind.AwaitUsing)
            _out.Word(Names.Await, variables.Position);
        _out.Word(
            variables.VariableKind switch
            {
                VariableKind.Var => Names.Var,
                VariableKind.Let => Names.Let,
                VariableKind.Const => Names.Const,
                _ => Names.Using,
            },
            variables.Position
        );
        _out.Space();
        PrintDeclarators(variables.Declarators, forbid);
    }

    private void PrintDeclarators(ReadOnlySpan<Declarator> declarators, Forbid forbid)
    {
        for (int i = 0; i < declarators.Length; i++)
        {
            (Expr target, Expr? value) = declarators[i];
            if (i > 0)
                _out.Separator(',');
            Print(target, Precedence.Assignment);
            if (value is null)
                continue;
            _out.Spaced("="u8);
            PrintValueOf(target, value, forbid);
        }
    }

    private void PrintImport(ImportStmt import)
    {
        _out.Word(Names.Import, import.Position);
        if (import.IsDeferred)
            _out.Word(Names.Defer);
        if (import.From.IsSource)
            _out.Word(Names.Source);
        PrintImportClause([.. import.Items.Select(item => (item.Imported, PlainNameOf(item.Local)!))]);
        PrintSpecifier(import.From);
    }

    /// <summary>
    /// Prints what stands between <c>import</c> and the specifier. A namespace has no imported name, and no braces can go with it.
    /// </summary>
    public void PrintImportClause(List<(Name? Imported, Name Local)> items)
    {
        _out.Space();
        if (items.Count == 0)
            return;
        if (items.FindIndex(static item => item.Imported == Names.Default) is >= 0 and var first)
        {
            _out.Word(items[first].Local);
            items.RemoveAt(first);
            if (items.Count > 0)
                _out.Separator(',');
        }
        if (items is [(null, var whole)])
            PrintStar(whole);
        else if (items.Count > 0)
            PrintNameList(items!);
        PrintFrom();
    }

    /// <summary>Prints <c>{ a, b as c }</c>.</summary>
    public void PrintNameList(List<(Name From, Name To)> items)
    {
        _out.Write('{');
        for (int i = 0; i < items.Count; i++)
        {
            if (i > 0)
                _out.Write(',');
            _out.Space();
            _out.WriteKey(items[i].From);
            if (items[i].To != items[i].From)
                PrintAs(items[i].To);
        }
        if (items.Count > 0)
            _out.Space();
        _out.Write('}');
    }

    public void PrintStar(Name? alias)
    {
        _out.Write('*');
        if (alias is not null)
            PrintAs(alias);
    }

    public void PrintFrom()
    {
        _out.Space();
        _out.Word(Names.From);
        _out.Space();
    }

    public void PrintSpecifier(ModuleSpecifier specifier)
    {
        _out.Map(specifier.Start);
        _out.WriteString(Text.Wtf8.FromString(specifier.Text));
        if (specifier.Attributes.Length == 0 || specifier.IsSource)
            return;
        _out.Spaced("with"u8);
        _out.Write('{');
        foreach (ImportAttribute attribute in specifier.Attributes)
        {
            if (attribute != specifier.Attributes[0])
                _out.Write(',');
            _out.Space();
            _out.WriteKey(new Name(Text.Wtf8.FromString(attribute.Key)));
            _out.Separator(':');
            _out.WriteString(Text.Wtf8.FromString(attribute.Value));
        }
        _out.Space();
        _out.Write('}');
    }

    private void PrintAs(Name alias)
    {
        _out.Space();
        _out.Word(Names.As);
        _out.Space();
        _out.WriteKey(alias);
    }

    private void PrintExport(Stmt export)
    {
        _out.Word(Names.Export, export.Position);
        _out.Space();
        ModuleSpecifier? from = export is ExportAllStmt all ? all.From : ((ExportNamesStmt)export).From;
        if (export is ExportNamesStmt names)
            PrintNameList([.. names.Items.Select(item => (from is null ? PlainNameOf(item.Local)! : item.Local.Name, item.Exported))]);
        else
            PrintStar(((ExportAllStmt)export).Alias);
        if (from is null)
            return;
        PrintFrom();
        PrintSpecifier(from);
    }
}
