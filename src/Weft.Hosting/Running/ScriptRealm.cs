using System.Globalization;
using Jint;
using Jint.Native;
using Jint.Native.Object;
using Jint.Native.Promise;
using Jint.Runtime;
using Jint.Runtime.Descriptors;
using Jint.Runtime.Interop;
using Weft.Hosting.Compiling;
using Weft.Hosting.Globals;
using Weft.Hosting.Guarding;
using Weft.Hosting.Loading;
using Weft.Hosting.Locales;
using Weft.Hosting.Scheduling;
using EventLoop = Weft.Hosting.Scheduling.EventLoop;

namespace Weft.Hosting.Running;

/// <summary>The engine of one host, and how a task runs on it. It and its parts are only used from inside a task.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design",
    "CA1001",
    Justification = "The engine holds only managed memory, and may be running when its host stops."
)]
internal sealed class ScriptRealm
{
    private readonly JsValue _then,
        _resolved,
        _runTask;
    private readonly Queue<Action> _ticks = new();
    private readonly Dictionary<JsValue, (long Order, JsValue Reason)> _unhandled = new(ReferenceEqualityComparer.Instance);
    private long _rejections;
    private Action? _task;

    public ScriptRealm(Supervisor supervisor, ModuleCatalog catalog)
    {
        (Supervisor, Catalog) = (supervisor, catalog);
        (Errors, Library) = (new Errors(this), new RuntimeModules(this));
        (Budget, Modules, Requests) = (new Budget(supervisor, Errors), new ModuleRegistry(this), new Requests(this));
        Engine = new Engine(Configure);
        Engine.Advanced.PromiseRejectionTracker += (_, change) =>
        {
            if (change.Operation == PromiseRejectionOperation.Reject)
                _unhandled[change.Promise] = (_rejections++, change.Value ?? JsValue.Undefined);
            else
                _unhandled.Remove(change.Promise);
        };
        var guards = new BuiltinGuards(Engine, Budget);
        guards.Install();
        ProxyChains.Install(Engine, guards, Budget);
        new LocaleChecks(this, guards).Install();
        JsValue promises = Engine.Global.Get("Promise");
        (_then, _resolved) = (promises.Get("prototype").Get("then"), promises.Get("resolve").Call(promises, []));
        // So that a script that replaces Promise is not asked to make the host's own promises.
        ((ObjectInstance)_resolved).FastSetDataProperty("constructor", JsValue.Undefined);
        _runTask = Procedure("", _ => Guard(_task!));
        StackTraces.Install(this);
        Library.InstallGlobals();
    }

    public Engine Engine { get; }

    public Supervisor Supervisor { get; }

    public ModuleCatalog Catalog { get; }

    public Budget Budget { get; }

    public ModuleRegistry Modules { get; }

    public Requests Requests { get; }

    public Errors Errors { get; }

    public RuntimeModules Library { get; }

    public AsyncContext AsyncContext { get; } = new();

    public ModuleHostOptions Options => Supervisor.Options;

    public EventLoop Loop => Supervisor.Loop;

    /// <summary>The function that tells the listeners of <c>process</c> of an event, once the script has used <c>process</c>.</summary>
    public JsValue? ProcessEmitter { get; set; }

    /// <summary>
    /// Whether the task is treated as a microtask, as Node's evaluation of an ES module is: promise jobs then come before <c>nextTick</c>.
    /// </summary>
    public bool PromisesGoFirst { get; set; }

    public void RunTask(Action task)
    {
        Budget.BeginTask();
        Engine.Constraints.Reset();
        AsyncContext.Clear();
        RunAsJob(() =>
        {
            Guard(task);
            if (!PromisesGoFirst)
                RunTicks();
            PromisesGoFirst = false;
        });
        while (_ticks.Count > 0 || _unhandled.Count > 0)
            RunAsJob(_ticks.Count > 0 ? RunTicks : ReportRejections);
        Requests.Answer();
        Budget.EndTask();
    }

    public void NextTick(Action tick) => _ticks.Enqueue(tick);

    public void QueueMicrotask(Action job) => _then.Call(_resolved, [Procedure("", _ => Guard(job))]);

    public void Then(JsValue promise, Action<JsValue> fulfilled, Action<JsValue> rejected) =>
        _then.Call(
            promise,
            [
                Procedure("", arguments => Guard(() => fulfilled(arguments.At(0)))),
                Procedure("", arguments => Guard(() => rejected(arguments.At(0)))),
            ]
        );

    public void MarkHandled(JsValue promise) => _unhandled.Remove(promise);

