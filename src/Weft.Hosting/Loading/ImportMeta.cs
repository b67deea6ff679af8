using Jint;
using Jint.Native;
using Jint.Native.Object;
using Jint.Runtime;
using Jint.Runtime.Modules;
using Weft.Hosting.Compiling;
using Weft.Hosting.Running;
using Weft.Resolution;

namespace Weft.Hosting.Loading;

/// <summary>Fills in <c>import.meta</c> as Node does.</summary>
internal sealed class ImportMeta(ScriptRealm realm) : Host
{
    public override void FinalizeImportMeta(ObjectInstance importMeta, Module moduleRecord)
    {
        if (realm.Modules.Loaded(moduleRecord.Location)?.Id is not { } id)
        {
            realm.Library.FillImportMeta(importMeta, moduleRecord.Location);
            return;
        }
        if (id.IsFile)
        {
            importMeta.CreateDataProperty("dirname", Path.GetDirectoryName(id.Path));
            importMeta.CreateDataProperty("filename", id.Path);
        }
        importMeta.CreateDataProperty("main", id == realm.Requests.Main);
        importMeta.CreateDataProperty(
            "resolve",
            realm.Function("resolve", arguments => Resolve(TypeConverter.ToString(arguments.At(0)), id))
        );
        importMeta.CreateDataProperty("url", UrlOf(id));
    }

    private static string UrlOf(ModuleId id) => id.IsFile ? FileUrls.Of(id.Path) + id.Suffix : id.Path;

    private JsValue Resolve(string specifier, ModuleId importer)
    {
        if (NodeBuiltins.Contains(specifier))
            return NodeBuiltins.WithPrefix(specifier);
        try
        {
            return UrlOf(realm.Modules.Resolve(specifier, importer, ImportKind.Dynamic, type: "bytes"));
        }
        catch (JavaScriptException) when (Specifiers.IsPath(specifier) || Specifiers.IsUrl(specifier))
        {
            // A path need not exist to have a URL.
            return realm.Engine.Construct(realm.Library.Export("url", "URL"), specifier, UrlOf(importer)).Get("href");
        }
    }
}
