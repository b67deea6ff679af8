using Jint.Native;
using Jint.Native.Object;
using Jint.Runtime.Descriptors;

namespace Weft.Hosting.Guarding;

/// <summary>Takes the place of one of the engine's constructors, with its members, to see the arguments or the result.</summary>
internal sealed class GuardedConstructor : Constructor
{
    private readonly Constructor _builtin;

    public GuardedConstructor(Constructor builtin)
        : base(builtin.Engine, builtin.GetOwnFunctionName())
    {
        (_builtin, _prototype) = (builtin, builtin._prototype);
        foreach (JsValue key in builtin.GetOwnPropertyKeys())
            SetOwnProperty(key, builtin.GetOwnProperty(key));
    }

    public Func<JsValue[], JsValue[]> Before { get; init; } = arguments => arguments;

    public Action<ObjectInstance>? After { get; init; }

    /// <summary>Makes this the <c>constructor</c> of the instances.</summary>
    public GuardedConstructor TakingOver()
    {
        (GetOwnProperty("prototype").Value as ObjectInstance)?.DefineOwnProperty(
            "constructor",
            new PropertyDescriptor(this, PropertyFlag.NonEnumerable)
        );
        return this;
    }

    public override ObjectInstance Construct(JsValue[] arguments, JsValue newTarget)
    {
        ObjectInstance made = _builtin.Construct(Before(arguments), ReferenceEquals(newTarget, this) ? _builtin : newTarget);
        After?.Invoke(made);
        return made;
    }

    protected internal override JsValue Call(JsValue thisObject, JsValue[] arguments) => _builtin.Call(thisObject, Before(arguments));
}
