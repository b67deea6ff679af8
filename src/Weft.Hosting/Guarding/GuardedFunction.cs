using Jint.Native;
using Jint.Native.Function;

namespace Weft.Hosting.Guarding;

/// <summary>What stands between a caller and a built-in. It may make the call, or throw.</summary>
internal delegate JsValue Interceptor(Function builtin, JsValue self, JsValue[] arguments);

/// <summary>
/// A built-in that looks at the stack and the limits before it runs. The engine only does that when it enters a script's function, and
/// built-ins can call each other for ever with none between them: <c>o.toString = "".trim; String(o)</c>.
/// </summary>
internal sealed class GuardedFunction : Function
{
    private readonly Function _builtin;
    private readonly Running.Budget _budget;

    public GuardedFunction(Function builtin, Running.Budget budget)
        : base(builtin.Engine, builtin._realm, name: null)
    {
        (_builtin, _budget) = (builtin, budget);
        (_prototype, _nameDescriptor, _length) = (builtin._prototype, builtin._nameDescriptor, builtin._length);
    }

    public Interceptor? Interceptor { get; set; }

    protected internal override JsValue Call(JsValue thisObject, JsValue[] arguments)
    {
        _budget.NoteStep();
        return Interceptor is null ? _builtin.Call(thisObject, arguments) : Interceptor(_builtin, thisObject, arguments);
    }

    // These three are only for a call that stands in a script, which needs no guard. Without them a loop over charCodeAt is a third slower.
    internal override FastCallShape GetFastCallShape(int argumentCount) =>
        Interceptor is null ? _builtin.GetFastCallShape(argumentCount) : default;

    internal override JsValue CallFast(JsValue thisObject, JsValue arg0, JsValue arg1) => _builtin.CallFast(thisObject, arg0, arg1);

    internal override JsValue CallFastVariadic(JsValue thisObject, ReadOnlySpan<JsValue> arguments) =>
        _builtin.CallFastVariadic(thisObject, arguments);
}
