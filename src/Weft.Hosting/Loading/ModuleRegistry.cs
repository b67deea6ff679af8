using Jint;
using Jint.Native;
using Jint.Native.Object;
using Jint.Native.Promise;
using Jint.Runtime;
using Jint.Runtime.Modules;
using Weft.Content;
using Weft.Hosting.Compiling;
using Weft.Hosting.Running;
using Weft.Resolution;

namespace Weft.Hosting.Loading;

/// <summary>One host's module records. The engine links and evaluates them, and asks here for each one that a module imports.</summary>
internal sealed class ModuleRegistry(ScriptRealm realm) : IModuleLoader
{
    private const string MarkedPrefix = "weft:marked:";

    private readonly Dictionary<string, Module> _records = [];
    private readonly Dictionary<string, CompiledModule> _compiled = [];
    private readonly Dictionary<string, Func<JsValue>> _hooks = [];
    private readonly HashSet<string> _startedByEngine = [];

    /// <summary>
    /// The last <c>import()</c> that had to wait for the compiler. They finish in the order in which they were asked for.
    /// </summary>
    private Task _lastLoad = Task.CompletedTask;

    public CommonJsModules CommonJs => field ??= new CommonJsModules(realm);

    public AwaitTracker Awaits => field ??= new AwaitTracker(this);

    /// <summary>The code that this host has loaded.</summary>
    public IEnumerable<CompiledModule> All => _compiled.Values;

    public CompiledModule? Loaded(string? location) => location is null ? null : _compiled.GetValueOrDefault(location);

    public ModuleStatus StatusOf(ModuleId id) =>
        _records.TryGetValue(id.Location, out Module? record) && id.Kind == ContentKind.Code
            ? JintInternals.StatusOf(record)
            : ModuleStatus.New;

    public CompiledModule Compile(ModuleId id)
    {
        CompiledModule module = Attempt(() => realm.Catalog.Get(id));
        if (id.Kind == ContentKind.Code)
            _compiled[id.Location] = module;
        return module;
    }

    public ModuleId Resolve(string specifier, ModuleId? importer, ImportKind kind, string? type = null) =>
        Attempt(() => realm.Catalog.Resolver.Resolve(specifier, importer, kind, type));

    /// <summary>Links a module and starts it. Gives its record, and the promise of its evaluation.</summary>
    public (Module Record, JsValue Evaluation) Start(ModuleLink link)
    {
        Module record = _records[Register(link)];
        try
        {
            record.Link();
            JsValue evaluation = record.Evaluate();
            realm.MarkHandled(evaluation);
            return (record, evaluation);
        }
        catch (InvalidOperationException fault)
        {
            // So that it is not taken for the one harmless fault that JintInternals.RunJobs passes over.
            throw new ModuleHostException($"The engine failed in {link.Target.Path}: {fault.Message}", fault);
        }
    }

    /// <summary>
    /// A namespace with the live exports of a module that has run, and <c>__esModule</c> too, so that compiled importers find the default.
    /// </summary>
    public ObjectInstance MarkedAsEsModule(ModuleId id)
    {
        const string Code = "export * from 'marked'; export { default } from 'marked'; export const __esModule = true;";
        Module record = ModuleFactory.BuildSourceTextModule(realm.Engine, Engine.PrepareModule(Code, MarkedPrefix + id.Location));
        record.Link();
        record.Evaluate();
        return Module.GetModuleNamespace(record);
    }

    /// <summary>
    /// When a module that the engine started fails, the engine passes the error on, and leaves its own promise of the evaluation unhandled.
    /// </summary>
    public void HandleEnginePromises()
    {
        foreach (
            Module record in _startedByEngine
                .Select(key => _records[key])
                .Where(record => JintInternals.StatusOf(record) == ModuleStatus.Evaluated)
        )
        {
            realm.MarkHandled(record.Evaluate());
        }
    }

    public void Evaluate(ModuleLink link, Action<ObjectInstance> fulfilled, Action<JsValue> rejected)
    {
        try
        {
            realm.PromisesGoFirst = Compile(link.Target).CommonJs is null;
            (Module record, JsValue evaluation) = Start(link);
            realm.Then(evaluation, _ => fulfilled(Module.GetModuleNamespace(record)), rejected);
        }
        catch (JavaScriptException error)
        {
            rejected(error.Error);
        }
    }

