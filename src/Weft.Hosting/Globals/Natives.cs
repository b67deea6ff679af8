using System.Globalization;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Jint;
using Jint.Native;
using Jint.Runtime;
using Weft.Content;
using Weft.Hosting.Compiling;
using Weft.Hosting.Loading;
using Weft.Hosting.Running;
using Weft.Hosting.Scheduling;
using Weft.Resolution;

namespace Weft.Hosting.Globals;

/// <summary>
/// What the files of Runtime/ cannot do by themselves; native.js gives the types. Grants are enforced here, where no script can tamper.
/// </summary>
internal sealed class Natives(ScriptRealm realm)
{
    private const int MostRandomBytes = 1 << 16;

    private readonly JsObject _natives = realm.NewObject();

    public JsObject Create()
    {
        AddScheduling();
        AddProcess();
        AddInspection();
        AddText();
        AddBytes();
        var fetcher = new Lazy<Fetcher>(() => new Fetcher(realm));
        Add("fetch", arguments => fetcher.Value.Start(arguments.At(0).AsObject()));
        Add("randomBytes", arguments =>
            realm.Engine.Intrinsics.Uint8Array.Construct(
                RandomNumberGenerator.GetBytes(Math.Clamp(TypeConverter.ToInt32(arguments.At(0)), 0, MostRandomBytes))
            )
        );
        Add("createRequire", arguments =>
            realm.Modules.CommonJs.CreateRequire(new ModuleId(ContentKind.Code, FullPath(Text(arguments))), null)
        );
        Add("isBuiltin", arguments => NodeBuiltins.Contains(Text(arguments)));
        Add("missingBuiltin", arguments =>
            realm.Errors.Of(MissingBuiltins.MissingExport(Text(arguments), Text(arguments, 1), realm.Options))
        );
        return _natives;
    }

    private static string Text(JsValue[] arguments, int index = 0) => TypeConverter.ToString(arguments.At(index));

    private static string KindOf(JsValue value) =>
        value switch
        {
            JsError => "Error",
            JsDate => "Date",
            JsRegExp => "RegExp",
            JsMap => "Map",
            JsSet => "Set",
            JsTypedArray => "TypedArray",
            JsArrayBuffer => "ArrayBuffer",
            JsArguments => "Arguments",
            JsObject or JsArray => "Object",
            _ => value.GetType().Name switch
            {
                "JsPromise" or "JsDataView" or "JsWeakMap" or "JsWeakSet" or "JsWeakRef" or "JsProxy" => value.GetType().Name[
                    "Js".Length..
                ],
                "BooleanInstance" or "NumberInstance" or "StringInstance" or "SymbolInstance" or "BigIntInstance" => value.GetType().Name[
                    ..^"Instance".Length
                ],
                "MapIterator" or "SetIterator" => "Iterator",
                "ModuleNamespace" => "Module",
                _ => "Object",
            },
        };

    private static JsValue ToAscii(string domain)
    {
        try
        {
            return new IdnMapping { AllowUnassigned = true }.GetAscii(domain);
        }
        catch (ArgumentException)
        {
            return JsValue.Undefined;
        }
    }

    private void AddScheduling()
    {
        TimerQueue timers = realm.Loop.Timers;
        double origin = Alarm.Now;
        _natives.CreateDataProperty("timeOrigin", (DateTime.UtcNow - DateTime.UnixEpoch).TotalMilliseconds);
        Add("now", _ => Alarm.Now - origin);
        Add("setTimer", arguments => realm.Loop.SetTimer(Math.Max(1u, TypeConverter.ToUint32(arguments.At(1))), Callback(arguments)));
        AddProcedure("clearTimer", arguments => timers.Remove((long)TypeConverter.ToNumber(arguments.At(0))));
        AddProcedure("refTimer", arguments =>
            timers.SetReferenced((long)TypeConverter.ToNumber(arguments.At(0)), TypeConverter.ToBoolean(arguments.At(1)))
        );
        AddProcedure("setImmediate", arguments => realm.Loop.SetImmediate(Callback(arguments)));
        AddProcedure("queueMicrotask", arguments => realm.QueueMicrotask(Callback(arguments)));
        AddProcedure("nextTick", arguments => realm.NextTick(Callback(arguments)));
        Add("getContext", _ => realm.AsyncContext.Current);
        AddProcedure("setContext", arguments => realm.AsyncContext.Set(realm.Engine, arguments.At(0)));

        Action Callback(JsValue[] arguments) => realm.AsyncContext.Carrying(arguments.At(0));
    }

