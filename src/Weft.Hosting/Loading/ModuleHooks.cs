using Jint;
using Jint.Native;
using Jint.Runtime;
using Weft.Hosting.Compiling;
using Weft.Hosting.Running;

namespace Weft.Hosting.Loading;

/// <summary>The object that the calls of <see cref="HookInserter"/> go to, one for each module.</summary>
internal static class ModuleHooks
{
    public static JsObject Create(ScriptRealm realm, CompiledModule module)
    {
        (ModuleId id, Timeline? timeline) = (module.Id, realm.Supervisor.Timeline);
        JsValue import = realm.Function("import", arguments => realm.Modules.Import(module, arguments.At(0), arguments.At(1)));
        if (module.Esm is null)
            return realm.NewObject(("import", import));
        return realm.NewObject(("import", import), ("begin", realm.Procedure("", arguments =>
                {
                    // For await using, which has no hook of its own.
                    if (module.Awaits)
                        realm.Modules.Awaits.NoteAwait(id, TypeConverter.ToInt32(arguments.At(0)));
                    timeline?.Begin(id);
                })), ("wait", realm.Function("", arguments =>
                {
                    realm.Modules.Awaits.NoteAwait(id, TypeConverter.ToInt32(arguments.At(1)));
                    timeline?.Yield(id);
                    return arguments.At(0);
                })), ("end", realm.Procedure("", _ => timeline?.End(id))), ("require", realm.Modules.CommonJs.CreateRequire(id, null)), ("__filename", id.Path), ("__dirname", Path.GetDirectoryName(id.Path) ?? ""));
    }
}
