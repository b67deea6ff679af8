using Weft.Binding;
using Weft.Diagnostics;
using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// Turns TypeScript's enums, namespaces, <c>import =</c> and <c>export =</c> into JavaScript, and drops what is ambient. It runs
/// before binding, so it follows names by itself, as far as merging and constant members need.
/// </summary>
internal sealed class LowerDeclarations(BoundFile file, bool isDeclarationFile) : Rewriter
{
    /// <summary>An enum or a namespace, with all of its declarations merged.</summary>
    private sealed class Container
    {
        public EnumTable Table { get; } = new();

        public HashSet<Name> Members { get; } = [];

        public Dictionary<Name, Container> Exported { get; } = [];
    }

    /// <summary>A list of statements. In a namespace's, <paramref name="Self"/> is the object that exports go to.</summary>
    private sealed record Frame(Frame? Outer, Stmt[] Body, Container? Owner = null, Symbol? Self = null)
    {
        public Dictionary<Name, Container> Containers { get; } = [];

        public HashSet<Name> Declared { get; } = [];
    }

    /// <summary>The namespaces that hold only types.</summary>
    private readonly HashSet<Name> _typeOnly = [];
    private Frame? _frame;

    /// <summary>The constants of ambient namespaces, which are globals to the binder.</summary>
    public Dictionary<Name, EnumTable> AmbientTables { get; } = [];

    /// <summary>The identifier that declares each enum or namespace, with its constants.</summary>
    public List<(Identifier Id, EnumTable Table)> Tables { get; } = [];

    /// <summary>The declarations that <c>import a = …</c> became, which go if nothing uses them.</summary>
    public List<VariablesStmt> Aliases { get; } = [];

    /// <summary>The declarations of constant enums that only exist in case a use cannot be inlined.</summary>
    public HashSet<Stmt> ConstEnums { get; } = [];

    public override Stmt[] VisitBody(Stmt[] body) => Lower(new Frame(_frame, body));

    private Stmt[] Lower(Frame frame)
    {
        _frame = frame;
        foreach (Stmt statement in frame.Body) Gather(statement, frame.Containers, frame.Owner);
        List<Stmt> lowered = [], last = [];
        foreach (Stmt statement in frame.Body)
        {
            switch (statement)
            {
                case EnumStmt value: LowerEnum(value, lowered); break;
                case NamespaceStmt value: LowerNamespace(value, lowered); break;
                case ExportAssignmentStmt export: last.Add(LowerExportAssignment(export)); break;
                case ImportAliasStmt alias when !IsAmbient(alias): LowerAlias(alias, lowered); break;
                case var _ when IsAmbient(statement) || (frame.Self is not null && statement is ExportNamesStmt): break;
                case var _ when frame.Self is not null && statement.Has(NodeFlags.Exported): LowerMember(Visit(statement), lowered); break;
                default: lowered.Add(Visit(statement)); break;
            }
        }
        _frame = frame.Outer;
        return [.. lowered, .. last];
    }

    private bool IsAmbient(Stmt statement) => statement.Has(NodeFlags.Ambient) || (isDeclarationFile && statement is not (ImportStmt or ExportNamesStmt or ExportAllStmt));

    /// <summary>Finds the members of each container first, since a declaration can name those of a later one.</summary>
    private static void Gather(Stmt statement, Dictionary<Name, Container> siblings, Container? owner)
    {
        if (statement switch { EnumStmt value => value.Id.Name, NamespaceStmt value => value.Id.Name, _ => null } is not { } name) return;
        Dictionary<Name, Container> home = owner is not null && statement.Has(NodeFlags.Exported) ? owner.Exported : siblings;
        if (!home.TryGetValue(name, out Container? container)) home[name] = container = new Container();
        siblings[name] = container;
        if (home != siblings) owner!.Table.Nested[name] = container.Table;
        if (statement is EnumStmt declaration) container.Members.UnionWith(declaration.Members.Select(member => member.Name));
        foreach (Stmt inner in (statement as NamespaceStmt)?.Body ?? [])
        {
            if (inner.Has(NodeFlags.Exported) && (inner is not NamespaceStmt nested || HasValues(nested))) container.Members.UnionWith(NamesOf(inner).Select(id => id.Name));
        }
    }

    private static List<Identifier> NamesOf(Stmt statement)
    {
        List<Identifier> names = statement switch { EnumStmt value => [value.Id], NamespaceStmt value => [value.Id], ImportAliasStmt value => [value.Id], _ => [] };
        Declarations.AddNamesOf(statement, names);
        return names;
    }

    /// <summary>Whether anything in it exists at run time.</summary>
    private static bool HasValues(NamespaceStmt value) => Array.Exists(value.Body, statement => statement switch
    {
        NamespaceStmt inner => HasValues(inner),
        ImportAliasStmt alias => alias.Has(NodeFlags.Exported),
        _ => statement is not ExportNamesStmt,
    });

    private static bool HasConstEnums(Stmt statement) => statement is EnumStmt { IsConst: true } || (statement is NamespaceStmt value && Array.Exists(value.Body, HasConstEnums));

