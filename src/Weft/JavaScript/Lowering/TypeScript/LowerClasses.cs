using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// Emits TypeScript's parameter properties, fields that assign (<c>useDefineForClassFields: false</c>), auto-accessors and decorators.
/// </summary>
internal sealed class LowerClasses(BoundFile file, LanguageSettings settings) : Rewriter
{
    /// <summary>The names that decorated class expressions would take from their variables.</summary>
    private readonly Dictionary<ClassExpr, Name> _names = [];
    private Temporaries _temporaries = new(file, file.Scope);

    public void Run() => file.Tree.Body = VisitWith(_temporaries, file.Tree.Body);

    protected override void VisitFunction(FunctionExpr function)
    {
        foreach (ref Expr parameter in function.Parameters.AsSpan())
            RewritePattern(ref parameter, declares: true);
        function.Body = VisitWith(new Temporaries(file, function.Scope!), function.Body);
        if (function.Body.Length > 1)
            function.Traits &= ~FunctionFlags.Concise;
    }

    public override Stmt Visit(Stmt node)
    {
        foreach ((Expr target, Expr? value) in (node as VariablesStmt)?.Declarators ?? [])
            NoteName(target, value);
        if (node is not BlockStmt block)
            return base.Visit(node);
        block.Body = VisitWith(new Temporaries(file, _temporaries.Function, block), block.Body);
        return block;
    }

    private Stmt[] VisitWith(Temporaries temporaries, Stmt[] body)
    {
        (Temporaries outer, _temporaries) = (_temporaries, temporaries);
        body = temporaries.DeclareBefore(VisitBody(body));
        _temporaries = outer;
        return body;
    }

    public override Stmt[] VisitBody(Stmt[] body)
    {
        if (!Array.Exists(body, static statement => statement is ClassStmt))
            return base.VisitBody(body);
        List<Stmt> lowered = [];
        foreach (Stmt statement in body)
        {
            if (statement is ClassStmt declaration)
                LowerDeclaration(declaration, lowered);
            else
                lowered.Add(Visit(statement));
        }
        return [.. lowered];
    }

    public override Expr Visit(Expr node)
    {
        if (node is AssignExpr assign)
            NoteName(assign.Target, assign.Value);
        VisitChildren(node);
        if (node is not ClassExpr value)
            return node;
        Symbol? result = LowerStandardDecorators(value);
        LowerFields(value);
        if (result is null)
            return value;
        Expr named = _names.Remove(value, out Name? name) ? Make.Member(Make.Object(Make.Property(name, value)), name) : value;
        return Make.Sequence(named, Make.Reference(result));
    }

    private void NoteName(Expr target, Expr? value)
    {
        if (target is Identifier id && value is ClassExpr { Id: null, Decorators.Length: > 0 } decorated)
            _names[decorated] = id.Name;
    }

    private Symbol? LowerStandardDecorators(ClassExpr value) =>
        StandardDecorators.AreOn(value) ? new StandardDecorators(file, _temporaries).Lower(value) : null;

    private void LowerDeclaration(ClassStmt declaration, List<Stmt> into)
    {
        ClassExpr value = declaration.Class;
        Symbol self = value.Id!.Symbol;
        VisitClass(value);
        bool isReplaced = false;
        List<Stmt> after = settings.HasLegacyDecorators
            ? new LegacyDecorators(file, settings, _temporaries).Lower(value, out isReplaced)
            : [];
        if (LowerStandardDecorators(value) is { } result)
        {
            isReplaced = true;
            after.Add(Make.Statement(Make.Assign(Make.Reference(self), Make.Reference(result))));
        }
        LowerFields(value);
        if (!isReplaced)
        {
            into.AddRange([declaration, .. after]);
            return;
        }
        (self.Kind, self.Flags, value.Id) = (SymbolKind.Let, self.Flags | SymbolFlags.Reassigned, null);
        VariablesStmt variable = Make.Variable(VariableKind.Let, Make.Declared(self, self.Position), value, declaration.Position);
        into.AddRange([variable, .. after]);
        if (declaration.Has(NodeFlags.DefaultExport))
            into.Add(new ExportNamesStmt(Node.Nowhere, [new ExportItem(Make.Reference(self), Names.Default, declaration.Position)], null));
        else
            variable.Flags = declaration.Flags & NodeFlags.Exported;
    }