    /// <summary>A promise of the script's that settles as the work does.</summary>
    public JsValue PromiseOf<T>(Task<T> work, Func<T, JsValue> convert, Func<Exception, JsValue> explain)
    {
        ManualPromise promise = Engine.Advanced.RegisterPromise();
        Loop.Await(work, () =>
        {
            try
            {
                if (work.IsCompletedSuccessfully)
                    promise.Resolve(convert(work.Result));
                else
                    promise.Reject(explain(work.Exception?.InnerException ?? new TaskCanceledException()));
            }
            catch (JavaScriptException error)
            {
                promise.Reject(error.Error);
            }
        });
        return promise.Promise;
    }

    /// <summary>Gives whether anyone was listening.</summary>
    public bool EmitOnProcess(params JsValue[] nameAndArguments) =>
        ProcessEmitter is { } emit && TypeConverter.ToBoolean(emit.Call(nameAndArguments));

    public ClrFunction Function(string name, Func<JsValue[], JsValue> body) =>
        new(Engine, name, (_, arguments) => body(arguments), 0, PropertyFlag.Configurable);

    public ClrFunction Procedure(string name, Action<JsValue[]> body) => Function(name, arguments =>
        {
            body(arguments);
            return JsValue.Undefined;
        });

    public JsObject NewObject(params ReadOnlySpan<(string Name, JsValue Value)> properties)
    {
        var result = new JsObject(Engine);
        foreach ((string name, JsValue value) in properties)
            result.CreateDataProperty(name, value);
        return result;
    }

    public JsArray NewArray(IEnumerable<JsValue> items) => new(Engine, [.. items]);

    /// <summary>Hands an error that nothing caught to the script's last resort, or else stops the host.</summary>
    public void Uncaught(JsValue error, string origin = "uncaughtException")
    {
        try
        {
            if (EmitOnProcess("uncaughtException", error, origin))
                return;
        }
        catch (JavaScriptException again)
        {
            error = again.Error;
        }
        ScriptException reason = Errors.ToException(error);
        if (Loop.Cause is Operation cause && Supervisor.TryStopAfterOthers(cause, reason))
            return;
        Requests.NoticeCrash();
        Supervisor.Stop(reason);
        Supervisor.ThrowIfStopped();
    }

    private void Configure(Jint.Options engine)
    {
        engine.Modules.ModuleLoader = Modules;
        engine.UseHostFactory(_ => new ImportMeta(this));
        engine.Constraint(Budget);
        engine.Constraints.StackOverflowGuard = true;
        engine.Constraints.RegexTimeout = Options.RegexTimeLimit ?? Options.TimeLimit ?? Timeout.InfiniteTimeSpan;
        engine.Constraints.MaxRecursionDepth = Options.RecursionLimit ?? -1;
        if (Options.MemoryLimit is { } bytes)
        {
            // These catch what one statement can take: a huge array, or a string that doubles.
            engine.LimitMemory(bytes);
            engine.Constraints.MaxArraySize = (uint)Math.Min(bytes / IntPtr.Size, uint.MaxValue);
        }
        engine.Interop.BuildCallStackHandler = StackTraces.RecordFrame;
        engine.Json.MaxParseDepth = 5 * JsonValues.MaxDepth;
        engine.RetainFunctionSourceText = true;
        engine.AgentCanSuspend = false;
        engine.Culture = CultureOf(Options.Language);
    }

    private static CultureInfo CultureOf(string language)
    {
        try
        {
            return CultureInfo.GetCultureInfo(language);
        }
        catch (CultureNotFoundException)
        {
            return CultureInfo.InvariantCulture;
        }
    }

    /// <summary>
    /// Outside a job of its own, the engine runs the microtasks whenever a script or a promise is finished with, which is too early.
    /// </summary>
    private void RunAsJob(Action task)
    {
        _task = task;
        _then.Call(_resolved, [_runTask]);
        JintInternals.RunJobs(Engine);
        _task = null;
    }

    private void Guard(Action action)
    {
        try
        {
            action();
        }
        catch (JavaScriptException error)
        {
            Uncaught(error.Error);
        }
    }

    private void RunTicks()
    {
        while (_ticks.TryDequeue(out Action? tick))
        {
            Guard(tick);
            Budget.Check();
        }
    }

    private void ReportRejections()
    {
        Modules.HandleEnginePromises();
        var rejected = _unhandled.OrderBy(entry => entry.Value.Order).ToList();
        _unhandled.Clear();
        foreach ((JsValue promise, (_, JsValue reason)) in rejected)
        {
            if (!EmitOnProcess("unhandledRejection", reason, promise))
                Uncaught(reason, "unhandledRejection");
        }
    }
}
