using Weft.Binding;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Evaluation;

// Calls, constructions and classes.
internal partial class Purity
{
    /// <summary>How many nodes of called functions are looked at for one outermost call.</summary>
    private const int Budget = 400;

    private int _calls;
    private int _budget;

    /// <summary>The function being looked into, whose own variables nobody else can see.</summary>
    private FunctionExpr? _called;

    /// <summary>
    /// The class whose instance, or with <see cref="_selfIsStatic"/> whose constructor, is <c>this</c> and is not yet shared.
    /// </summary>
    private ClassExpr? _self;
    private bool _selfIsStatic;

    protected bool IsInCall => _calls > 0;

    protected bool HasSelf => _self is not null;

    /// <summary>The class whose static members are being run, and whose name already works.</summary>
    protected Symbol? ClassBeingDefined => _selfIsStatic ? _self?.Id?.Symbol : null;

    /// <summary>Whether the bodies of called functions are looked into.</summary>
    protected virtual bool FollowsCalls => false;

    /// <summary>Whether what a class extends is taken to be a class, as it is for the declarations at a module's top level.</summary>
    protected virtual bool TrustsParents => false;

    /// <summary>
    /// Whether <c>owner.name = …</c>, or with <paramref name="onPrototype"/> <c>owner.prototype.name = …</c>, only stores a value.
    /// </summary>
    protected bool StoresPlainly(Expr owner, Name name, bool onPrototype, int depth = 0)
    {
        if (name == Names.Proto || depth > 16 || (!onPrototype && owner is not ObjectExpr && (name == Names.Name || name == Names.Length)))
            return false;
        return owner switch
        {
            FunctionExpr function => !onPrototype || !function.Is(FunctionFlags.Arrow | FunctionFlags.Async),
            ObjectExpr => !onPrototype && HasOnlyData(owner),
            CallExpr call when RuntimeHelper.CalledBy(call) == RuntimeHelper.DefineClass => StoresPlainly(
                call.Arguments[0],
                name,
                onPrototype,
                depth + 1
            ),
            ClassExpr value => (onPrototype || name != Names.Prototype)
                && !Array.Exists(value.Members, member =>
                    member.PropertyKind is PropertyKind.Getter or PropertyKind.Setter or PropertyKind.AutoAccessor
                    && (member.Has(NodeFlags.Computed) ? TypeOf(member.Key!) != JsType.Symbol : member.IsNamed(name))
                )
                && (
                    value.Heritage is null
                    || (Resolve(value.Heritage) is ClassExpr parent && StoresPlainly(parent, name, onPrototype, depth + 1))
                ),
            _ => false,
        };
    }

    private bool Spend() => _calls == 0 || --_budget > 0;

    private bool IsUnobservable(Expr target) =>
        target switch
        {
            Identifier { Symbol: var symbol } => _called is not null
                && symbol.Scope?.Function == _called.Scope
                && symbol.Kind is SymbolKind.Var or SymbolKind.Parameter or SymbolKind.Let
                && CanRead(symbol),
            MemberExpr { Target: Identifier { Symbol: var local } owner } member
                when _called is not null && local.Scope == _called.Scope && ValueOf(owner) is { } inner => !member.Has(NodeFlags.Private)
                && StoresPlainly(inner, member.Name, onPrototype: false),
            _ when _self is null || target.Has(NodeFlags.Private) => false,
            MemberExpr member when IsSelf(member.Target) => StoresPlainly(_self, member.Name, onPrototype: !_selfIsStatic),
            MemberExpr { Target: MemberExpr inner } member => _selfIsStatic
                && inner.Name == Names.Prototype
                && IsSelf(inner.Target)
                && StoresPlainly(_self, member.Name, onPrototype: true),
            _ => false,
        };

    private bool IsSelf(Expr node) => node.Kind == NodeKind.This || (node is Identifier id && id.Symbol == ClassBeingDefined);

    private bool IsPure(ClassExpr value)
    {
        if (value.Decorators.Length > 0 || !IsPure(value.Heritage))
            return false;
        // Whether it throws may be the very question: try { class Probe extends Base {} } catch { return false; }
        if (
            value.Heritage is not null
            && !TrustsParents
            && !(value.Heritage is Identifier { Symbol: { Kind: SymbolKind.Class, IsStable: true } })
        )
            return false;
        // A parent that is plainly no constructor throws. One that is unknown is taken to be a class.
        if (
            value.Heritage is not null
            && Resolve(value.Heritage) is { IsConstant: true, Kind: not NodeKind.Null } or ObjectExpr or ArrayExpr
        )
        {
            return false;
        }

        foreach (ClassMember member in value.Members)
        {
            if (member.Decorators.Length > 0 || !IsPureKey(member))
                return false;
            if (
                member.Has(NodeFlags.Static)
                && (member.PropertyKind >= PropertyKind.Field || member.RunsAtDefinition)
                && !IsPureAsMemberOf(value, isStatic: true, member)
            )
            {
                return false;
            }
        }
        return true;
    }

    private bool IsPureAsMemberOf(ClassExpr self, bool isStatic, ClassMember member)
    {
        (ClassExpr? outerSelf, bool outerIsStatic) = (_self, _selfIsStatic);
        (_self, _selfIsStatic) = (self, isStatic);
        bool isPure = member.PropertyKind is not (PropertyKind.Field or PropertyKind.AutoAccessor)
            ? IsPureBody((FunctionExpr)member.Value!)
            : IsPure(member.Value);
        (_self, _selfIsStatic) = (outerSelf, outerIsStatic);
        return isPure;
    }

