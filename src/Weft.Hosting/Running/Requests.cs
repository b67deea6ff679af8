using Jint;
using Jint.Native;
using Jint.Native.Object;
using Jint.Native.Promise;
using Jint.Runtime;
using Weft.Hosting.Compiling;
using Weft.Hosting.Loading;

namespace Weft.Hosting.Running;

/// <summary>Carries out the application's imports, calls and runs inside the realm.</summary>
internal sealed class Requests(ScriptRealm realm)
{
    private const int UnsettledExitCode = 13;

    private readonly List<Action> _answers = [];
    private Operation<int>? _program;
    private bool _programIsEvaluated,
        _isExiting;

    /// <summary>The script's <c>process.exitCode</c>.</summary>
    public int? ExitCode { get; set; }

    /// <summary>The path of the first module that the application asked for.</summary>
    public string? FirstPath { get; private set; }

    /// <summary>The module that runs as a program.</summary>
    public ModuleId? Main { get; private set; }

    public void Import(string specifier, Operation<ModuleExports> operation) =>
        Load(
            specifier,
            operation,
            exports =>
            {
                List<string> names = exports.GetOwnPropertyKeys(Types.String).ConvertAll(name => name.ToString());
                _answers.Add(() => operation.Complete(new ModuleExports(realm.Supervisor, exports, specifier, names)));
            },
            error => Fail(operation, error)
        );

    public void RunProgram(string specifier, Operation<int> operation)
    {
        _program = operation;
        Load(
            specifier,
            operation,
            _ => _programIsEvaluated = true,
            error =>
            {
                _programIsEvaluated = true;
                realm.Uncaught(error);
            }
        );
    }

    public void Use(ObjectInstance exports, string name, string[]? arguments, Operation<string?> operation)
    {
        realm.Budget.Begin(operation);
        realm.Loop.Cause = operation;
        Attempt(operation, () =>
        {
            if (!exports.HasProperty(name))
                throw realm.Errors.Throwable("TypeError", $"Cannot find {operation.Subject}");
            JsValue value = exports.Get(name);
            if (arguments is not null && !value.IsCallable())
                throw realm.Errors.Throwable("TypeError", $"Cannot call {operation.Subject}, which is not a function");
            if (arguments is not null)
            {
                value = realm.Engine.Call(
                    realm.Library.Export("native", "invoke"),
                    [value, .. arguments.Select(json => JsonValues.ToValue(realm.Engine, json))]
                );
            }
            // Through a promise of its own, so that any thenable is awaited.
            ManualPromise result = realm.Engine.Advanced.RegisterPromise();
            realm.Then(result.Promise, settled => Attempt(operation, () =>
                    {
                        string? json = JsonValues.ToText(realm.Engine, settled);
                        _answers.Add(() => operation.Complete(json));
                    }), error => Fail(operation, error));
            result.Resolve(value);
        });
    }

    /// <summary>
    /// Ends the operations that the task has settled. That waits for the task's end, so that a limit or an uncaught error in it still
    /// reaches them.
    /// </summary>
    public void Answer()
    {
        if (_answers.Count == 0)
            return;
        realm.Budget.Check();
        _answers.ForEach(answer => answer());
        _answers.Clear();
    }

    public void NoticeIdle()
    {
        if (_program is { } program)
        {
            realm.EmitOnProcess("beforeExit", ExitCode ?? 0);
            // Not yet, since the listeners' microtasks may start more work.
            _answers.Add(() =>
            {
                if (!realm.Loop.IsAlive)
                    realm.Loop.SetImmediate(() => End(program));
            });
            return;
        }
        foreach (Operation operation in realm.Supervisor.Pending())
        {
            if (operation.AllocatedBefore is not null && (operation.Kind != OperationKind.Call || realm.Options.FailsUnsettledCalls))
            {
                operation.Fail(realm.Modules.Awaits.Report(operation));
            }
        }
    }

    public void NoticeCrash()
    {
        if (_program is null)
            return;
        try
        {
            EmitExit(ExitCode = 1);
        }
        catch (JavaScriptException)
        {
            // The first error is the one to report.
        }
    }

    public void Exit()
    {
        EmitExit(ExitCode);
        realm.Supervisor.Stop(new ScriptExitException(ExitCode ?? 0));
        realm.Supervisor.ThrowIfStopped();
    }

    private void End(Operation<int> program)
    {
        if (_programIsEvaluated)
            Exit();
        UnsettledAwaitException report = realm.Modules.Awaits.Report(program);
        EmitExit(report.ExitCode = ExitCode is null or 0 ? UnsettledExitCode : ExitCode.Value);
        realm.Supervisor.Stop(report);
    }

    private void EmitExit(int? code)
    {
        if (_isExiting)
            return;
        _isExiting = true;
        realm.EmitOnProcess("exit", code ?? 0);
    }

    private void Load(string specifier, Operation operation, Action<ObjectInstance> fulfilled, Action<JsValue> rejected)
    {
        ModuleId id;
        try
        {
            id = realm.Catalog.ResolveEntry(specifier);
        }
        catch (LoadFailure failure)
        {
            rejected(realm.Errors.Of(failure));
            return;
        }
        if (FirstPath is null)
            realm.Library.InstallGlobalsOfPackages(id);
        FirstPath ??= id.Path;
        if (operation.Kind == OperationKind.Program)
            Main = id;
        realm.Loop.Await(
            realm.Catalog.Preload(id),
            () =>
            {
                realm.Budget.Begin(operation);
                realm.Modules.Evaluate(new ModuleLink(id), fulfilled, rejected);
            },
            holdsTimers: true
        );
    }

    private void Attempt(Operation operation, Action action)
    {
        try
        {
            action();
        }
        catch (JavaScriptException error)
        {
            Fail(operation, error.Error);
        }
    }

    private void Fail(Operation operation, JsValue error)
    {
        ScriptException exception = realm.Errors.ToException(error);
        _answers.Add(() => operation.Fail(exception));
    }
}
