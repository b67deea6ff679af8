using Jint;
using Jint.Native;
using Jint.Native.Function;
using Jint.Native.Object;
using Jint.Runtime;
using Jint.Runtime.Descriptors;
using Weft.Hosting.Running;

namespace Weft.Hosting.Guarding;

/// <summary>
/// Watches the proxies on which the engine could walk for ever or past the end of the stack: those that close a chain of prototypes to a
/// ring, as in <c>Object.setPrototypeOf(o, new Proxy(o, {}))</c>, and those that are stacked on others. The rest cost nothing more.
/// </summary>
internal static class ProxyChains
{
    public static void Install(Engine engine, BuiltinGuards guards, Budget budget)
    {
        WatchRings(engine, guards, budget);
        engine.Advanced.AddLazyGlobal("Proxy", _ => WatchStacks(engine, guards, budget), PropertyFlag.NonEnumerable);
    }

    private static GuardedConstructor WatchStacks(Engine engine, BuiltinGuards guards, Budget budget)
    {
        void Notice(JsValue made)
        {
            // Two are usual, as in Vue's readonly(reactive(o)).
            if (made is JsProxy proxy && (proxy._handler is JsProxy || proxy._target is JsProxy { _target: JsProxy }))
                proxy._handler = new Watcher(proxy._handler!, budget);
        }
        guards.Intercept(engine.Realm.Intrinsics.Proxy, "revocable", (builtin, self, arguments) =>
        {
            JsValue pair = builtin.Call(self, arguments);
            Notice(pair.Get("proxy"));
            return pair;
        });
        return new GuardedConstructor(engine.Realm.Intrinsics.Proxy) { After = Notice };
    }

    private static void WatchRings(Engine engine, BuiltinGuards guards, Budget budget)
    {
        JsValue Watching(JsValue changed, JsValue result)
        {
            if (changed is ObjectInstance start && FindClosingProxy(start) is { _handler: { } handler } proxy)
                proxy._handler = new Watcher(handler, budget);
            return result;
        }
        JsValue OfArgument(Function builtin, JsValue self, JsValue[] arguments) => Watching(arguments.At(0), builtin.Call(self, arguments));

        Intrinsics intrinsics = engine.Realm.Intrinsics;
        guards.Intercept(intrinsics.Object, "setPrototypeOf", OfArgument);
        guards.Intercept(intrinsics.Reflect, "setPrototypeOf", OfArgument);
        var accessor = (GetSetPropertyDescriptor)intrinsics.Object.PrototypeObject.GetOwnProperty("__proto__");
        GuardedFunction setter = guards.Guard((Function)accessor.Set!);
        setter.Interceptor = (builtin, self, arguments) => Watching(self, builtin.Call(self, arguments));
        accessor.SetSet(setter);
    }

    /// <summary>Follows targets and prototypes with no trap called. Every older ring has a watched proxy, so the walk ends.</summary>
    private static JsProxy? FindClosingProxy(ObjectInstance changed)
    {
        while (changed is JsProxy { _target: { } target })
            changed = target;
        JsProxy? first = null;
        for (ObjectInstance? link = changed._prototype; link is not (null or JsProxy { _handler: Watcher }); )
        {
            if (ReferenceEquals(link, changed))
                return first;
            first ??= link as JsProxy;
            link = link is JsProxy proxy ? proxy._target : link._prototype;
        }
        return null;
    }

    /// <summary>Stands in for a handler, which the engine asks for a trap each time that it passes the proxy.</summary>
    private sealed class Watcher(ObjectInstance handler, Budget budget) : ObjectInstance(handler.Engine)
    {
        /// <summary>As many proxies as V8 follows in one walk.</summary>
        private const int MostPasses = 100 * 1024;

        private long _checks;
        private int _passes;

        public override JsValue Get(JsValue property, JsValue receiver)
        {
            // The engine checks the budget every few statements, so passes with no check between them belong to one walk.
            _passes = _checks == budget.EngineChecks ? _passes + 1 : 0;
            _checks = budget.EngineChecks;
            if (_passes > MostPasses)
            {
                _passes = 0;
                throw budget.StackIsFull();
            }
            budget.NoteStep();
            JsValue trap = handler.Get(property);
            return trap.IsCallable ? new BindFunction(Engine, Engine.Realm, null, (ObjectInstance)trap, handler, []) : trap;
        }
    }
}