    /// <summary><c>import()</c>, which lets the event loop go on while files are read and compiled.</summary>
    public JsValue Import(CompiledModule importer, JsValue specifier, JsValue options)
    {
        ManualPromise promise = realm.Engine.Advanced.RegisterPromise();
        try
        {
            var link = new ModuleLink(
                Resolve(TypeConverter.ToString(specifier), importer.Id, ImportKind.Dynamic, TypeOf(options)),
                importer.HonoursEsModule
            );
            Awaits.NoteImport(importer.Id, link.Target);
            void Run() => Evaluate(link, promise.Resolve, promise.Reject);
            if (StatusOf(link.Target) >= ModuleStatus.Evaluating)
                realm.QueueMicrotask(Run);
            else
                realm.Loop.Await(_lastLoad = Task.WhenAll(_lastLoad, realm.Catalog.Preload(link.Target)), Run, holdsTimers: true);
        }
        catch (JavaScriptException error)
        {
            promise.Reject(error.Error);
        }
        return promise.Promise;
    }

    public ResolvedSpecifier Resolve(string? referencingModuleLocation, ModuleRequest moduleRequest) =>
        new(moduleRequest, KeyOf(referencingModuleLocation, moduleRequest), null, SpecifierType.Bare);

    public Module LoadModule(Engine engine, ResolvedSpecifier resolved) => _records[resolved.Key];

    private string KeyOf(string? referrer, ModuleRequest request)
    {
        if (realm.Library.Import(request.Specifier) is { } runtime)
            return Add(runtime);
        if (referrer?.StartsWith(MarkedPrefix, StringComparison.Ordinal) == true)
            return referrer[MarkedPrefix.Length..];
        if (
            request.Specifier == ModuleCompiler.HooksSpecifier
            && referrer is not null
            && _hooks.TryGetValue(referrer, out Func<JsValue>? hooks)
        )
        {
            return Add(ModuleFactory.BuildJsonModule(realm.Engine, hooks(), $"{ModuleCompiler.HooksSpecifier}:{referrer}"));
        }
        string? type = request
            .Attributes?.Where(attribute => attribute.Key == "type")
            .Select(attribute => attribute.Value)
            .FirstOrDefault();
        CompiledModule? importer = Loaded(referrer);
        // What is not among the static imports comes from import.defer(), or from code that eval made.
        ModuleLink link = importer?.Imports.GetValueOrDefault((request.Specifier, type))
            ?? new ModuleLink(Resolve(request.Specifier, importer?.Id, ImportKind.Dynamic, type)) { IsStartedByEngine = true };
        string key = Register(link);
        if (link.IsStartedByEngine)
            _startedByEngine.Add(key);
        return key;
    }

    private string Add(Module record)
    {
        _records.TryAdd(record.Location, record);
        return record.Location;
    }

    private string Register(ModuleLink link)
    {
        CompiledModule module = Compile(link.Target);
        if (module.Esm is { } code)
        {
            if (_records.ContainsKey(module.Id.Location))
                return module.Id.Location;
            _hooks[module.Id.Location] = () => ModuleHooks.Create(realm, module);
            return Add(JintInternals.AsOwnCycleRoot(ModuleFactory.BuildSourceTextModule(realm.Engine, code)));
        }
        var facade = new Facade(realm, module, link);
        if (_records.ContainsKey(facade.Location))
            return facade.Location;
        _hooks[facade.Location] = () => realm.Function("", _ => facade.Values());
        return Add(ModuleFactory.BuildSourceTextModule(realm.Engine, Engine.PrepareModule(facade.Code, facade.Location)));
    }

    private string? TypeOf(JsValue options)
    {
        if (options.IsUndefined())
            return null;
        JsValue attributes = options is ObjectInstance given ? given.Get("with") : JsValue.Null;
        if (attributes.IsUndefined())
            return null;
        if (attributes is not ObjectInstance named)
            throw realm.Errors.Throwable("TypeError", "The options of import(), and their \"with\", must be objects");
        string? type = null;
        foreach (
            JsValue key in named.GetOwnPropertyKeys(Types.String).Where(key => key is JsString && named.GetOwnProperty(key).Enumerable)
        )
        {
            if (named.Get(key) is not JsString value)
                throw realm.Errors.Throwable("TypeError", "An import attribute must be a string");
            type =
                key.ToString() == "type"
                    ? value.ToString()
                    : throw realm.Errors.Throwable(
                        "TypeError",
                        $"The import attribute \"{key}\" means nothing",
                        "ERR_IMPORT_ATTRIBUTE_UNSUPPORTED"
                    );
        }
        return type;
    }

    private T Attempt<T>(Func<T> load)
    {
        try
        {
            return load();
        }
        catch (LoadFailure failure)
        {
            throw new JavaScriptException(realm.Errors.Of(failure));
        }
    }
}
