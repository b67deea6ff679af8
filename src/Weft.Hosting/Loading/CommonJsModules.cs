using System.Text;
using Jint;
using Jint.Native;
using Jint.Native.Object;
using Jint.Native.Promise;
using Jint.Runtime;
using Jint.Runtime.Descriptors;
using Jint.Runtime.Modules;
using Weft.Content;
using Weft.Hosting.Compiling;
using Weft.Hosting.Globals;
using Weft.Hosting.Running;
using Weft.Resolution;

namespace Weft.Hosting.Loading;

/// <summary><c>require</c>, and the one value of each module that is not an ES module.</summary>
internal sealed class CommonJsModules(ScriptRealm realm)
{
    /// <summary><c>require.cache</c>, which scripts may change.</summary>
    private readonly JsObject _cache = realm.NewObject();
    private readonly Dictionary<ModuleId, JsValue> _values = [];
    private JsValue _main = JsValue.Undefined;

    public JsValue CreateRequire(ModuleId importer, ObjectInstance? parent)
    {
        ModuleId Resolve(JsValue[] arguments) =>
            arguments.At(0) is JsString specifier
                ? realm.Modules.Resolve(specifier.ToString(), importer, ImportKind.Require)
                : throw realm.Errors.Throwable("TypeError", "require() needs a string", "ERR_INVALID_ARG_TYPE");
        ObjectInstance require = realm.Function("require", arguments => Load(realm.Modules.Compile(Resolve(arguments)), parent));
        require.CreateDataProperty(
            "resolve",
            realm.Function("resolve", arguments =>
                NodeBuiltins.Contains(arguments.At(0).ToString()) ? arguments[0] : Resolve(arguments).Path
            )
        );
        require.CreateDataProperty("cache", _cache);
        require.CreateDataProperty("main", _main);
        return require;
    }

    public JsValue Load(CompiledModule module, ObjectInstance? parent)
    {
        ModuleId id = module.Id;
        if (module.Esm is not null)
            return _values.TryGetValue(id, out JsValue? required) ? required : _values[id] = RequireEsm(module);
        if (!id.IsCodeOrJson)
            return _values.TryGetValue(id, out JsValue? known) ? known : _values[id] = ValueOf(module);
        if (_cache.GetOwnProperty(id.Location).Value is ObjectInstance cached)
            return cached.Get("exports");

        JsObject record = realm.NewObject(
            ("id", id == realm.Requests.Main ? "." : id.Path),
            ("path", Path.GetDirectoryName(id.Path) ?? ""),
            ("exports", realm.NewObject()),
            ("filename", id.Path),
            ("loaded", false),
            ("children", realm.NewArray([])),
            ("paths", realm.NewArray([]))
        );
        record.DefineOwnProperty(
            "parent",
            new PropertyDescriptor(parent ?? (id == realm.Requests.Main ? JsValue.Null : JsValue.Undefined), PropertyFlag.NonEnumerable)
        );
        if (id == realm.Requests.Main)
            _main = record;
        _cache.CreateDataProperty(id.Location, record);
        try
        {
            if (module.CommonJs is { } code)
                Run(module, code, record);
            else
                record.Set("exports", JsonValues.ToValue(realm.Engine, Encoding.UTF8.GetString(module.Content!)));
        }
        catch (JavaScriptException)
        {
            // As in Node, a module that throws is forgotten, and runs again.
            _cache.Delete(id.Location);
            throw;
        }
        record.Set("loaded", true);
        return record.Get("exports");
    }

    private void Run(CompiledModule module, Prepared<Acornima.Ast.Script> code, JsObject record)
    {
        JsValue require = CreateRequire(module.Id, record),
            exports = record.Get("exports");
        record.DefineOwnProperty("require", new PropertyDescriptor(require, PropertyFlag.NonEnumerable));
        JsValue body = realm.Engine.Evaluate(code).Call(ModuleHooks.Create(realm, module));
        realm.Supervisor.Timeline?.Begin(module.Id);
        try
        {
            realm.Engine.Call(body, exports, [exports, require, record, module.Id.Path, record.Get("path")]);
        }
        finally
        {
            realm.Supervisor.Timeline?.End(module.Id);
        }
    }

    private JsValue ValueOf(CompiledModule module) =>
        module.Id switch
        {
            var id when id.Kind == ContentKind.Text => Encoding.UTF8.GetString(module.Content!),
            var id when id.Kind == ContentKind.Bytes => realm.Engine.Intrinsics.Uint8Array.Construct(module.Content!),
            var id when id.Kind == ContentKind.Url => FileUrls.Of(module.Id.Path),
            var id when id.Kind == ContentKind.DataUrl => ContentKinds.DataUrlOf(module.Id.Path, module.Content!),
            { IsSupplied: true } => SuppliedModules.Create(realm, realm.Options.Modules[module.Id.Path]),
            { IsExternal: true } => realm.Library.Builtin(module.Id.Path),
            _ => realm.NewObject(),
        };

    /// <summary>https://nodejs.org/api/modules.html#loading-ecmascript-modules-using-require</summary>
    private JsValue RequireEsm(CompiledModule module)
    {
        RefuseUnlessSynchronous(module);
        (Module record, JsValue evaluation) = realm.Modules.Start(new ModuleLink(module.Id));
        if (JintInternals.StateOf(evaluation) == PromiseState.Rejected)
            throw new JavaScriptException(JintInternals.ResultOf(evaluation));
        ObjectInstance exports = Module.GetModuleNamespace(record);
        if (exports.HasProperty("module.exports"))
            return exports.Get("module.exports");
        return exports.HasProperty("default") && !exports.HasProperty("__esModule") ? realm.Modules.MarkedAsEsModule(module.Id) : exports;
    }

    private void RefuseUnlessSynchronous(CompiledModule root)
    {
        List<CompiledModule> needed = [root];
        HashSet<ModuleId> seen = [root.Id];
        for (int i = 0; i < needed.Count; i++)
        {
            if (needed[i].Awaits)
            {
                throw realm.Errors.Throwable(
                    "Error",
                    $"require() cannot wait for the top-level await in {needed[i].Id.Path}. Use import() instead.",
                    "ERR_REQUIRE_ASYNC_MODULE"
                );
            }
            if (realm.Modules.StatusOf(needed[i].Id) == ModuleStatus.Evaluating)
            {
                throw realm.Errors.Throwable(
                    "Error",
                    $"require() of {root.Id.Path} leads back to {needed[i].Id.Path}, which is still running.",
                    "ERR_REQUIRE_CYCLE_MODULE"
                );
            }
            needed.AddRange(
                needed[i].Imports.Values.Where(link => seen.Add(link.Target)).Select(link => realm.Modules.Compile(link.Target)).ToList()
            );
        }
    }
}
