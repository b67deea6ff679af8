using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// Rearranges one class for a target with no fields or private names. Its code stays in its body, so that <c>super</c>, its own name and
/// strict mode mean what they did: fields go to the constructor, and private methods and static code become methods that
/// <c>__defineClass</c> takes out again.
/// </summary>
internal sealed class ClassLayout
{
    private readonly ClassExpr _class;
    private readonly LoweredFile _file;
    private readonly Scope _scope;
    private readonly Func<string, Symbol>? _hoist;
    private readonly Dictionary<ClassMember, Symbol> _keys = [];
    private readonly Dictionary<Name, string> _methodKeys = [];
    private readonly List<Symbol> _methods = [],
        _staticMethods = [];
    private readonly List<ClassMember> _members = [];
    private readonly List<Stmt> _instanceSteps = [],
        _staticSteps = [];
    private Symbol? _brand;

    /// <summary>The computed keys of fields that have not been given a place yet. They run in one order with those of methods.</summary>
    private Expr? _pendingKeys;

    /// <param name="value">The class.</param>
    /// <param name="file">Its file.</param>
    /// <param name="scope">Where its variables are declared.</param>
    /// <param name="hoist">Gives variables that are declared already, if no statement can stand before the class.</param>
    public ClassLayout(ClassExpr value, LoweredFile file, Scope scope, Func<string, Symbol>? hoist)
    {
        (_class, _file, _scope, _hoist) = (value, file, scope, hoist);
        foreach (ClassMember member in file.LowersPrivateNames ? value.Members : [])
        {
            if (member.Key is PropertyName { Kind: NodeKind.PrivateName } key && !PrivateNames.ContainsKey(key.Name))
                PrivateNames[key.Name] =
                    member.PropertyKind == PropertyKind.Field ? AddField(key.Name.ToString()) : AddMethod(member, key.Name);
        }
    }

    /// <summary>The variable that stands for each private name.</summary>
    public Dictionary<Name, Symbol> PrivateNames { get; } = [];

    /// <summary>What must run before the class.</summary>
    public List<Stmt> Declarations { get; } = [];

    public bool NeedsDefining => _methods.Count + _staticMethods.Count + _staticSteps.Count > 0 || _pendingKeys is not null;

    public Expr Define(Expr value)
    {
        static Expr List(List<Symbol> names) => Make.Array([.. names.Select(name => Make.Reference(name))]);
        Expr[] arguments = [value, List(_methods), List(_staticMethods)];
        return _file.Call(
            RuntimeHelper.DefineClass,
            Node.Nowhere,
            arguments[
                ..(
                    _staticMethods.Count > 0 ? 3
                    : _methods.Count > 0 ? 2
                    : 1
                )
            ]
        );
    }

    /// <summary>Gives what reads the key of a field that is not private.</summary>
    public Func<Expr> KeyOf(ClassMember field)
    {
        if (!field.Has(NodeFlags.Computed) || field.Key!.IsConstant)
            return () => LoweredFile.KeyOf(field.Key!);
        if (!_keys.TryGetValue(field, out Symbol? key))
            _keys[field] = key = Declare("key", null);
        return () => Make.Reference(key);
    }

    public void Arrange()
    {
        if (!_file.LowersPrivateNames)
        {
            Array.ForEach(_class.Members, TurnBlockIntoField);
            return;
        }
        if (_brand is not null)
            _instanceSteps.Add(Make.Statement(_file.Call(RuntimeHelper.PrivateAdd, Node.Nowhere, Make.This(), Make.Reference(_brand))));
        Array.ForEach(_class.Members, Place);
        if (_instanceSteps.Count > 0)
            new ConstructorSteps(_class, _members, _file, AddInitializer).Insert(_instanceSteps);
        if (_staticSteps.Count > 0 || _pendingKeys is not null)
        {
            Expr key = Make.Sequence(_pendingKeys, Make.String("static{}"));
            _members.Add(
                new ClassMember(Node.Nowhere, PropertyKind.Method, key, ClassParts.Method([.. _staticSteps]))
                {
                    Flags = NodeFlags.Static | (_pendingKeys is null ? NodeFlags.None : NodeFlags.Computed),
                    RunsAtDefinition = true,
                }
            );
        }
        _class.Members = [.. _members];
    }

    /// <summary>Where only static blocks are lacking, a private field runs at the same place.</summary>
    private void TurnBlockIntoField(ClassMember member)
    {
        if (member is not { PropertyKind: PropertyKind.StaticBlock, Value: FunctionExpr block })
            return;
        (member.PropertyKind, member.Key) = (PropertyKind.Field, ClassParts.PrivateName(_file.Bound.FreshName("static")));
        member.Value = LoweredFile.Enclosed(block.Scope, block.Body);
    }

