using System.Collections.Concurrent;
using Jint;
using Jint.Native;
using Jint.Native.Object;
using Jint.Native.Promise;
using Jint.Runtime;
using Jint.Runtime.Descriptors;
using Jint.Runtime.Modules;
using Weft.Hosting.Compiling;
using Weft.Hosting.Running;

namespace Weft.Hosting.Globals;

/// <summary>The globals and built-in modules, which the files of Runtime/ define. Each file is run when a script first needs it.</summary>
internal sealed class RuntimeModules(ScriptRealm realm)
{
    private const string Prefix = "weft:runtime/";

    private static readonly (string File, string[] Names)[] Globals =
    [
        ("console", ["console"]),
        ("timers", ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "setImmediate", "clearImmediate", "queueMicrotask"]),
        ("process", ["process", "performance", "navigator"]),
        ("events", ["Event", "CustomEvent", "EventTarget", "AbortController", "AbortSignal", "DOMException"]),
        ("encoding", ["TextEncoder", "TextDecoder", "atob", "btoa"]),
        ("url", ["URL"]),
        ("search-params", ["URLSearchParams"]),
        ("clone", ["structuredClone"]),
        ("headers", ["Headers"]),
        ("fetch", ["fetch", "Request", "Response"]),
        ("crypto", ["crypto"]),
        ("channel", ["MessageChannel", "MessagePort", "MessageEvent"]),
    ];

    private static readonly ConcurrentDictionary<string, Prepared<Acornima.Ast.Module>> Parsed = new();

    private readonly Dictionary<string, Module> _records = [];
    private bool _isLinking;

    public static bool HasBuiltin(string name) => BuiltinOf(name) is not null;

    public void InstallGlobals()
    {
        foreach ((string file, string[] names) in Globals)
        {
            foreach (string name in names)
                realm.Engine.Advanced.AddLazyGlobal(name, _ => Export(file, name), PropertyFlag.NonEnumerable);
        }
        realm.Engine.Global.CreateDataProperty("global", realm.Engine.Global);
        // Node has none, and it would run the microtasks out of turn.
        realm.Engine.Global.Delete("ShadowRealm");
    }

    /// <summary>Adds the globals that a package may supply. The first module says where packages are looked for.</summary>
    public void InstallGlobalsOfPackages(ModuleId first)
    {
        void Add(string name, Func<ModuleId> find) =>
            realm.Engine.Advanced.AddLazyGlobal(
                name,
                _ => realm.Modules.CommonJs.Load(realm.Modules.Compile(find()), null).Get(name),
                PropertyFlag.NonEnumerable
            );

        ModuleId? FindPackage(string builtin)
        {
            try
            {
                return first.IsFile ? realm.Catalog.Resolver.FindStandIn(builtin, first.Path) : null;
            }
            catch (LoadFailure)
            {
                // A broken package is reported to whoever imports it.
                return null;
            }
        }

        Add("Buffer", () => FindPackage("node:buffer") ?? new ModuleId(Content.ContentKind.External, "node:buffer"));
        if (FindPackage(MissingBuiltins.WebStreamsModule) is not { } streams)
            return;
        foreach (string name in MissingBuiltins.WebStreams)
            Add(name, () => streams);
    }

    public JsValue Builtin(string name) => BuiltinOf(name) is var (file, export) ? Export(file, export) : JsValue.Undefined;

    public JsValue Export(string file, string name)
    {
        Module record = RecordOf(file);
        if (JintInternals.StatusOf(record) < ModuleStatus.Linked)
            Link(record);
        if (JintInternals.StatusOf(record) != ModuleStatus.Evaluating)
            Evaluate(record);
        return Module.GetModuleNamespace(record).Get(name);
    }

    /// <summary>The file that one of these imports. No script can ask for one, since none runs while they are linked.</summary>
    public Module? Import(string specifier) => _isLinking ? RecordOf(Path.GetFileNameWithoutExtension(specifier)) : null;

    public void FillImportMeta(ObjectInstance meta, string location)
    {
        if (location == Prefix + "native")
            meta.CreateDataProperty("native", new Natives(realm).Create());
    }

    private static (string File, string Export)? BuiltinOf(string name) =>
        name switch
        {
            "node:async_hooks" => ("async-hooks", "asyncHooks"),
            "node:buffer" => ("buffer", "buffer"),
            "node:crypto" => ("hashes", "hashes"),
            "node:stream" => ("no-streams", "stream"),
            "node:console" => ("console", "console"),
            "node:process" => ("process", "process"),
            "node:module" => ("builtins", "module"),
            "node:path" => (OperatingSystem.IsWindows() ? "path-win32" : "path", "path"),
            "node:path/posix" => ("path", "path"),
            "node:path/win32" => ("path-win32", "path"),
            "node:perf_hooks" => ("builtins", "perfHooks"),
            "node:timers" => ("builtins", "timers"),
            "node:timers/promises" => ("builtins", "timerPromises"),
            "node:url" => ("builtins", "url"),
            "node:util" => ("builtins", "util"),
            _ => null,
        };

    private static Prepared<Acornima.Ast.Module> Parse(string file)
    {
        // The interop with CommonJS is the very code that bundles use.
        using Stream stream = typeof(RuntimeModules).Assembly.GetManifestResourceStream($"{file}.js")
            ?? typeof(Bundler).Assembly.GetManifestResourceStream($"{file}.js")!;
        using var reader = new StreamReader(stream);
        return ModuleCompiler.PrepareModule(reader.ReadToEnd(), Prefix + file);
    }

    private void Link(Module record)
    {
        _isLinking = true;
        try
        {
            record.Link();
        }
        finally
        {
            _isLinking = false;
        }
    }

    private void Evaluate(Module record)
    {
        (bool wasAllowed, realm.Budget.MayUseWholeStack) = (realm.Budget.MayUseWholeStack, true);
        JsValue evaluation = record.Evaluate();
        realm.Budget.MayUseWholeStack = wasAllowed;
        realm.MarkHandled(evaluation);
        if (JintInternals.StateOf(evaluation) == PromiseState.Rejected)
            throw new JavaScriptException(JintInternals.ResultOf(evaluation));
    }

    private Module RecordOf(string file) =>
        _records.TryGetValue(file, out Module? record)
            ? record
            : _records[file] = ModuleFactory.BuildSourceTextModule(realm.Engine, Parsed.GetOrAdd(file, Parse));
}
