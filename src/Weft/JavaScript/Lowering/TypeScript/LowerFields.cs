using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Moves into the constructor of one class what tsc puts there: parameter properties, and the values of fields.</summary>
internal sealed class LowerFields(BoundFile file, LanguageSettings settings, Temporaries temporaries)
{
    private readonly List<ClassMember> _members = [];
    private readonly List<Stmt> _stores = [];
    private readonly KeySteps _keys = new(file);

    public void Run(ClassExpr value)
    {
        ClassMember? constructor = Array.Find(value.Members, member => member.PropertyKind == PropertyKind.Constructor);
        List<ParameterInfo> properties = constructor?.Parameters?.FindAll(parameter => parameter.IsProperty) ?? [];
        bool movesValues = MovesValues(value, hasParameterProperties: properties.Count > 0);
        foreach (ParameterInfo parameter in properties)
        {
            Identifier id = Declarations.NamesIn(((FunctionExpr)constructor!.Value!).Parameters[parameter.Index])[0];
            Expr key = Make.Key(id.Name, id.Position),
                argument = Make.Reference(id.Symbol, id.Position);
            if (!movesValues)
                _members.Add(new ClassMember(id.Position, PropertyKind.Field, key, null));
            _stores.Add(new ExpressionStmt(id.Position, Store(key, argument, defines: movesValues && settings.DefinesClassFields)));
        }
        foreach (ClassMember member in value.Members)
        {
            if (member.Has(NodeFlags.Ambient))
                continue;
            bool staysField = settings.DefinesClassFields && (!movesValues || member.Has(NodeFlags.Static));
            if (member.PropertyKind == PropertyKind.Field && !staysField)
            {
                LowerField(member, movesValues);
                continue;
            }
            _keys.Pass(member);
            _members.Add(member);
        }
        _keys.Finish(_members);
        if (_stores.Count > 0)
            AddStores(constructor ?? AddConstructor(value), firstMoved: properties.Count);
        value.Members = [.. _members];
    }

    /// <summary>
    /// Below ES2022 tsc defines fields in the constructor, after the parameter properties, so that a value can read those:
    /// <c>url = this.api.base; constructor(private api: Api) {}</c>.
    /// </summary>
    private bool MovesValues(ClassExpr value, bool hasParameterProperties) =>
        settings.DefinesClassFields
            ? hasParameterProperties && !settings.HasNativeFields && Array.Exists(value.Members, HasInstanceValue)
            : hasParameterProperties
                || Array.Exists(value.Members, static member => HasInstanceValue(member) && member.Key!.Kind != NodeKind.PrivateName);

    private static bool HasInstanceValue(ClassMember member) =>
        member is { PropertyKind: PropertyKind.Field, Value: not null } && !member.Has(NodeFlags.Static);

    private void LowerField(ClassMember field, bool movesValues)
    {
        bool isStatic = field.Has(NodeFlags.Static);
        Expr? value = field.Value;
        if (field.Key is PropertyName { Kind: NodeKind.PrivateName } name)
        {
            // A private field must be declared, but its value keeps its place among the others.
            _members.Add(field);
            if (isStatic || value is null || !movesValues)
                return;
            _stores.Add(new ExpressionStmt(field.Position, Make.Assign(ClassParts.Private(Make.This(), name.Name), value)));
            field.Value = null;
            return;
        }
        value ??= settings.DefinesClassFields ? Make.Undefined() : null;
        Expr key = field.Key!;
        if (KeySteps.HasRunningKey(field))
        {
            if (value is not null)
                key = temporaries.Capture(field)();
            if (field.Key is not Identifier)
                _keys.Add(field.Key!);
        }
        if (value is null)
            return;
        Expr store = Store(key, value, settings.DefinesClassFields);
        if (isStatic)
            _members.Add(ClassParts.StaticBlock(store));
        else
            _stores.Add(new ExpressionStmt(field.Position, store));
    }

    private Expr Store(Expr key, Expr value, bool defines) =>
        defines
            ? Make.Call(file.Helper(RuntimeHelper.DefineField), Make.This(), key is PropertyName name ? Make.String(name.Name) : key, value)
            : Make.Assign(
                key is PropertyName plain
                    ? Make.Member(Make.This(), plain.Name, plain.Position)
                    : new IndexExpr(key.Position, Make.This(), key),
                value
            );

    private ClassMember AddConstructor(ClassExpr value)
    {
        Expr PassOn() =>
            Make.Call(
                new KeywordExpr(NodeKind.Super, Node.Nowhere),
                new SpreadExpr(Node.Nowhere, Make.Reference(file.Global(Names.Arguments)))
            );
        Stmt[] body = value.Heritage is null ? [] : [Make.Statement(PassOn())];
        _members.Insert(0, new ClassMember(Node.Nowhere, PropertyKind.Constructor, Make.Key(Names.Constructor), ClassParts.Method(body)));
        return _members[0];
    }

    private void AddStores(ClassMember constructor, int firstMoved)
    {
        var function = (FunctionExpr)constructor.Value!;
        AvoidCapture(function.Scope!, _stores[firstMoved..]);
        function.Traits |= FunctionFlags.UsesThis;
        function.Body = InsertAfterSuper(function.Body)
            ??
            [
                .. function.Body.TakeWhile(statement => statement is DirectiveStmt),
                .. _stores,
                .. function.Body.SkipWhile(statement => statement is DirectiveStmt),
            ];
    }

    /// <summary>tsc only allows such a constructor to call <c>super()</c> as a statement of its body, or of a <c>try</c> there.</summary>
    private Stmt[]? InsertAfterSuper(Stmt[] body)
    {
        for (int i = 0; i < body.Length; i++)
        {
            if (body[i] is ExpressionStmt { Value: CallExpr { Callee.Kind: NodeKind.Super } })
                return [.. body[..(i + 1)], .. _stores, .. body[(i + 1)..]];
            if (body[i] is not TryStmt attempt || InsertAfterSuper(attempt.Body.Body) is not { } changed)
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
        Surroundings used = Surroundings.Of(moved.Select(store => ((ExpressionStmt)store).Value));
        used.MarkCaptured();
        HashSet<Name> names = [.. used.Variables.Select(id => id.Name)];
        foreach (Symbol symbol in constructor.Symbols)
        {
            if (names.Contains(symbol.Name))
                file.Rename(symbol);
        }
    }
}
