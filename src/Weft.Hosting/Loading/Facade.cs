using System.Text.Json;
using Jint.Native;
using Jint.Native.Object;
using Jint.Runtime;
using Weft.Diagnostics;
using Weft.Hosting.Compiling;
using Weft.Hosting.Globals;
using Weft.Hosting.Running;

namespace Weft.Hosting.Loading;

/// <summary>
/// The ES module through which importers see CommonJS, data, or a module of the host's. It runs the real one when its own turn comes.
/// </summary>
internal sealed class Facade
{
    private const string Default = "default",
        WholeExports = "module.exports";

    private readonly ScriptRealm _realm;
    private readonly CompiledModule _module;
    private readonly bool _honoursEsModule;
    private readonly string[] _names;

    public Facade(ScriptRealm realm, CompiledModule module, ModuleLink link)
    {
        (_realm, _module, _honoursEsModule) = (realm, module, link.HonoursEsModule && module.Id.IsCodeOrJson);
        IEnumerable<string> names = module.Id.IsExternal ? NamesOfHostModule(link) : [.. module.DetectedNames, .. link.ExtraNames ?? []];
        if (module.CommonJs is not null && !_honoursEsModule)
            names = names.Append(WholeExports);
        _names = [.. names.Append(Default).Distinct().Order(StringComparer.Ordinal)];
        IEnumerable<string> extra = module.Id.IsExternal ? [] : link.ExtraNames ?? [];
        Location = string.Join('\n', [$"weft:facade:{module.Id.Kind}:{_honoursEsModule}", module.Id.Location, .. extra]);
    }

    /// <summary>Importers that see the same names in the same way share a facade, and so a namespace.</summary>
    public string Location { get; }

    public string Code =>
        $"import load from \"{ModuleCompiler.HooksSpecifier}\"; var values = load();\n"
        + string.Concat(_names.Select((name, i) => $"var v{i} = values[{i}]; export {{ v{i} as \"{JsonEncodedText.Encode(name)}\" }};\n"));

    /// <summary>Runs the module, and gives the value of each export. Node too reads them only this once.</summary>
    public JsValue Values()
    {
        JsValue exports = _realm.Modules.CommonJs.Load(_module, parent: null);
        bool hasOwnDefault =
            exports is ObjectInstance owner
            && (
                _module.Id.IsSupplied ? owner.HasOwnProperty(Default) : _honoursEsModule && TypeConverter.ToBoolean(owner.Get("__esModule"))
            );
        return _realm.NewArray(
            _names.Select(name =>
                name switch
                {
                    Default when !hasOwnDefault => exports,
                    WholeExports => exports,
                    ImportRewriter.InteropExport => _realm.Engine.Call(_realm.Library.Export("commonjs", "__toESM"), exports),
                    _ => Read(exports, name),
                }
            )
        );
    }

    private static JsValue Read(JsValue exports, string name)
    {
        try
        {
            return exports is ObjectInstance owner ? owner.Get(name) : JsValue.Undefined;
        }
        catch (JavaScriptException)
        {
            // As in Node, a getter that throws exports nothing.
            return JsValue.Undefined;
        }
    }

    private List<string> NamesOfHostModule(ModuleLink link)
    {
        var exports = (ObjectInstance)_realm.Modules.CommonJs.Load(_module, parent: null);
        List<string> names = exports.GetOwnPropertyKeys(Types.String).ConvertAll(key => key.ToString());
        if (link.ExtraNames?.FirstOrDefault(name => !names.Contains(name)) is not { } missing)
            return names;
        LoadFailure failure = _module.Id.IsSupplied
            ? new("SyntaxError", null, Catalogue.MissingExport.Anywhere($"The module \"{_module.Id.Path}\" has no export \"{missing}\""))
            : MissingBuiltins.MissingExport(_module.Id.Path, missing, _realm.Options, "SyntaxError");
        throw new JavaScriptException(_realm.Errors.Of(link.Location is { } place ? failure.At(place) : failure));
    }
}