    private void AddProcess()
    {
        ModuleHostOptions options = realm.Options;
        string program = (options.IgnoresRoots ? Environment.ProcessPath : null) ?? "weft";
        Add("describeProcess", _ => realm.NewObject(
                ("env", realm.NewObject([.. options.Environment.Select(variable => (variable.Key, (JsValue)variable.Value))])),
                ("argv", realm.NewArray([program, realm.Requests.FirstPath ?? "", .. options.Arguments.Select(text => (JsValue)text)])),
                (
                    "platform",
                    OperatingSystem.IsWindows() ? "win32"
                    : OperatingSystem.IsMacOS() ? "darwin"
                    : "linux"
                ),
                ("arch", RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()),
                ("version", typeof(Bundler).Assembly.GetName().Version!.ToString(3)),
                ("language", options.Language)
            ));
        Add("fullPath", arguments => FullPath(Text(arguments)));
        Add("fileUrl", arguments => FileUrls.Of(FullPath(Text(arguments))));
        Add("pathOfUrl", arguments => Specifiers.PathOfFileUrl(Text(arguments)) ?? JsValue.Undefined);
        AddProcedure("setEmitter", arguments => realm.ProcessEmitter = arguments.At(0));
        AddProcedure("setExitCode", arguments =>
            realm.Requests.ExitCode = arguments.At(0).IsUndefined() ? null : TypeConverter.ToInt32(arguments.At(0))
        );
        AddProcedure("exit", _ => realm.Requests.Exit());
        AddProcedure("write", arguments =>
        {
            realm.Supervisor.ThrowIfStopped();
            options.Write(isError: TypeConverter.ToBoolean(arguments.At(1)), Text(arguments));
        });
    }

    private void AddInspection()
    {
        Add("kindOf", arguments => KindOf(arguments.At(0)));
        Add("hasHiddenState", arguments => arguments.At(0) is not (JsObject or JsArray or Jint.Native.Object.IBuiltinShaped));
        Add("proxyTarget", arguments => JintInternals.TargetOfProxy(arguments.At(0)) ?? JsValue.Undefined);
        Add("copyIterator", arguments => JintInternals.CopyOfIterator(arguments.At(0)));
        Add("promiseState", arguments =>
            realm.NewArray([(int)JintInternals.StateOf(arguments.At(0)), JintInternals.ResultOf(arguments.At(0))])
        );
        Add("namedKeys", arguments =>
            realm.NewArray(
                arguments
                    .At(0)
                    .AsObject()
                    .GetOwnPropertyKeys()
                    .Where(key =>
                        key.IsSymbol()
                        || !(
                            uint.TryParse(key.ToString(), NumberStyles.None, CultureInfo.InvariantCulture, out uint index)
                            && index.ToString(CultureInfo.InvariantCulture) == key.ToString()
                        )
                    )
            )
        );
    }

    private void AddText()
    {
        Add("encodeUtf8", arguments => realm.Engine.Intrinsics.Uint8Array.Construct(System.Text.Encoding.UTF8.GetBytes(Text(arguments))));
        Add("createDecoder", arguments => TextDecoders.Create(realm, Text(arguments), isFatal: TypeConverter.ToBoolean(arguments.At(1))));
        Add("domainToAscii", arguments => ToAscii(Text(arguments)));
    }

    private void AddBytes()
    {
        Jint.Native.TypedArray.Uint8ArrayConstructor arrays = realm.Engine.Intrinsics.Uint8Array;
        byte[] Bytes(JsValue value) =>
            value.IsUint8Array()
                ? value.AsUint8Array()
                : throw realm.Errors.Throwable("TypeError", "Bytes are expected", "ERR_INVALID_ARG_TYPE");
        Add("toText", arguments => ByteStrings.ToText(Bytes(arguments.At(0)), Text(arguments, 1)));
        Add("toBytes", arguments => arrays.Construct(ByteStrings.ToBytes(Text(arguments), Text(arguments, 1))));
        Add("compareBytes", arguments => Math.Sign(Bytes(arguments.At(0)).AsSpan().SequenceCompareTo(Bytes(arguments.At(1)))));
        Add("digest", arguments =>
            ByteStrings.Digest(Text(arguments), Bytes(arguments.At(1)), arguments.At(2).IsUndefined() ? null : Bytes(arguments[2]))
                is { } digest
                ? arrays.Construct(digest)
                : JsValue.Undefined
        );
    }

    private string FullPath(string path) =>
        path.Contains('\0', StringComparison.Ordinal)
            ? throw realm.Errors.Throwable("TypeError", "A path cannot hold a null character", "ERR_INVALID_ARG_VALUE")
            : Path.GetFullPath(path, realm.Catalog.Settings.WorkingDirectory);

    private void Add(string name, Func<JsValue[], JsValue> body) => _natives.CreateDataProperty(name, realm.Function(name, body));

    private void AddProcedure(string name, Action<JsValue[]> body) => _natives.CreateDataProperty(name, realm.Procedure(name, body));
}
