using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Emits TypeScript's parameter properties, fields that assign (<c>useDefineForClassFields: false</c>) and <c>experimentalDecorators</c>.</summary>
internal sealed class LowerClasses(BoundFile file, LanguageSettings settings) : Rewriter
{
    private Scope _function = file.Scope;

    /// <summary>The variables that hold computed keys, to be declared in the current function.</summary>
    private List<Symbol> _temporaries = [];

    public void Run() => file.Tree.Body = WithTemporaries(VisitBody(file.Tree.Body));

    protected override void VisitFunction(FunctionExpr function)
    {
        foreach (ref Expr parameter in function.Parameters.AsSpan()) RewritePattern(ref parameter, declares: true);
        (Scope outer, List<Symbol> outerTemporaries) = (_function, _temporaries);
        (_function, _temporaries) = (function.Scope!, []);
        function.Body = WithTemporaries(VisitBody(function.Body));
        (_function, _temporaries) = (outer, outerTemporaries);
    }

    private Stmt[] WithTemporaries(Stmt[] body) => _temporaries.Count == 0 ? body : [.. _temporaries.Select(symbol => Make.Var(symbol, null)), .. body];

    public override Stmt[] VisitBody(Stmt[] body)
    {
        if (!settings.HasLegacyDecorators || !Array.Exists(body, statement => statement is ClassStmt)) return base.VisitBody(body);
        List<Stmt> lowered = [];
        foreach (Stmt statement in body)
        {
            if (statement is ClassStmt declaration) LowerDecorated(declaration, lowered);
            else lowered.Add(Visit(statement));
        }
        return [.. lowered];
    }

    protected override void VisitClass(ClassExpr value)
    {
        base.VisitClass(value);
        LowerFields(value);
    }

    private void LowerFields(ClassExpr value)
    {
        ClassMember? constructor = Array.Find(value.Members, member => member.PropertyKind == PropertyKind.Constructor);
        List<ClassMember> members = [];
        List<Stmt> stores = [];
        foreach (ParameterInfo parameter in constructor?.Parameters?.Where(parameter => parameter.IsProperty) ?? [])
        {
            Identifier id = Declarations.NamesIn(((FunctionExpr)constructor!.Value!).Parameters[parameter.Index])[0];
            if (settings.DefinesClassFields) members.Add(new ClassMember(id.Position, PropertyKind.Field, Make.Key(id.Name, id.Position), null));
            stores.Add(new ExpressionStmt(id.Position, Make.Assign(Make.Member(Make.This(), id.Name), Make.Reference(id.Symbol, id.Position))));
        }
        int parameterStores = stores.Count;
        bool movesValues = !settings.DefinesClassFields && (stores.Count > 0 || Array.Exists(value.Members, member => IsAssignedField(member) && !member.Has(NodeFlags.Static) && member.Value is not null));
        foreach (ClassMember member in value.Members)
        {
            if (member.Has(NodeFlags.Ambient)) continue;
            if (settings.DefinesClassFields || member.PropertyKind != PropertyKind.Field) members.Add(member);
            else LowerField(member, movesValues, members, stores);
        }
        if (stores.Count > 0)
        {
            if (constructor is null) members.Insert(0, constructor = NewConstructor(value));
            var function = (FunctionExpr)constructor.Value!;
            AvoidCapture(function.Scope!, stores[parameterStores..]);
            function.Traits |= FunctionFlags.UsesThis;
            function.Body = InsertAfterSuper(function.Body, stores) ?? [.. function.Body.TakeWhile(statement => statement is DirectiveStmt), .. stores, .. function.Body.SkipWhile(statement => statement is DirectiveStmt)];
        }
        value.Members = [.. members];
    }

    private static bool IsAssignedField(ClassMember member) => member is { PropertyKind: PropertyKind.Field, Key.Kind: not NodeKind.PrivateName };

