using Weft.Syntax;

namespace Weft.Analysis;

// Calls, constructions and classes.
internal sealed partial class Interpreter
{
    private const int DeepestCall = 48;

    public async ValueTask<Value> Call(Value callee, Value self, List<Value> arguments, Site site)
    {
        _variables.NoticeUse(callee, site);
        if (callee is BoundFunction bound)
            return await Call(bound.Target, bound.Self, [.. bound.Arguments, .. arguments], site);
        if (callee is ResolveFunction resolver && site.Frame.IsSure)
        {
            Jobs.Resolve(resolver.Promise, arguments.FirstOrDefault() ?? Value.Undefined);
            return Value.Undefined;
        }
        if (callee is HostValue host)
            return await _builtIns.Call(host.Path, arguments, site) ?? Skip(callee, self, arguments);
        if (callee is not Closure closure || closure.Function.Is(FunctionFlags.Generator) || !CanFollow(site.Frame, closure.Home))
            return Skip(callee, self, arguments);
        if (!closure.Function.Is(FunctionFlags.Async))
            return await RunFunction(closure, self, arguments, site, site.Frame.Strand);
        var strand = new Strand(new PromiseValue(), site.Frame.Strand.Origin) { Caller = site.Frame.Strand };
        Track(Settle(strand, RunFunction(closure, self, arguments, site, strand)));
        return strand.Promise;
    }

    /// <summary>Calls a function from the event loop, and resolves the strand's promise with what it gives.</summary>
    public void CallBack(Value callback, Value argument, Site registered, Strand strand)
    {
        var frame = new CallFrame(registered.Unit, strand)
        {
            CalledAt = registered.Frame.CalledAt,
            Name = registered.Frame.Name,
            CallDepth = registered.Frame.CallDepth,
        };
        Track(Settle(strand, Call(callback, Value.Undefined, [argument], registered with { Frame = frame })));
    }

    private async ValueTask Settle(Strand strand, ValueTask<Value> result) => Jobs.Resolve(strand.Promise, await result);

    /// <summary>A call in doubt is only worth following where it may lead from a top-level await to an <c>import()</c>.</summary>
    private bool CanFollow(CallFrame caller, CallFrame home) =>
        _budget > 0
        && caller.CallDepth < DeepestCall
        && (home.Unit.Component == caller.Unit.Component || caller.Strand.Origin?.Unit.IsAsync == true || _simulation.MayLeaveCycle())
        && (caller.IsSure || (caller.IsLikely && caller.Strand.Origin?.Unit.Awaits == true));

    private Value Skip(Value callee, Value self, List<Value> arguments)
    {
        _variables.Escape(callee);
        _variables.Escape(self);
        arguments.ForEach(_variables.Escape);
        return Value.Unknown;
    }

    private async ValueTask<Value> RunFunction(Closure closure, Value self, List<Value> arguments, Site site, Strand strand)
    {
        FunctionExpr function = closure.Function;
        bool isArrow = function.Is(FunctionFlags.Arrow);
        CallFrame frame = Enter(
            closure.Home,
            isArrow ? closure.Home.This : self,
            isArrow ? closure.Home.Class : closure.Owner,
            site,
            strand,
            function.Id?.Name
        );
        if (function.Id is { Symbol.Kind: SymbolKind.OwnName } id)
            frame.Declare(id.Symbol, closure);
        if (function.Is(FunctionFlags.UsesArguments))
            arguments.ForEach(_variables.Escape);
        for (int i = 0; i < function.Parameters.Length; i++)
        {
            if (function.Parameters[i] is SpreadExpr rest)
                await Assign(rest.Operand, new ListValue([.. arguments.Skip(i)]), frame, declares: true);
            else
                await Assign(function.Parameters[i], i < arguments.Count ? arguments[i] : Value.Undefined, frame, declares: true);
        }
        Flow flow = await Execute(function.Body, frame);
        return flow == Flow.Throw || (frame.MayHaveReturned && !IsUnfollowedImport(frame.Result))
            ? Value.Unknown
            : frame.Result ?? Value.Undefined;
    }

    private static bool IsUnfollowedImport(Value? value) => value is PromiseValue { Candidates: not null };

    private static CallFrame Enter(CallFrame home, Value self, ClassValue? owner, Site site, Strand strand, Name? name) =>
        new(home.Unit, strand)
        {
            Outer = home,
            This = self,
            Class = owner,
            Name = name,
            CalledAt = site,
            CallDepth = site.Frame.CallDepth + 1,
            IsConditional = !site.Frame.IsSure,
        };

