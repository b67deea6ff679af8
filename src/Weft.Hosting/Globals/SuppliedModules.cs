using System.Text.Json.Nodes;
using Jint.Native;
using Jint.Runtime;
using Weft.Hosting.Running;

namespace Weft.Hosting.Globals;

/// <summary>Makes the script's side of a <see cref="HostModule"/>.</summary>
internal static class SuppliedModules
{
    public static JsObject Create(ScriptRealm realm, HostModule module)
    {
        JsObject exports = realm.NewObject();
        foreach ((string name, object export) in module.Exports)
        {
            exports.CreateDataProperty(
                name,
                export switch
                {
                    Func<IReadOnlyList<JsonNode?>, JsonNode?> function => realm.Function(name, arguments =>
                        Call(realm, function, ToText(realm, arguments))
                    ),
                    Func<IReadOnlyList<JsonNode?>, CancellationToken, Task<JsonNode?>> function => realm.Function(name, arguments =>
                        realm.PromiseOf(
                            CallAsync(function, ToText(realm, arguments), realm.Supervisor.Stopping),
                            json => JsonValues.ToValue(realm.Engine, json),
                            realm.Errors.Of
                        )
                    ),
                    _ => JsonValues.ToValue(realm.Engine, (string)export),
                }
            );
        }
        return exports;
    }

    private static string?[] ToText(ScriptRealm realm, JsValue[] arguments)
    {
        realm.Supervisor.ThrowIfStopped();
        return Array.ConvertAll(arguments, argument => JsonValues.ToText(realm.Engine, argument));
    }

    private static JsValue Call(ScriptRealm realm, Func<IReadOnlyList<JsonNode?>, JsonNode?> function, string?[] arguments)
    {
        string result;
        try
        {
            result = JsonValues.ToText(function(Array.ConvertAll(arguments, JsonValues.ToNode)));
        }
        catch (Exception error)
        {
            throw new JavaScriptException(realm.Errors.Of(error));
        }
        return JsonValues.ToValue(realm.Engine, result);
    }

    private static async Task<string> CallAsync(
        Func<IReadOnlyList<JsonNode?>, CancellationToken, Task<JsonNode?>> function,
        string?[] arguments,
        CancellationToken stopping
    ) => JsonValues.ToText(await function(Array.ConvertAll(arguments, JsonValues.ToNode), stopping).ConfigureAwait(false));
}