    private void LowerField(ClassMember field, bool movesValues, List<ClassMember> members, List<Stmt> stores)
    {
        bool isStatic = field.Has(NodeFlags.Static);
        Expr? value = field.Value;
        if (field.Key is PropertyName { Kind: NodeKind.PrivateName } name)
        {
            // A private field must be declared, but its value keeps its place among the others.
            members.Add(field);
            if (isStatic || value is null || !movesValues) return;
            stores.Add(new ExpressionStmt(field.Position, Make.Assign(new MemberExpr(name.Position, Make.This(), name.Name) { Flags = NodeFlags.Private }, value)));
            field.Value = null;
            return;
        }
        if (value is null) return;
        Expr key = field.Key!;
        if (field.Has(NodeFlags.Computed) && !key.IsConstant)
        {
            // A key is computed once, when the class is made.
            Expr once = key;
            key = Capture(ref once);
            members.Add(StaticBlock(Make.Statement(once)));
        }
        Expr target = key is PropertyName plain ? Make.Member(Make.This(), plain.Name, plain.Position) : new IndexExpr(field.Position, Make.This(), key);
        var store = new ExpressionStmt(field.Position, Make.Assign(target, value));
        if (isStatic) members.Add(StaticBlock(store));
        else stores.Add(store);
    }

    /// <summary>Makes the expression store its value, and gives a reference to that.</summary>
    private Identifier Capture(ref Expr value)
    {
        Symbol temporary = file.Declare(_function, "key", SymbolKind.Var);
        temporary.Flags |= SymbolFlags.Captured;
        _temporaries.Add(temporary);
        value = Make.Assign(Make.Reference(temporary), value);
        return Make.Reference(temporary);
    }

    private static ClassMember StaticBlock(Stmt statement) =>
        new(statement.Position, PropertyKind.StaticBlock, null, Method([statement])) { Flags = NodeFlags.Static };

    private static FunctionExpr Method(Stmt[] body) =>
        new(Node.Nowhere, FunctionFlags.Method | FunctionFlags.Strict | FunctionFlags.UsesThis, null, [], body) { Scope = new Scope(null) };

    private ClassMember NewConstructor(ClassExpr value)
    {
        Stmt[] body = value.Heritage is null ? []
            : [Make.Statement(Make.Call(new KeywordExpr(NodeKind.Super, Node.Nowhere), new SpreadExpr(Node.Nowhere, Make.Reference(file.Global(Names.Arguments)))))];
        return new ClassMember(Node.Nowhere, PropertyKind.Constructor, Make.Key(Names.Constructor), Method(body));
    }

    /// <summary>tsc only allows such a constructor to call <c>super()</c> as a statement of its body, or of a <c>try</c> there.</summary>
    private static Stmt[]? InsertAfterSuper(Stmt[] body, List<Stmt> stores)
    {
        for (int i = 0; i < body.Length; i++)
        {
            if (body[i] is ExpressionStmt { Value: CallExpr { Callee.Kind: NodeKind.Super } }) return [.. body[..(i + 1)], .. stores, .. body[(i + 1)..]];
            if (body[i] is not TryStmt attempt || InsertAfterSuper(attempt.Body.Body, stores) is not { } changed) continue;
            attempt.Body.Body = changed;
            return body;
        }
        return null;
    }

    /// <summary>A value that moves into the constructor must not find the constructor's variables: <c>a = x; constructor(x) {}</c>.</summary>
    private void AvoidCapture(Scope constructor, List<Stmt> moved)
    {
        var used = new UsedNames();
        used.VisitBody([.. moved]);
        foreach (Symbol symbol in constructor.Symbols)
        {
            if (used.Names.Contains(symbol.Name)) file.Rename(symbol);
        }
    }