    private async ValueTask<Value> EvaluateCall(CallExpr call, CallFrame frame)
    {
        Expr target =
            call.Callee is ImportedMember { Symbol: Binding.ModuleSymbol symbol } unbound && !_simulation.Link[symbol].IsBound
                ? unbound.Access
                : call.Callee;
        var site = new Site(
            frame,
            target is MemberExpr or ImportedMember ? target.Position : target.Start,
            (target as Identifier)?.Name.Length ?? (target as MemberExpr)?.Name.Length ?? 0
        );
        (Value owner, Name? method) = target is MemberExpr or IndexExpr ? await EvaluateOwner(target, frame) : (Value.Undefined, null);
        bool isBuiltIn =
            call.Kind == NodeKind.Call
            && method is not null
            && BuiltInCalls.HasMethods(owner)
            && (owner as ObjectValue)?.Find(method) is null;
        Value callee =
            target is not (MemberExpr or IndexExpr) ? await Evaluate(target, frame)
            : isBuiltIn || MayBeSkipped(target, owner) ? Value.Unknown
            : await Get(owner, method, site);

        bool decorates = target is Identifier { Symbol: Binding.ModuleSymbol { Source.Helper: not null } };
        int doubt = MayBeSkipped(call, callee) ? 1 : 0;
        frame.Doubts += doubt;
        ListValue arguments = await EvaluateList([.. call.Arguments], frame);
        if (decorates)
            arguments.Items.ForEach(_variables.Reshape);
        Value result =
            arguments.HasEscaped && target.Kind != NodeKind.Super ? Skip(callee, owner, [])
            : call.Kind == NodeKind.New ? await Construct(callee, arguments.Items, site)
            : target.Kind == NodeKind.Super ? await CallSuper(arguments, site)
            : isBuiltIn
                ? await _builtIns.CallMethod(owner, method!.ToString(), arguments.Items, site) ?? Skip(callee, owner, arguments.Items)
            : await Call(
                doubt > 0 && callee is Unset ? Value.Unknown : callee,
                target.FirstChild?.Kind == NodeKind.Super ? frame.This : owner,
                arguments.Items,
                site
            );
        frame.Doubts -= doubt;
        return result;
    }

    private async ValueTask<Value> Construct(Value callee, List<Value> arguments, Site site)
    {
        if (callee is HostValue { Path: "Promise" } && arguments is [Closure executor] && site.Frame.IsSure)
            return await _builtIns.NewPromise(executor, site);
        if (callee is HostValue { Path: "Map" } && arguments is [])
            return new MapValue();
        if (callee is not (Closure or ClassValue))
            return await Call(callee is Unset ? callee : Value.Unknown, callee, arguments, site);
        var instance = new ObjectValue { Prototype = await Get(callee, Names.Prototype, site) as ObjectValue };
        Value result = await Initialise(callee, instance, arguments, site);
        return result is Constant ? instance : result;
    }

    /// <summary>Gives what the constructor returns.</summary>
    private async ValueTask<Value> Initialise(Value constructor, Value instance, List<Value> arguments, Site site)
    {
        if (constructor is not ClassValue type)
            return await Call(constructor is Closure ? constructor : Value.Unknown, instance, arguments, site);
        if (!CanFollow(site.Frame, type.Home) || --_budget <= 0)
            return Skip(type, instance, arguments);
        if (
            Array.Find(type.Node.Members, static member => member.PropertyKind == PropertyKind.Constructor)
            is not { Value: FunctionExpr function }
        )
        {
            if (type.Parent is not null)
                await Initialise(type.Parent, instance, arguments, site);
            await InitialiseFields(type, instance, site);
            return Value.Undefined;
        }
        if (type.Parent is null)
            await InitialiseFields(type, instance, site);
        return await Call(new Closure(function, type.Home) { Owner = type }, instance, arguments, site);
    }

    private async ValueTask<Value> CallSuper(ListValue arguments, Site site)
    {
        if (site.Frame.Class is not { Parent: { } parent } type)
            return Value.Unknown;
        await Initialise(arguments.HasEscaped ? Value.Unknown : parent, site.Frame.This, arguments.Items, site);
        await InitialiseFields(type, site.Frame.This, site);
        return site.Frame.This;
    }

    /// <summary>Runs the fields of an instance, or the static fields and blocks if it is the class itself.</summary>
    private async ValueTask InitialiseFields(ClassValue type, Value self, Site site)
    {
        CallFrame? frame = null;
        foreach (ClassMember member in type.Node.Members)
        {
            if (
                member.PropertyKind < PropertyKind.Field
                || (member.Has(NodeFlags.Static) || member.PropertyKind == PropertyKind.StaticBlock) != (self == type)
            )
            {
                continue;
            }

            frame ??= Enter(type.Home, self, type, site, site.Frame.Strand, null);
            if (member.PropertyKind == PropertyKind.StaticBlock)
            {
                await Execute(((FunctionExpr)member.Value!).Body, frame);
                continue;
            }
            Value value = await Evaluate(member.Value, frame);
            if (member.Key is PropertyName key)
                (self as ObjectValue)?.Set(key.Kind == NodeKind.PrivateName ? PrivateKey(key.Name) : key.Name, value);
            else
                _variables.Escape(value);
        }
    }

    private async ValueTask<Value> Define(ClassExpr node, CallFrame frame)
    {
        foreach (Expr decorator in node.Decorators)
            await Evaluate(decorator, frame);
        Value? parent = node.Heritage is null ? null : await Evaluate(node.Heritage, frame);
        if (parent is Unset unset)
            _variables.NoticeEarly(unset.Variable, new Site(frame, node.Heritage!.Start, unset.Variable.Name.Length), isWrite: false);
        foreach (ClassMember member in node.Members)
        {
            if (member.Has(NodeFlags.Computed))
                await Evaluate(member.Key, frame);
        }
        var type = new ClassValue(node, frame, parent) { Prototype = parent as ObjectValue };
        // A decorator may put another class in its place.
        Value result = node.Decorators.Length > 0 ? Value.Unknown : type;
        if (node.Id is not null)
            _variables.Declare(node.Id.Symbol, result, frame);
        await InitialiseFields(type, type, new Site(frame, node.Position, "class".Length));
        return result;
    }
}
