using Jint;
using Jint.Native;
using Jint.Runtime;

namespace Weft.Hosting.Globals;

/// <summary>
/// The value behind <c>AsyncLocalStorage</c>, which follows a script through promises and timers. The engine is only asked to carry it
/// once a script has set one.
/// </summary>
internal sealed class AsyncContext : JobCallbackHooks
{
    public JsValue Current { get; private set; } = JsValue.Undefined;

    public void Set(Engine engine, JsValue value) => (engine._jobCallbacks, Current) = (this, value);

    public void Clear() => Current = JsValue.Undefined;

    /// <summary>Calls a function later, with the value that there is now.</summary>
    public Action Carrying(JsValue callback)
    {
        JsValue carried = Current;
        return () =>
        {
            (JsValue outer, Current) = (Current, carried);
            try
            {
                callback.Call();
            }
            finally
            {
                Current = outer;
            }
        };
    }

    protected internal override object Capture(Engine engine) => Current;

    protected internal override object Enter(Engine engine, object hostDefined)
    {
        (JsValue outer, Current) = (Current, (JsValue)hostDefined);
        return outer;
    }

    protected internal override void Exit(Engine engine, object? token) => Current = (JsValue)token!;
}
