using System.Runtime.CompilerServices;
using Jint;
using Jint.Native;
using Jint.Native.Array;
using Jint.Native.Function;
using Jint.Native.Object;
using Jint.Native.Symbol;
using Jint.Runtime;
using Jint.Runtime.Descriptors;
using Jint.Runtime.Interop;
using Weft.Hosting.Running;

namespace Weft.Hosting.Guarding;

/// <summary>
/// Puts a <see cref="GuardedFunction"/> in the place of each built-in that can keep a recursion going: one that converts its
/// <c>this</c>, or calls back with an object. Those of Math, Number or Intl only convert their arguments, and a conversion passes none on.
/// </summary>
internal sealed class BuiltinGuards(Engine engine, Budget budget)
{
    /// <summary>Some built-ins have two names, and must stay one function: <c>Set.prototype.keys === Set.prototype.values</c>.</summary>
    private readonly Dictionary<Function, GuardedFunction> _guards = new(ReferenceEqualityComparer.Instance);

    private Intrinsics Intrinsics => engine.Realm.Intrinsics;

    public void Install()
    {
        GuardWhatSyntaxReaches();
        foreach (string name in (string[])["Date", "Map", "Set", "WeakMap", "JSON", "Reflect", "DisposableStack", "AsyncDisposableStack"])
            OnFirstUse(name, GuardType);
        // The next() of one kind of iterator takes any other kind as its this.
        OnFirstUse("Map", _ => GuardMethods(Intrinsics.MapIteratorPrototype));
        OnFirstUse("Set", _ => GuardMethods(Intrinsics.SetIteratorPrototype));
    }

    /// <summary>The engine makes a global when a script first reads it. Work that waits for that costs other scripts nothing.</summary>
    public void OnFirstUse(string name, Action<ObjectInstance> prepare)
    {
        PropertyDescriptor earlier = engine.Global.GetOwnProperty(name);
        engine.Advanced.AddLazyGlobal(
            name,
            _ =>
            {
                var value = (ObjectInstance)earlier.Value;
                prepare(value);
                return value;
            },
            PropertyFlag.NonEnumerable
        );
    }

    /// <summary>Sends the calls of a method through an interceptor.</summary>
    public void Intercept(ObjectInstance owner, JsValue key, Interceptor interceptor) =>
        Guard(owner.GetOwnProperty(key))!.Interceptor = interceptor;

    public GuardedFunction Guard(Function builtin) =>
        builtin as GuardedFunction
        ?? (_guards.TryGetValue(builtin, out GuardedFunction? known) ? known : _guards[builtin] = new GuardedFunction(builtin, budget));

    /// <summary>
    /// The iterators call <c>return</c> from inside a catch block and throw again, and .NET unwinds nothing until the last has done so.
    /// </summary>
    private static JsValue CallAndUnwind(Function builtin, JsValue self, JsValue[] arguments)
    {
        Exception fault;
        try
        {
            return builtin.Call(self, arguments);
        }
        catch (Exception error)
        {
            fault = error;
        }
        throw fault;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_originalNextFunction")]
    private static extern ref Function OriginalNextOf(ArrayIteratorPrototype prototype);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "<BoundTargetFunction>k__BackingField")]
    private static extern ref JsValue TargetOf(BindFunction bound);

    /// <summary>Once bound, any built-in can feed a loop of the engine's: <c>handler.getPrototypeOf = Object.bind(null, proxy)</c>.</summary>
    private JsValue BindToGuard(Function bind, JsValue self, JsValue[] arguments)
    {
        var bound = (BindFunction)bind.Call(self, arguments);
        if (self is Constructor type)
        {
            TargetOf(bound) = new GuardedConstructor(type)
            {
                Before = given =>
                {
                    budget.NoteStep();
                    return given;
                },
            };
        }
        else if (self is Function builtin and not (ScriptFunction or GuardedFunction or IConstructor))
        {
            TargetOf(bound) = new GuardedFunction(builtin, budget);
        }
        return bound;
    }

    private void GuardWhatSyntaxReaches()
    {
        Intrinsics all = Intrinsics;
        foreach (
            ObjectInstance type in (ObjectInstance[])
                [all.Object, all.Function, all.Array, all.String, all.RegExp, all.Promise, all.Iterator, all.TypedArray]
        )
            GuardType(type);
        foreach (
            ObjectInstance type in (ObjectInstance[])
                [all.Error, all.EvalError, all.RangeError, all.ReferenceError, all.SyntaxError, all.TypeError, all.UriError]
        )
            Guard(((ObjectInstance)type.Get("prototype")).GetOwnProperty("toString"));
        GuardMethods(all.ArrayIteratorPrototype);
        GuardMethods(all.StringIteratorPrototype);
        GuardMethods(all.RegExpStringIteratorPrototype);
        GuardMethods(all.WrapForValidIteratorPrototype);
        GuardMethods(all.AsyncIteratorPrototype);
        Intercept(all.IteratorHelperPrototype, "next", CallAndUnwind);
        Intercept(all.IteratorHelperPrototype, "return", CallAndUnwind);
        Intercept(all.Function.PrototypeObject, "bind", BindToGuard);
        // The engine takes its short cuts through for-of and spreading only while it finds these in their places.
        OriginalNextOf(all.ArrayIteratorPrototype) = (Function)all.ArrayIteratorPrototype.Get("next");
        all.Array.PrototypeObject._originalIteratorFunction = all.Array.PrototypeObject.Get("values");
        all.String.PrototypeObject._originalIteratorFunction = (Function)all.String.PrototypeObject.Get(GlobalSymbolRegistry.Iterator);
    }

    private void GuardType(ObjectInstance type)
    {
        GuardMethods(type);
        if (type.GetOwnProperty("prototype").Value is ObjectInstance prototype)
            GuardMethods(prototype);
    }

    private void GuardMethods(ObjectInstance owner)
    {
        foreach (JsValue key in owner.GetOwnPropertyKeys())
            Guard(owner.GetOwnProperty(key));
    }

    /// <summary>The engine itself guards getters, and the functions that it makes from delegates.</summary>
    private GuardedFunction? Guard(PropertyDescriptor property) =>
        property is { Writable: true, Value: Function { IsConstructor: false } builtin and not ClrFunction }
            ? (GuardedFunction)(property.Value = Guard(builtin))
            : null;
}
