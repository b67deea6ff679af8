using System.Runtime.CompilerServices;
using Acornima.Ast;
using Jint;
using Jint.Native;
using Jint.Native.Promise;
using Jint.Runtime.Interpreter;
using Jint.Runtime.Modules;
using Module = Jint.Runtime.Modules.Module;

namespace Weft.Hosting.Running;

/// <summary>
/// What a host needs and Jint does not publish, and the ways round its faults. JintInternals.targets lets the compiler see the members.
/// </summary>
internal static class JintInternals
{
    public static PromiseState StateOf(JsValue promise) => ((JsPromise)promise).State;

    public static JsValue ResultOf(JsValue promise) => ((JsPromise)promise).Value ?? JsValue.Undefined;

    public static JsValue? TargetOfProxy(JsValue value) => (value as JsProxy)?._target;

    /// <summary>An iterator of a map or a set at the same place, which can be run to its end without moving the first.</summary>
    public static JsValue CopyOfIterator(JsValue iterator) =>
        iterator.GetType().Name is "MapIterator" or "SetIterator" ? (JsValue)ShallowCopy(iterator) : JsValue.Undefined;

    public static ModuleStatus StatusOf(Module module) => ((CyclicModule)module).Status;

    /// <summary>
    /// A module that fails while another of its imports still awaits never gets a cycle root, and the engine would fault on that when the
    /// await ends. Every other module has this replaced before it is read.
    /// </summary>
    public static Module AsOwnCycleRoot(Module module)
    {
        CycleRootOf((CyclicModule)module) = (CyclicModule)module;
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
    /// Node has no proper tail calls. With them, <c>return f()</c> would drop a frame from stack traces, and recurse for ever where Node
    /// throws.
    /// </summary>
    public static void KeepTailCallFrames(Node node)
    {
        if (node is IFunction && node.UserData is JintFunctionDefinition.State state)
            state.TailCallMarkersInitialized = 1;
        foreach (Node child in node.ChildNodes)
            KeepTailCallFrames(child);
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = nameof(MemberwiseClone))]
    private static extern object ShallowCopy(object original);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_cycleRoot")]
    private static extern ref CyclicModule CycleRootOf(CyclicModule module);
}