    private void LowerFields(ClassExpr value)
    {
        if (Array.Exists(value.Members, IsAccessor))
        {
            value.Members =
            [
                .. value.Members.SelectMany(member => IsAccessor(member) ? ClassParts.SplitAccessor(member, file, _temporaries) : [member]),
            ];
        }

        ClassMember? constructor = Array.Find(value.Members, member => member.PropertyKind == PropertyKind.Constructor);
        List<ClassMember> members = [];
        List<Stmt> stores = [];
        List<Expr> keys = [];
        foreach (ParameterInfo parameter in constructor?.Parameters?.Where(parameter => parameter.IsProperty) ?? [])
        {
            Identifier id = Declarations.NamesIn(((FunctionExpr)constructor!.Value!).Parameters[parameter.Index])[0];
            if (settings.DefinesClassFields)
                members.Add(new ClassMember(id.Position, PropertyKind.Field, Make.Key(id.Name, id.Position), null));
            stores.Add(
                new ExpressionStmt(id.Position, Make.Assign(Make.Member(Make.This(), id.Name), Make.Reference(id.Symbol, id.Position)))
            );
        }
        int parameterStores = stores.Count;
        bool movesValues =
            !settings.DefinesClassFields
            && (
                stores.Count > 0
                || Array.Exists(value.Members, member =>
                    IsAssignedField(member) && !member.Has(NodeFlags.Static) && member.Value is not null
                )
            );
        foreach (ClassMember member in value.Members)
        {
            if (member.Has(NodeFlags.Ambient))
                continue;
            if (settings.DefinesClassFields || member.PropertyKind != PropertyKind.Field)
                members.Add(member);
            else
                LowerField(member, movesValues, members, stores, keys);
        }
        if (keys.Count > 0)
            members.Insert(0, ClassParts.StaticBlock([.. keys]));
        if (stores.Count > 0)
        {
            if (constructor is null)
                members.Insert(0, constructor = NewConstructor(value));
            var function = (FunctionExpr)constructor.Value!;
            AvoidCapture(function.Scope!, stores[parameterStores..]);
            function.Traits |= FunctionFlags.UsesThis;
            function.Body = InsertAfterSuper(function.Body, stores)
                ??
                [
                    .. function.Body.TakeWhile(statement => statement is DirectiveStmt),
                    .. stores,
                    .. function.Body.SkipWhile(statement => statement is DirectiveStmt),
                ];
        }
        value.Members = [.. members];
    }

    private static bool IsAccessor(ClassMember member) =>
        member.PropertyKind == PropertyKind.AutoAccessor && !member.Has(NodeFlags.Ambient);

    private static bool IsAssignedField(ClassMember member) =>
        member is { PropertyKind: PropertyKind.Field, Key.Kind: not NodeKind.PrivateName };

    private void LowerField(ClassMember field, bool movesValues, List<ClassMember> members, List<Stmt> stores, List<Expr> keys)
    {
        bool isStatic = field.Has(NodeFlags.Static);
        Expr? value = field.Value;
        if (field.Key is PropertyName { Kind: NodeKind.PrivateName } name)
        {
            // A private field must be declared, but its value keeps its place among the others.
            members.Add(field);
            if (isStatic || value is null || !movesValues)
                return;
            stores.Add(new ExpressionStmt(field.Position, Make.Assign(ClassParts.Private(Make.This(), name.Name), value)));
            field.Value = null;
            return;
        }
        Expr key = field.Key!;
        if (field.Has(NodeFlags.Computed) && !key.IsConstant)
        {
            // Keys are computed once, before any static value.
            if (value is not null)
                key = _temporaries.Capture(field)();
            if (field.Key is not Identifier)
                keys.Add(field.Key!);
        }
        if (value is null)
            return;
        Expr target = key is PropertyName plain
            ? Make.Member(Make.This(), plain.Name, plain.Position)
            : new IndexExpr(field.Position, Make.This(), key);
        if (isStatic)
            members.Add(ClassParts.StaticBlock(Make.Assign(target, value)));
        else
            stores.Add(new ExpressionStmt(field.Position, Make.Assign(target, value)));
    }

    private ClassMember NewConstructor(ClassExpr value)
    {
        Stmt[] body = value.Heritage is null
            ? []
            :
            [
                Make.Statement(
                    Make.Call(
                        new KeywordExpr(NodeKind.Super, Node.Nowhere),
                        new SpreadExpr(Node.Nowhere, Make.Reference(file.Global(Names.Arguments)))
                    )
                ),
            ];
        return new ClassMember(Node.Nowhere, PropertyKind.Constructor, Make.Key(Names.Constructor), ClassParts.Method(body));
    }

    /// <summary>tsc only allows such a constructor to call <c>super()</c> as a statement of its body, or of a <c>try</c> there.</summary>
    private static Stmt[]? InsertAfterSuper(Stmt[] body, List<Stmt> stores)
    {
        for (int i = 0; i < body.Length; i++)
        {
            if (body[i] is ExpressionStmt { Value: CallExpr { Callee.Kind: NodeKind.Super } })
                return [.. body[..(i + 1)], .. stores, .. body[(i + 1)..]];
            if (body[i] is not TryStmt attempt || InsertAfterSuper(attempt.Body.Body, stores) is not { } changed)
                continue;
            attempt.Body.Body = changed;
            return body;
        }
        return null;
    }

    /// <summary>
    /// A value that moves into the constructor must not find the constructor's variables: <c>a = x; constructor(x) {}</c>.
    /// </summary>
    private void AvoidCapture(Scope constructor, List<Stmt> moved)
    {
        var used = new UsedNames();
        used.VisitBody([.. moved]);
        foreach (Symbol symbol in constructor.Symbols)
        {
            if (used.Names.Contains(symbol.Name))
                file.Rename(symbol);
        }
    }

    private sealed class UsedNames : Rewriter
    {
        public HashSet<Name> Names { get; } = [];

        public override Expr Visit(Expr node)
        {
            if (node is not Identifier id)
                return base.Visit(node);
            Names.Add(id.Name);
            id.Symbol.Flags |= SymbolFlags.Captured;
            return id;
        }
    }
}