    private void Place(ClassMember member)
    {
        if (member is { PropertyKind: PropertyKind.StaticBlock, Value: FunctionExpr block })
        {
            bool declares = block.Scope is { Symbols.IsEmpty: false };
            _staticSteps.AddRange(declares ? [Make.Statement(LoweredFile.Enclosed(block.Scope, block.Body))] : block.Body);
            return;
        }
        if (member.PropertyKind == PropertyKind.Field)
        {
            (member.Has(NodeFlags.Static) ? _staticSteps : _instanceSteps).Add(new ExpressionStmt(member.Position, Initialize(member)));
            return;
        }
        if (member.Key is PropertyName { Kind: NodeKind.PrivateName } name)
            member.Key = new StringLiteral(name.Position, _methodKeys[name.Name]);
        else if (member.Has(NodeFlags.Computed))
            (member.Key, _pendingKeys) = (Make.Sequence(_pendingKeys, member.Key!), null);
        _members.Add(member);
    }

    private CallExpr Initialize(ClassMember field)
    {
        int position = field.Key!.Start;
        if (field.Key is PropertyName { Kind: NodeKind.PrivateName } name)
        {
            Expr[] given = field.Value is null ? [] : [_file.Named(field.Value, _file.Intern($"#{name.Name}"))];
            return _file.Call(RuntimeHelper.PrivateAdd, position, [Make.This(), Make.Reference(PrivateNames[name.Name]), .. given]);
        }
        Func<Expr> key = KeyOf(field);
        if (_keys.TryGetValue(field, out Symbol? held))
            _pendingKeys = Make.Sequence(_pendingKeys, TargetPass.Store(held, _file.Call(RuntimeHelper.Key, position, field.Key)));
        return _file.Call(
            RuntimeHelper.DefineField,
            position,
            field.Value is null ? [Make.This(), key()] : [Make.This(), key(), _file.Named(field.Value, key)]
        );
    }

    private Symbol AddField(string stem) => Declare(stem, Make.Pure(_file.Call(RuntimeHelper.PrivateField, Node.Nowhere)));

    private Symbol AddMethod(ClassMember member, Name name)
    {
        // As a key, "#a" also gives the method its name.
        string key = _methodKeys[name] = UnusedKey(_file.KeepsNames ? $"#{name}" : $"#{_methodKeys.Count}");
        bool isStatic = member.Has(NodeFlags.Static);
        Expr[] arguments = isStatic ? [Make.String(key)] : [Make.String(key), Make.Reference(_brand ??= AddField("instances"))];
        Symbol method = Declare(name.ToString(), Make.Pure(_file.Call(RuntimeHelper.PrivateMethod, Node.Nowhere, arguments)));
        (isStatic ? _staticMethods : _methods).Add(method);
        return method;
    }

    private string UnusedKey(string key) =>
        Array.Exists(_class.Members, member =>
            member is { PropertyKind: not PropertyKind.Field, Key: StringLiteral text } && text.ToString() == key
        )
            ? UnusedKey($"{key} ")
            : key;

    /// <summary>Makes a method of the steps that a constructor cannot hold, and gives what reads that method.</summary>
    private Func<Expr> AddInitializer(List<Stmt> steps)
    {
        const string key = "fields{}";
        Symbol method = Declare("fields", Make.Pure(_file.Call(RuntimeHelper.PrivateMethod, Node.Nowhere, Make.String(key))));
        _methods.Add(method);
        _members.Add(
            new ClassMember(Node.Nowhere, PropertyKind.Method, Make.String(key), ClassParts.Method([.. steps, Make.Return(Make.This())]))
        );
        return () => _file.CallMethod(method, "get");
    }

    private Symbol Declare(string stem, Expr? value)
    {
        if (_hoist is not null)
        {
            Symbol hoisted = _hoist(stem);
            if (value is not null)
                Declarations.Add(Make.Statement(TargetPass.Store(hoisted, value)));
            return hoisted;
        }
        // Two scripts on one page could not both declare a top-level let.
        (SymbolKind kind, VariableKind keyword) =
            _scope == _file.Bound.Scope ? (SymbolKind.Var, VariableKind.Var) : (SymbolKind.Let, VariableKind.Let);
        Symbol symbol = value is null ? _file.Bound.Declare(_scope, stem, kind) : _file.Declare(_scope, stem, kind);
        Declarations.Add(Make.Variable(keyword, Make.Declared(symbol), value));
        return symbol;
    }
}