    private void LowerDecorated(ClassStmt declaration, List<Stmt> into)
    {
        ClassExpr value = declaration.Class;
        Symbol self = value.Id!.Symbol;
        base.VisitClass(value);
        List<Stmt> after = [];
        Expr[] own = value.Decorators;
        foreach (ClassMember member in value.Members.OrderBy(member => member.Has(NodeFlags.Static)))
        {
            Expr[] decorators = [.. member.Decorators, .. ParameterDecorators(member)];
            member.Decorators = [];
            if (member.PropertyKind == PropertyKind.Constructor) own = [.. own, .. decorators];
            else if (decorators.Length > 0) after.Add(DecorateMember(self, member, decorators));
        }
        value.Decorators = [];
        LowerFields(value);
        if (own.Length == 0)
        {
            into.AddRange([declaration, .. after]);
            return;
        }

        // let C = class { static { C_1 = this } … }; C = C_1 = __decorate([…], C): the body must see what the decorators return.
        Symbol alias = file.Declare(_function, self.Has(SymbolFlags.Generated) ? "default" : self.Name.ToString(), SymbolKind.Var);
        alias.Flags |= SymbolFlags.Captured;
        _temporaries.Add(alias);
        new Retarget(self, alias).Visit(value);
        value.Members = [StaticBlock(Make.Statement(Make.Assign(Make.Reference(alias), Make.This()))), .. value.Members];
        (self.Kind, self.Flags, value.Id) = (SymbolKind.Let, self.Flags | SymbolFlags.Reassigned, null);
        VariablesStmt variable = Make.Variable(VariableKind.Let, Make.Declared(self, self.Position), value, declaration.Position);
        Expr decorated = Make.Call(file.Helper(RuntimeHelper.Decorate), Make.Array(own), Make.Reference(self));
        into.AddRange([variable, .. after, Make.Statement(Make.Assign(Make.Reference(self), Make.Assign(Make.Reference(alias), decorated)))]);
        if (declaration.Has(NodeFlags.DefaultExport)) into.Add(new ExportNamesStmt(Node.Nowhere, [new ExportItem(Make.Reference(self), Names.Default, declaration.Position)], null));
        else variable.Flags = declaration.Flags & NodeFlags.Exported;
    }

    private Expr[] ParameterDecorators(ClassMember member)
    {
        Expr[] decorators = [.. (member.Parameters ?? []).SelectMany(parameter => parameter.Decorators.Select(decorator =>
            Make.Call(file.Helper(RuntimeHelper.DecorateParameter), Make.Number(parameter.Index), decorator)))];
        member.Parameters = member.Parameters?.ConvertAll(parameter => parameter with { Decorators = [] });
        return decorators;
    }

    private ExpressionStmt DecorateMember(Symbol self, ClassMember member, Expr[] decorators)
    {
        Expr owner = member.Has(NodeFlags.Static) ? Make.Reference(self) : Make.Member(Make.Reference(self), Names.Prototype);
        bool isDropped = member is { PropertyKind: PropertyKind.Field, Value: null } && (!settings.DefinesClassFields || member.Has(NodeFlags.Ambient));
        Expr key = member.Key switch
        {
            PropertyName name => Make.String(name.Name),
            { IsConstant: true } constant => Make.Copy(constant, Node.Nowhere),
            _ => isDropped ? member.Key! : Capture(ref member.Key!),
        };
        Expr descriptor = member.PropertyKind == PropertyKind.Field ? Make.Undefined() : Make.Null();
        return new ExpressionStmt(member.Position, Make.Call(file.Helper(RuntimeHelper.Decorate), Make.Array(decorators), owner, key, descriptor));
    }

    private sealed class UsedNames : Rewriter
    {
        public HashSet<Name> Names { get; } = [];

        public override Expr Visit(Expr node)
        {
            if (node is not Identifier id) return base.Visit(node);
            Names.Add(id.Name);
            id.Symbol.Flags |= SymbolFlags.Captured;
            return id;
        }
    }

    private sealed class Retarget(Symbol from, Symbol to) : Rewriter
    {
        public override Expr Visit(Expr node) => node is Identifier id && id.Symbol == from ? Make.Reference(to, id.Position) : base.Visit(node);
    }
}
