using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using Acornima.Ast;
using Jint;
using Jint.Native;
using Jint.Native.Object;
using Jint.Runtime.Descriptors;
using Jint.Runtime.Interop;
using Jint.Runtime.Modules;
using Module = Jint.Runtime.Modules.Module;

namespace Weft.Hosting.Running;

internal enum PromiseState
{
    Pending,
    Fulfilled,
    Rejected,
}

/// <summary>The specification's [[Status]] of a module, in the engine's order.</summary>
internal enum ModuleStatus
{
    New,
    Unlinked,
    Linking,
    Linked,
    Evaluating,
    EvaluatingAsync,
    Evaluated,
}

/// <summary>
/// What a host needs and Jint does not publish, and the ways round its faults. The names are constants, so trimming keeps the members.
/// </summary>
internal static class JintInternals
{
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;

    private static readonly PropertyInfo State = Found(Type.GetType("Jint.Native.JsPromise, Jint")?.GetProperty("State", Hidden));
    private static readonly PropertyInfo Value = Found(Type.GetType("Jint.Native.JsPromise, Jint")?.GetProperty("Value", Hidden));
    private static readonly FieldInfo Target = Found(Type.GetType("Jint.Native.JsProxy, Jint")?.GetField("_target", Hidden));
    private static readonly PropertyInfo Status = Found(typeof(CyclicModule).GetProperty("Status", Hidden));
    private static readonly FieldInfo CycleRoot = Found(typeof(CyclicModule).GetField("_cycleRoot", Hidden));
    private static readonly FieldInfo TailCallsMarked = Found(
        Type.GetType("Jint.Runtime.Interpreter.JintFunctionDefinition+State, Jint")?.GetField("TailCallMarkersInitialized")
    );

    public static PromiseState StateOf(JsValue promise) =>
        (PromiseState)Convert.ToInt32(State.GetValue(promise), CultureInfo.InvariantCulture);

    public static JsValue ResultOf(JsValue promise) => (JsValue?)Value.GetValue(promise) ?? JsValue.Undefined;

    public static JsValue? TargetOfProxy(JsValue value) =>
        value.GetType() == Target.DeclaringType ? (JsValue?)Target.GetValue(value) : null;

    /// <summary>An iterator of a map or a set at the same place, which can be run to its end without moving the first.</summary>
    public static JsValue CopyOfIterator(JsValue iterator) =>
        iterator.GetType().Name is "MapIterator" or "SetIterator" ? (JsValue)ShallowCopy(iterator) : JsValue.Undefined;

    public static ModuleStatus StatusOf(Module module) =>
        (ModuleStatus)Convert.ToInt32(Status.GetValue(module), CultureInfo.InvariantCulture);

    /// <summary>
    /// A module that fails while another of its imports still awaits never gets a cycle root, and the engine would fault on that when the
    /// await ends. Every other module has this replaced before it is read.
    /// </summary>
    public static Module AsOwnCycleRoot(Module module)
    {
        CycleRoot.SetValue(module, module);
        return module;
    }

    /// <summary>
    /// Runs the microtasks. When a module's awaits end after its cycle has failed, AsyncModuleExecutionFulfilled must do nothing, and the
    /// engine asserts the opposite. That job has changed nothing by then, so the rest can go on.
    /// </summary>
    public static void RunJobs(Engine engine)
    {
        while (true)
        {
            try
            {
                engine.Advanced.ProcessTasks();
                return;
            }
            catch (InvalidOperationException fault) when (fault.Message == "Error while evaluating module: Module is in an invalid state")
            { }
        }
    }

    /// <summary>
    /// A chain of iterator helpers would overflow the stack, and end the process, on the way down or while an error comes back up.
    /// </summary>
    public static void GuardIteratorHelpers(Engine engine, Budget budget)
    {
        JsValue iterator = engine.Intrinsics.Array.PrototypeObject.Get("values").Call(new JsArray(engine), []);
        ObjectInstance helpers = iterator.Get("drop").Call(iterator, [0]).AsObject().Prototype!;
        foreach (string name in (string[])["next", "return"])
        {
            JsValue method = helpers.Get(name);
            helpers.Set(
                name,
                new ClrFunction(
                    engine,
                    name,
                    (helper, arguments) =>
                    {
                        budget.Check();
                        Exception fault;
                        try
                        {
                            return method.Call(helper, arguments);
                        }
                        catch (Exception error)
                        {
                            fault = error;
                        }
                        // Out here the stack has been unwound. Each helper throws again from inside its catch block, which only adds to it.
                        throw fault;
                    },
                    0,
                    PropertyFlag.Configurable
                )
            );
        }
    }

    /// <summary>
    /// Node has no proper tail calls. With them, <c>return f()</c> would drop a frame from stack traces, and recurse for ever where Node
    /// throws.
    /// </summary>
    public static void KeepTailCallFrames(Node node)
    {
        if (node is IFunction && node.UserData?.GetType() == TailCallsMarked.DeclaringType)
            TailCallsMarked.SetValue(node.UserData, 1);
        foreach (Node child in node.ChildNodes)
            KeepTailCallFrames(child);
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = nameof(MemberwiseClone))]
    private static extern object ShallowCopy(object original);

    private static T Found<T>(T? member) =>
        member ?? throw new NotSupportedException("This version of Jint is not one that Weft.Hosting can use.");
}