    private void LowerEnum(EnumStmt declaration, List<Stmt> into)
    {
        if (IsAmbient(declaration) && !declaration.IsConst) return;
        Container container = _frame!.Containers[declaration.Id.Name];
        container.Table.IsConst = declaration.IsConst;
        Symbol self = ParameterFor(declaration.Id.Name);
        List<Stmt> body = [];
        Expr? next = Make.Number(0);
        bool isPure = true;
        foreach ((int position, Name name, Expr? written) in declaration.Members)
        {
            Expr? constant = written is null ? next : Constants.Evaluate(written, node => ConstantOf(node, container, depth: 0));
            if (constant is NumberLiteral or StringLiteral) container.Table.Constants[name] = constant;
            else if (written is null) file.Report(Catalogue.SyntaxError, position, position + name.Length, "This enum member needs a value, since the one before it is not a constant number");
            next = constant is NumberLiteral number ? Make.Number(number.Value + 1) : null;
            isPure &= constant is not null;
            Expr value = constant is not null ? Make.Copy(constant, written?.Start ?? position) : written is not null ? Visit(written) : Make.Undefined();
            Expr store = Make.Assign(Make.Member(Make.Reference(self), name, position), value);
            // Numbers also map back to their names.
            if (JsTypes.Of(value) != JsType.String) store = Make.Assign(new IndexExpr(Node.Nowhere, Make.Reference(self), store), Make.String(name));
            body.Add(new ExpressionStmt(position, store));
        }
        int first = into.Count;
        Emit(declaration, declaration.Id, container, self, [.. body], isPure, into);
        if (declaration.IsConst) ConstEnums.UnionWith(into.Skip(first));
    }

    private Expr? ConstantOf(Expr node, Container? current, int depth)
    {
        if (node is MemberExpr or IndexExpr { Index: StringLiteral })
        {
            Name member = node is MemberExpr named ? named.Name : file.Names.Intern(((StringLiteral)((IndexExpr)node).Index).Value);
            return TableOf(node.FirstChild!)?.Constants.GetValueOrDefault(member);
        }
        if (node is not Identifier { Name: var name } || depth > 32) return null;
        if (current?.Members.Contains(name) == true) return current.Table.Constants.GetValueOrDefault(name);
        for (Frame? frame = _frame; frame is not null; frame = frame.Outer)
        {
            foreach (VariablesStmt variables in frame.Body.OfType<VariablesStmt>())
            {
                foreach ((Expr target, Expr? value) in variables.Declarators)
                {
                    if ((target as Identifier)?.Name != name) continue;
                    return variables.VariableKind == VariableKind.Const && value is not null ? Constants.Evaluate(value, inner => ConstantOf(inner, null, depth + 1)) : null;
                }
            }
        }
        return name == Names.Infinity ? Make.Number(double.PositiveInfinity) : name == Names.NaN ? Make.Number(double.NaN) : null;
    }

    private EnumTable? TableOf(Expr node)
    {
        if (node is MemberExpr member) return TableOf(member.Target)?.Nested.GetValueOrDefault(member.Name);
        for (Frame? frame = _frame; frame is not null && node is Identifier id; frame = frame.Outer)
        {
            if ((frame.Containers.GetValueOrDefault(id.Name) ?? frame.Owner?.Exported.GetValueOrDefault(id.Name)) is { } found) return found.Table;
        }
        return null;
    }

    private void LowerNamespace(NamespaceStmt declaration, List<Stmt> into)
    {
        bool isAmbient = IsAmbient(declaration);
        if (!HasValues(declaration) || (isAmbient && !HasConstEnums(declaration)))
        {
            if (declaration.Has(NodeFlags.Exported) && _frame!.Outer is null) (file.Tree.TypeExports ??= []).Add(declaration.Id.Name);
            if (!isAmbient) _typeOnly.Add(declaration.Id.Name);
            return;
        }
        if (isAmbient)
        {
            foreach (Stmt inner in declaration.Body) inner.Flags |= NodeFlags.Ambient | NodeFlags.Exported;
        }
        Container container = _frame!.Containers[declaration.Id.Name];
        Symbol self = ParameterFor(declaration.Id.Name);
        Stmt[] body = Lower(new Frame(_frame, declaration.Body, container, self));
        // The object of an ambient namespace is somebody else's; only its constants are needed.
        if (isAmbient && _frame.Outer is null && !declaration.Has(NodeFlags.Exported)) AmbientTables[declaration.Id.Name] = container.Table;
        else Emit(declaration, declaration.Id, container, self, body, isPure: isAmbient, into);
    }

    /// <summary>It is bound here and has a name of its own, so that nothing in the body can shadow it.</summary>
    private Symbol ParameterFor(Name name) => new(file.FreshName(name.ToString()), SymbolKind.Parameter, null, Node.Nowhere);