    private bool IsPure(CallExpr call)
    {
        if (call.Has(NodeFlags.Pure) || OnlyDefines(call))
            return call.Arguments.TrueForAll(IsPure);
        if (FollowsCalls && IsPureMapping(call))
            return true;
        Expr callee = Resolve(call.Callee);
        bool isNew = call.Kind == NodeKind.New;
        bool isHarmless = callee switch
        {
            FunctionExpr function when function.Is(FunctionFlags.NoSideEffects) => true,
            FunctionExpr function => FollowsCalls && !isNew && !function.Is(FunctionFlags.UsesThis) && IsPureCall(function),
            ClassExpr value => FollowsCalls && isNew && IsPureConstruction(value),
            _ => BuiltIns.PathOf(callee) is { } path
                && (isNew ? BuiltIns.OfConstruction(path) : BuiltIns.OfCall(path)?.Needs) is { } needs
                && Meets(call.Arguments, needs, path),
        };
        return isHarmless && IsPure(call.Callee) && call.Arguments.TrueForAll(IsPure);
    }

    /// <summary><c>["n", "s"].map(toHandle)</c> does no more than its function does.</summary>
    private bool IsPureMapping(CallExpr call) =>
        call is { Kind: NodeKind.Call, Callee: MemberExpr { Target: ArrayExpr items } method, Arguments: [var callback] }
        && method.Name.Bytes.SequenceEqual("map"u8)
        && Resolve(callback) is FunctionExpr function
        && !function.Is(FunctionFlags.UsesThis)
        && IsPure(items)
        && IsPure(callback)
        && IsPureCall(function);

    /// <summary>Whether lowering wrote it for a class, a field or a spread that would have had no effects of its own.</summary>
    private bool OnlyDefines(CallExpr call) =>
        RuntimeHelper.CalledBy(call) switch
        {
            null => false,
            var helper when helper == RuntimeHelper.DefineField || helper == RuntimeHelper.PrivateAdd => HasSelf,
            var helper when helper == RuntimeHelper.Spread => HasOnlyData(call.Arguments[1]),
            var helper => helper == RuntimeHelper.DefineClass || helper == RuntimeHelper.Extend,
        };

    private bool IsPureCall(FunctionExpr function)
    {
        ClassExpr? outerSelf = _self;
        _self = null;
        bool isPure = IsPureBody(function);
        _self = outerSelf;
        return isPure;
    }

    private bool IsPureBody(FunctionExpr function)
    {
        if (_calls == 0)
            _budget = Budget;
        // An async function calls the "then" of what it returns: (async () => query)()
        if (_calls > 4 || (function.Is(FunctionFlags.Async) && !function.Is(FunctionFlags.Generator) && function.Body.Length > 0))
            return false;
        FunctionExpr? outer = _called;
        (_called, _calls) = (function, _calls + 1);
        bool isPure =
            function.Parameters.TrueForAll(parameter =>
                parameter is Identifier or SpreadExpr { Operand: Identifier }
                || (parameter is AssignExpr { Target: Identifier } withDefault && IsPure(withDefault.Value))
            ) && (function.Is(FunctionFlags.Generator) || Array.TrueForAll(function.Body, IsPure));
        (_called, _calls) = (outer, _calls - 1);
        return isPure;
    }

    private bool IsPureConstruction(ClassExpr value)
    {
        if (value.Heritage is not null || value.Decorators.Length > 0 || _calls > 4)
            return false;
        if (_calls++ == 0)
            _budget = Budget;
        bool isPure = Array.TrueForAll(value.Members, member =>
            member.Decorators.Length == 0
            && (
                member.Has(NodeFlags.Static)
                || member.PropertyKind < PropertyKind.Constructor
                || IsPureAsMemberOf(value, isStatic: false, member)
            )
        );
        _calls--;
        return isPure;
    }

    private Expr? ConstantOf(Expr node, int depth) =>
        Constants.Evaluate(node, leaf => depth < 4 && ValueOf(leaf) is { } value ? ConstantOf(value, depth + 1) : null);

    private bool Meets(ReadOnlySpan<Expr> arguments, Needs needs, string path) =>
        needs switch
        {
            Needs.Nothing => true,
            Needs.PlainValues => arguments.TrueForAll(argument => TypeOf(argument).IsPlain()),
            Needs.NoArguments => arguments is [] or [{ Kind: <= NodeKind.Null }],
            Needs.Entries => arguments is [] or [{ Kind: <= NodeKind.Null }]
                || (
                    arguments is [var only]
                    && Resolve(only) is ArrayExpr entries
                    && (path == "Set" || (only == entries && Array.TrueForAll(entries.Items, static entry => entry is ArrayExpr)))
                ),
            Needs.LengthOrNumbers => arguments is []
                || (arguments is [NumberLiteral { Value: >= 0 and < int.MaxValue } length] && double.IsInteger(length.Value))
                || (arguments is [ArrayExpr numbers] && Meets(numbers.Items, Needs.PlainValues, path)),
            Needs.ValidPattern => arguments.Length is 1 or 2
                && Array.ConvertAll(arguments.ToArray(), argument => ConstantOf(argument, 0) as StringLiteral)
                    is [{ Value.IsEmpty: false } pattern, .. var flags]
                && flags is not [null]
                && !pattern.Value.ContainsAnyExceptInRange((byte)' ', (byte)'~')
                && pattern.Value[^1] != '\\'
                && RegExpValidator.FindError(pattern.Value, flags is [{ } given] ? given.Value : []) is null,
            Needs.FreshObject => arguments is [ObjectExpr or ArrayExpr or FunctionExpr],
            Needs.Prototype => arguments is [var prototype] && TypeOf(prototype) is JsType.Null or JsType.Object,
            _ => arguments is [ObjectExpr, ..] && arguments.TrueForAll(HasOnlyData),
        };
}
