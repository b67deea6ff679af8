using Weft.Text;

namespace Weft.Syntax;

/// <summary>Makes a <see cref="TypeOutline"/> from what the parser tells it. The parser only has one where types matter to the output.</summary>
internal sealed class TypeRecorder
{
    private readonly Dictionary<ClassMember, TypedMember> _members = [];
    private TypeScope _scope;

    public TypeRecorder(SourceText source, bool isDeclarationFile)
    {
        Outline = new TypeOutline(source, isDeclarationFile);
        _scope = Outline.Root;
    }

    public TypeOutline Outline { get; }

    /// <summary>The class declarations, at any depth.</summary>
    public List<ClassExpr> Classes { get; } = [];

    public void Open(int? parameters = null) => _scope = new TypeScope(Outline, _scope) { Parameters = parameters };

    public void OpenNamespace(Name name) => _scope = _scope.Declare(name).Members ??= new TypeScope(Outline, _scope);

    public void Close() => _scope = _scope.Outer!;

    /// <summary>tsc looks up the types of a member in the scope of its class, where a method's own type parameters are not.</summary>
    public void NoteMember(ClassMember member) => _members[member] = new TypedMember(_scope);

    public TypedMember Of(ClassMember member) => _members[member];

    /// <summary>Notes an interface or an alias. <paramref name="exportedAs"/> is the empty name if it goes by its own.</summary>
    public void NoteType(Name name, bool isInterface, int position, Name? exportedAs)
    {
        if (isInterface)
            (_scope.Declare(name).Interfaces ??= []).Add(position);
        else
            _scope.Declare(name).Alias = position;
        if (exportedAs is not null)
            NoteExport(exportedAs == Names.Empty ? name : exportedAs, name, from: null, isTypeOnly: false);
    }

    public void NoteImports(List<ImportItem> values, List<ImportItem> types, ModuleSpecifier from)
    {
        foreach (ImportItem item in values.Union(types))
        {
            TypeDeclaration import = _scope.Declare(item.Local.Name);
            (import.From, import.Path, import.IsTypeOnly) = (from, item.Imported is null ? [] : [item.Imported], types.Contains(item));
        }
    }

    /// <summary><c>import a = b.c</c>, or <c>import a = require("b")</c>.</summary>
    public void NoteAlias(Name name, Expr value, bool isTypeOnly)
    {
        TypeDeclaration alias = _scope.Declare(name);
        if (value is CallExpr { Arguments: [StringLiteral text] })
            alias.From = new ModuleSpecifier(text.ToString(), text.Position, text.Position, []);
        (alias.Path, alias.IsTypeOnly) = (PathOf(value) ?? [], isTypeOnly);
    }

    public void NoteExports(List<ExportItem> values, List<ExportItem> types, ModuleSpecifier? from)
    {
        values.ForEach(item => NoteExport(item.Exported, item.Local.Name, from, isTypeOnly: false));
        types.ForEach(item => NoteExport(item.Exported, item.Local.Name, from, isTypeOnly: true));
    }

    public void NoteStar(Name? alias, ModuleSpecifier from, bool isTypeOnly)
    {
        if (alias is null)
            Outline.Stars.Add(Leading([], from, isTypeOnly));
        else
            Outline.Exports[alias] = Leading([], from, isTypeOnly);
    }

    public void Note(Stmt statement)
    {
        switch (statement)
        {
            case ClassStmt { Class: var value }:
                Classes.Add(value);
                Declare(value.Id?.Name ?? Names.Default, statement).IsClass = true;
                break;
            case VariablesStmt variables:
                foreach (Identifier id in variables.Declarators.ToArray().SelectMany(declarator => Declarations.NamesIn(declarator.Target)))
                    Declare(id.Name, statement).Variable = id.Position;
                break;
            case EnumStmt value:
                NoteEnum(value, Declare(value.Id.Name, statement));
                break;
            case FunctionStmt { Function.Id: { } id }:
                Declare(id.Name, statement);
                break;
            case NamespaceStmt value:
                Declare(value.Id.Name, statement);
                break;
            case ImportAliasStmt value:
                Declare(value.Id.Name, statement);
                break;
            case ExportDefaultStmt export when PathOf(export.Value) is { } path:
                Outline.Exports[Names.Default] = Leading(path, from: null, isTypeOnly: false);
                break;
            case ExportAssignmentStmt export when PathOf(export.Value) is { } path:
                Outline.Assigned = Leading(path, from: null, isTypeOnly: false);
                break;
        }
    }

    private static Name[]? PathOf(Expr node) =>
        node switch
        {
            Identifier id => [id.Name],
            MemberExpr member when PathOf(member.Target) is { } owner => [.. owner, member.Name],
            _ => null,
        };

    private static void NoteEnum(EnumStmt value, TypeDeclaration declaration)
    {
        static bool IsText(Expr? node) =>
            node is StringLiteral or TemplateExpr
            || (node is BinaryExpr { Operator: Operator.Add } sum && (IsText(sum.Right) || IsText(sum.Left)));

        declaration.IsConstEnum = value.IsConst;
        Dictionary<Name, TypeShape> members = declaration.EnumMembers ??= [];
        foreach ((_, Name name, Expr? written) in value.Members)
        {
            members[name] =
                written is not null && PathOf(written) is { } path
                    ? (path is [var sibling] ? members.GetValueOrDefault(sibling) : null) ?? new TypeShape(TypeForm.Query) { Path = path }
                    : new TypeShape(IsText(written) ? TypeForm.String : TypeForm.Number);
        }
    }

    private void NoteExport(Name exported, Name local, ModuleSpecifier? from, bool isTypeOnly)
    {
        if (_scope == Outline.Root)
            Outline.Exports[exported] = Leading([local], from, isTypeOnly);
    }

    private TypeDeclaration Declare(Name name, Stmt statement)
    {
        if (statement.Has(NodeFlags.Exported))
            NoteExport(statement.Has(NodeFlags.DefaultExport) ? Names.Default : name, name, from: null, isTypeOnly: false);
        TypeDeclaration declaration = _scope.Declare(name);
        declaration.IsValue |= HasValue(statement);
        return declaration;
    }

    private static bool HasValue(Stmt statement) => statement is not NamespaceStmt space || Array.Exists(space.Body, HasValue);

    private TypeDeclaration Leading(Name[] path, ModuleSpecifier? from, bool isTypeOnly) =>
        new(_scope)
        {
            Path = path,
            From = from,
            IsTypeOnly = isTypeOnly,
        };
}
