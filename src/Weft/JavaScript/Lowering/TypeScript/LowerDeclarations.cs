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
    /// <summary>The namespaces that hold only types.</summary>
    private readonly HashSet<Name> _typeOnly = [];
    private DeclarationScope? _scope;

    public EnumFormulas Formulas { get; } = new(file);

    /// <summary>The constants of ambient namespaces, which are globals to the binder.</summary>
    public Dictionary<Name, EnumTable> AmbientTables { get; } = [];

    /// <summary>The identifier that declares each enum or namespace, with its constants.</summary>
    public List<(Identifier Id, EnumTable Table)> Tables { get; } = [];

    /// <summary>The declarations that <c>import a = …</c> became, which go if nothing uses them.</summary>
    public List<VariablesStmt> Aliases { get; } = [];

    /// <summary>The declarations of constant enums that only exist in case a use cannot be inlined.</summary>
    public HashSet<Stmt> ConstEnums { get; } = [];

    public override Stmt[] VisitBody(Stmt[] body) => Lower(new DeclarationScope(_scope, body));

    protected override void VisitFunction(FunctionExpr function)
    {
        foreach (ref Expr parameter in function.Parameters)
            RewritePattern(ref parameter, declares: true);
        if (!function.Is(FunctionFlags.PlainBody))
            function.Body = Lower(new DeclarationScope(_scope, function.Body) { Patterns = [.. function.Parameters] });
    }

    public override Stmt Visit(Stmt node)
    {
        if (((node as ForStmt)?.Start ?? (node as ForEachStmt)?.Head) is not VariablesStmt head)
            return base.Visit(node);
        _scope = new DeclarationScope(_scope, []) { Patterns = [.. head.Declarators.ToArray().Select(declarator => declarator.Target)] };
        VisitChildren(node);
        _scope = _scope.Outer;
        return node;
    }

    private Stmt[] Lower(DeclarationScope scope)
    {
        _scope = scope;
        foreach (Stmt statement in scope.Body)
            Gather(statement, scope.Containers, scope.Owner);
        if (scope.Outer is null)
        {
            (file.Tree.TypeNames ??= []).UnionWith(
                scope.Body.OfType<NamespaceStmt>().Where(value => !HasValues(value)).Select(value => value.Id.Name)
            );
        }

        List<Stmt> lowered = [],
            last = [];
        foreach (Stmt statement in scope.Body)
        {
            switch (statement)
            {
                case EnumStmt value:
                    LowerEnum(value, lowered);
                    break;
                case NamespaceStmt value:
                    LowerNamespace(value, lowered);
                    break;
                case ExportAssignmentStmt export:
                    last.Add(LowerExportAssignment(export));
                    break;
                case ImportAliasStmt alias when !IsAmbient(alias):
                    LowerAlias(alias, lowered);
                    break;
                case var _ when IsAmbient(statement) || (scope.Self is not null && statement is ExportNamesStmt):
                    break;
                case var _ when scope.Self is not null && statement.Has(NodeFlags.Exported):
                    LowerMember(Visit(statement), lowered);
                    break;
                default:
                    lowered.Add(Visit(statement));
                    break;
            }
        }
        _scope = scope.Outer;
        return [.. lowered, .. last];
    }

    private bool IsAmbient(Stmt statement) =>
        statement.Has(NodeFlags.Ambient) || (isDeclarationFile && statement is not (ImportStmt or ExportNamesStmt or ExportAllStmt));

    /// <summary>Finds the members of each container first, since a declaration can name those of a later one.</summary>
    private static void Gather(Stmt statement, Dictionary<Name, Container> siblings, Container? owner)
    {
        if (
            statement switch
            {
                EnumStmt value => value.Id.Name,
                NamespaceStmt value => value.Id.Name,
                _ => null,
            }
            is not { } name
        )
            return;
        Dictionary<Name, Container> home = owner is not null && statement.Has(NodeFlags.Exported) ? owner.Exported : siblings;
        if (!home.TryGetValue(name, out Container? container))
            home[name] = container = new Container();
        siblings[name] = container;
        if (home != siblings)
            owner!.Table.Nested[name] = container.Table;
        if (statement is EnumStmt declaration)
            container.EnumMembers.UnionWith(declaration.Members.Select(member => member.Name));
        foreach (Stmt inner in (statement as NamespaceStmt)?.Body ?? [])
        {
            if (inner.Has(NodeFlags.Exported) && (inner is not NamespaceStmt nested || HasValues(nested)))
                container.Members.UnionWith(NamesOf(inner).Select(id => id.Name));
        }
    }

    private static List<Identifier> NamesOf(Stmt statement)
    {
        List<Identifier> names = statement switch
        {
            EnumStmt value => [value.Id],
            NamespaceStmt value => [value.Id],
            ImportAliasStmt value => [value.Id],
            _ => [],
        };
        Declarations.AddNamesOf(statement, names);
        return names;
    }

    private static bool DeclaresValue(Stmt statement, Name name) =>
        (statement is not NamespaceStmt value || HasValues(value)) && NamesOf(statement).Exists(id => id.Name == name);

    /// <summary>Whether anything in it exists at run time.</summary>
    public static bool HasValues(NamespaceStmt value) => Array.Exists(value.Body, statement => statement switch
            {
                NamespaceStmt inner => HasValues(inner),
                ImportAliasStmt alias => alias.Has(NodeFlags.Exported),
                _ => statement is not ExportNamesStmt,
            });

    private static bool HasConstEnums(Stmt statement) =>
        statement is EnumStmt { IsConst: true } || (statement is NamespaceStmt value && Array.Exists(value.Body, HasConstEnums));

    private void LowerEnum(EnumStmt declaration, List<Stmt> into)
    {
        Container container = _scope!.Containers[declaration.Id.Name];
        container.Table.IsConst = declaration.IsConst;
        Symbol self = ParameterFor(declaration.Id.Name);
        List<Stmt> body = [];
        // A member with no value is the one before it plus one.
        (Name? previous, Expr? start, int steps) = (null, Make.Number(0), 0);
        bool isPure = true;
        foreach ((int position, Name name, Expr? written) in declaration.Members)
        {
            if (written is not null)
            {
                (start, steps) = (Formulas.Of(written, _scope, container), 0);
            }
            else if (start is StringLiteral && !IsAmbient(declaration))
            {
                file.Report(
                    Catalogue.SyntaxError,
                    position,
                    position + name.Length,
                    "This enum member needs a value, since the one before it is a string"
                );
            }

            Expr? formula =
                steps == 0 || start is null ? start
                : start is NumberLiteral number ? Make.Number(number.Value + steps)
                : Make.Binary(start, Operator.Add, Make.Number(steps));
            // In a declare enum, a member with no value is whatever the real object has.
            if (written is null && IsAmbient(declaration) && !declaration.IsConst)
                continue;
            bool isKnown = formula is NumberLiteral or StringLiteral;
            if (formula is not null)
                (isKnown ? container.Table.Constants : container.Table.Formulas)[name] = formula;
            isPure &= isKnown;
            Expr value =
                isKnown ? Make.Copy(formula!, written?.Start ?? position)
                : written is not null ? Visit(written)
                : Make.Binary(Make.Member(Make.Reference(self), previous!), Operator.Add, Make.Number(1));
            body.Add(
                new ExpressionStmt(position, Store(self, name, position, value, mayBeString: formula is not null && written is not null))
            );
            (previous, steps) = (name, steps + 1);
        }
        if (IsAmbient(declaration) && !declaration.IsConst)
            return;
        int first = into.Count;
        Emit(declaration, declaration.Id, container, self, [.. body], isPure, into);
        if (declaration.IsConst)
            ConstEnums.UnionWith(into.Skip(first));
    }

    /// <summary>Numbers also map back to their names. Whether a constant of another file is one shows at run time.</summary>
    private static Expr Store(Symbol self, Name name, int position, Expr value, bool mayBeString)
    {
        Expr Member() => Make.Member(Make.Reference(self), name, position);
        Expr MapBack(Expr key) => Make.Assign(new IndexExpr(Node.Nowhere, Make.Reference(self), key), Make.String(name));
        Expr store = Make.Assign(Member(), value);
        return JsTypes.Of(value) switch
        {
            JsType.String => store,
            not JsType.Number when mayBeString => Make.Binary(
                Make.Binary(Make.Unary(Operator.Typeof, store), Operator.StrictEqual, Make.String("string")),
                Operator.Or,
                MapBack(Member())
            ),
            _ => MapBack(store),
        };
    }

    private void LowerNamespace(NamespaceStmt declaration, List<Stmt> into)
    {
        bool isAmbient = IsAmbient(declaration);
        if (!HasValues(declaration) || (isAmbient && !HasConstEnums(declaration)))
        {
            if (declaration.Has(NodeFlags.Exported) && _scope!.Outer is null)
                (file.Tree.TypeExports ??= []).Add(declaration.Id.Name);
            if (!isAmbient)
                _typeOnly.Add(declaration.Id.Name);
            return;
        }
        if (isAmbient)
        {
            foreach (Stmt inner in declaration.Body)
                inner.Flags |= NodeFlags.Ambient | NodeFlags.Exported;
        }
        Container container = _scope!.Containers[declaration.Id.Name];
        Symbol self = ParameterFor(declaration.Id.Name);
        Stmt[] body = Lower(new DeclarationScope(_scope, declaration.Body, container, self));
        // The object of an ambient namespace is somebody else's; only its constants are needed.
        if (isAmbient && _scope.Outer is null && !declaration.Has(NodeFlags.Exported))
            AmbientTables[declaration.Id.Name] = container.Table;
        else
            Emit(declaration, declaration.Id, container, self, body, isPure: isAmbient, into);
    }

    /// <summary>It is bound here and has a name of its own, so that nothing in the body can shadow it.</summary>
    private Symbol ParameterFor(Name name) => new(file.FreshName(name.ToString()), SymbolKind.Parameter, null, Node.Nowhere);

    /// <summary>
    /// Emits <c>var E = (E_1 =&gt; { …; return E_1; })(E || {})</c> for an enum, and <c>var N; (N_1 =&gt; { … })(N || (N = {}))</c> for a
    /// namespace.
    /// </summary>
    private void Emit(Stmt declaration, Identifier id, Container container, Symbol self, Stmt[] body, bool isPure, List<Stmt> into)
    {
        DeclarationScope scope = _scope!;
        Identifier Local() => new(id.Position, id.Name);
        bool isFirst =
            scope.Declared.Add(id.Name)
            && !Array.Exists(scope.Body, other =>
                other is FunctionStmt or ClassStmt && !other.Has(NodeFlags.Ambient) && NamesOf(other).Exists(name => name.Name == id.Name)
            );
        bool isMember = scope.Self is not null && declaration.Has(NodeFlags.Exported),
            isInitializer = isFirst && !isMember && declaration is EnumStmt;
        FunctionExpr function = Make.Function(
            FunctionFlags.Arrow | FunctionFlags.Strict,
            isInitializer ? [.. body, Make.Return(Make.Reference(self))] : body,
            new Identifier(Node.Nowhere, self)
        );
        HashSet<Name> visible = declaration is EnumStmt ? container.EnumMembers : container.Members;
        function.Scope = new MemberScope(self, visible);
        if (isInitializer && !visible.Contains(id.Name))
            function.Body = [.. SelfAlias(id, self, isPure), .. function.Body];

        if (isFirst)
        {
            CallExpr? value = isInitializer ? Make.Call(function, Make.Object()) : null;
            VariablesStmt variable = Make.Variable(
                scope.Outer is null ? VariableKind.Var : VariableKind.Let,
                id,
                value is not null && isPure ? Make.Pure(value) : value,
                declaration.Position
            );
            if (scope.Outer is null)
                variable.Flags = declaration.Flags & NodeFlags.Exported;
            into.Add(variable);
        }
        Tables.Add((isFirst ? id : Local(), container.Table));
        if (isInitializer)
            return;

        Expr home =
            isMember ? Make.Member(Make.Reference(scope.Self!), id.Name)
            : isFirst ? Local()
            : Tables[^1].Id;
        Expr copy = isMember ? Make.Member(Make.Reference(scope.Self!), id.Name) : Local();
        Expr argument = Make.Binary(home, Operator.Or, Make.Assign(copy, Make.Object()));
        into.Add(
            new ExpressionStmt(
                declaration.Position,
                Make.Call(function, isMember ? Make.Assign(isFirst ? Local() : Tables[^1].Id, argument) : argument)
            )
        );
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
            into.Add(
                Make.Statement(Make.Assign(Make.Member(Make.Reference(_scope!.Self!), id.Name), new Identifier(id.Position, id.Name)))
            );
            return;
        }
        foreach ((Expr target, Expr? value) in variables.Declarators)
        {
            foreach (Identifier id in Declarations.NamesIn(target))
                id.Flags |= NodeFlags.Written;
            if (
                variables.VariableKind == VariableKind.Const
                && target is Identifier named
                && value is not null
                && Formulas.Of(value, _scope!, null) is { IsConstant: true } constant
            )
            {
                _scope!.Owner!.Table.Constants[named.Name] = constant;
            }
            if (value is not null)
                into.Add(new ExpressionStmt(variables.Position, Make.Assign(target, value)));
        }
    }

    private void LowerAlias(ImportAliasStmt alias, List<Stmt> into)
    {
        Expr root = alias.Value;
        while (root is MemberExpr member)
            root = member.Target;
        if (
            root is Identifier { Name: var name }
            && (_typeOnly.Contains(name) || file.Tree.TypeNames?.Contains(name) == true)
            && _scope!.Find(root)?.Table is null or { Constants.Count: 0, Nested.Count: 0 }
            && !_scope.Declared.Contains(name)
        )
        {
            return;
        }

        VariablesStmt variable = Make.Variable(
            alias.Value is CallExpr ? VariableKind.Const : VariableKind.Var,
            alias.Id,
            alias.Value,
            alias.Position
        );
        variable.Flags = alias.Flags & NodeFlags.Exported;
        if (_scope!.Find(alias.Value) is { } container)
        {
            _scope.Containers[alias.Id.Name] = container;
            Tables.Add((alias.Id, container.Table));
        }
        if (!alias.Has(NodeFlags.Exported))
            Aliases.Add(variable);
        if (alias.Has(NodeFlags.Exported) && _scope.Self is not null)
            LowerMember(variable, into);
        else
            into.Add(variable);
    }

    private Stmt LowerExportAssignment(ExportAssignmentStmt export) =>
        isDeclarationFile
        || (
            export.Value is Identifier id
            && file.Tree.TypeNames?.Contains(id.Name) == true
            && !Array.Exists(_scope!.Body, other => DeclaresValue(other, id.Name))
        )
            ? KeywordStmt.Empty
            : new ExpressionStmt(
                export.Position,
                Make.Assign(Make.Member(new Identifier(export.Position, Names.Module), Names.Exports), Visit(export.Value))
            );
}