    /// <summary>Emits <c>var E = (E_1 =&gt; { …; return E_1; })(E || {})</c> for an enum, and <c>var N; (N_1 =&gt; { … })(N || (N = {}))</c> for a namespace.</summary>
    private void Emit(Stmt declaration, Identifier id, Container container, Symbol self, Stmt[] body, bool isPure, List<Stmt> into)
    {
        Frame frame = _frame!;
        Identifier Local() => new(id.Position, id.Name);
        bool isFirst = frame.Declared.Add(id.Name) && !Array.Exists(frame.Body, other => other is FunctionStmt or ClassStmt && !other.Has(NodeFlags.Ambient) && NamesOf(other).Exists(name => name.Name == id.Name));
        bool isMember = frame.Self is not null && declaration.Has(NodeFlags.Exported), isInitializer = isFirst && !isMember && declaration is EnumStmt;
        FunctionExpr function = Make.Function(FunctionFlags.Arrow | FunctionFlags.Strict, isInitializer ? [.. body, Make.Return(Make.Reference(self))] : body, new Identifier(Node.Nowhere, self));
        function.Scope = new Scope(null) { Members = new ImplicitMembers(self, container.Members) };
        if (declaration is EnumStmt && !container.Members.Contains(id.Name) && isInitializer) function.Body = [.. SelfAlias(id, self, isPure), .. function.Body];

        if (isFirst)
        {
            CallExpr? value = isInitializer ? Make.Call(function, Make.Object()) : null;
            VariablesStmt variable = Make.Variable(frame.Outer is null ? VariableKind.Var : VariableKind.Let, id, value is not null && isPure ? Make.Pure(value) : value, declaration.Position);
            if (frame.Outer is null) variable.Flags = declaration.Flags & NodeFlags.Exported;
            into.Add(variable);
        }
        Tables.Add((isFirst ? id : Local(), container.Table));
        if (isInitializer) return;

        Expr home = isMember ? Make.Member(Make.Reference(frame.Self!), id.Name) : isFirst ? Local() : Tables[^1].Id;
        Expr copy = isMember ? Make.Member(Make.Reference(frame.Self!), id.Name) : Local();
        Expr argument = Make.Binary(home, Operator.Or, Make.Assign(copy, Make.Object()));
        into.Add(new ExpressionStmt(declaration.Position, Make.Call(function, isMember ? Make.Assign(isFirst ? Local() : Tables[^1].Id, argument) : argument)));
    }

    /// <summary>While an enum is being built its own name must already work: <c>enum E { A = f(), B = E.A }</c>.</summary>
    private static Stmt[] SelfAlias(Identifier id, Symbol self, bool isPure) =>
        isPure ? [] : [Make.Variable(VariableKind.Const, new Identifier(id.Position, id.Name), Make.Reference(self))];

    /// <summary>An exported variable of a namespace exists only as a property; a function or class is copied to one.</summary>
    private void LowerMember(Stmt declaration, List<Stmt> into)
    {
        declaration.Flags &= ~NodeFlags.Exported;
        if (declaration is not VariablesStmt variables)
        {
            Identifier id = NamesOf(declaration)[0];
            into.Add(declaration);
            into.Add(Make.Statement(Make.Assign(Make.Member(Make.Reference(_frame!.Self!), id.Name), new Identifier(id.Position, id.Name))));
            return;
        }
        foreach ((Expr target, Expr? value) in variables.Declarators)
        {
            foreach (Identifier id in Declarations.NamesIn(target)) id.Flags |= NodeFlags.Written;
            if (value is not null) into.Add(new ExpressionStmt(variables.Position, Make.Assign(target, value)));
        }
    }

    private void LowerAlias(ImportAliasStmt alias, List<Stmt> into)
    {
        Expr root = alias.Value;
        while (root is MemberExpr member) root = member.Target;
        if (root is Identifier { Name: var name } && (_typeOnly.Contains(name) || file.Tree.TypeNames?.Contains(name) == true) && TableOf(root) is null or { Constants.Count: 0, Nested.Count: 0 } && !_frame!.Declared.Contains(name)) return;
        VariablesStmt variable = Make.Variable(alias.Value is CallExpr ? VariableKind.Const : VariableKind.Var, alias.Id, alias.Value, alias.Position);
        variable.Flags = alias.Flags & NodeFlags.Exported;
        if (TableOf(alias.Value) is { } table) Tables.Add((alias.Id, table));
        if (!alias.Has(NodeFlags.Exported)) Aliases.Add(variable);
        if (alias.Has(NodeFlags.Exported) && _frame!.Self is not null) LowerMember(variable, into);
        else into.Add(variable);
    }

    private Stmt LowerExportAssignment(ExportAssignmentStmt export) =>
        isDeclarationFile || (export.Value is Identifier id && file.Tree.TypeNames?.Contains(id.Name) == true && !Array.Exists(_frame!.Body, other => NamesOf(other).Exists(name => name.Name == id.Name)))
            ? KeywordStmt.Empty
            : new ExpressionStmt(export.Position, Make.Assign(Make.Member(new Identifier(export.Position, Names.Module), Names.Exports), Visit(export.Value)));
}
