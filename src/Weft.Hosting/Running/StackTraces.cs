using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using Jint;
using Jint.Native;
using Jint.Native.Object;
using Jint.Runtime;
using Jint.Runtime.Descriptors;
using Jint.Runtime.Interop;

namespace Weft.Hosting.Running;

/// <summary>
/// Gives <c>error.stack</c> the form that it has in Node, with the places of the original sources and none of the host's frames.
/// </summary>
internal sealed class StackTraces(ScriptRealm realm, JsValue engineGetter)
{
    private const int UsualLimit = 10;
    private const char Separator = '\0';

    private static readonly string[] AbsentFacts = ["getThis", "getTypeName", "getFunction", "getMethodName", "getEvalOrigin"];
    private static readonly string[] FalseFacts = ["isToplevel", "isEval", "isNative", "isConstructor", "isAsync"];

    private readonly ConditionalWeakTable<JsValue, JsValue> _stacks = [];
    private bool _isPreparing;

    public static void Install(ScriptRealm realm)
    {
        ObjectInstance errors = realm.Engine.Intrinsics.Error,
            prototype = errors.Get("prototype").AsObject();
        var traces = new StackTraces(realm, prototype.GetOwnProperty("stack").Get!);
        var getter = new ClrFunction(realm.Engine, "stack", (error, _) => traces.Get(error));
        var setter = new ClrFunction(realm.Engine, "stack", (error, arguments) => Define(error, "stack", arguments.At(0)));
        prototype.DefineOwnProperty("stack", new GetSetPropertyDescriptor(getter, setter, enumerable: false, configurable: true));
        errors.CreateDataProperty("stackTraceLimit", UsualLimit);
        Define(
            errors,
            "captureStackTrace",
            realm.Function("captureStackTrace", arguments => traces.Capture(arguments.At(0), arguments.At(1)))
        );
    }

    /// <summary>The engine writes every frame, so this only notes it. The few that are shown are looked up later.</summary>
    public static string RecordFrame(string function, Acornima.SourceLocation at, string[]? parameters) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{function.Replace(Separator, ' ')}{Separator}{at.SourceFile}{Separator}{at.Start.Line} {at.Start.Column} {at.End.Line} {at.End.Column}{Separator}"
        );

    private static JsValue Define(JsValue owner, string name, JsValue value)
    {
        (owner as ObjectInstance)?.DefineOwnProperty(
            name,
            new PropertyDescriptor(value, writable: true, enumerable: false, configurable: true)
        );
        return JsValue.Undefined;
    }

    private JsValue Get(JsValue error)
    {
        if (_stacks.TryGetValue(error, out JsValue? known))
            return known;
        if (error is not JsError thrown)
            return JsValue.Undefined;
        // A getter of the message may itself ask for the stack.
        _stacks.Add(error, JsString.Empty);
        JsValue stack = Render(thrown, engineGetter.Call(error, []).ToString(), skipsThrough: null);
        _stacks.AddOrUpdate(error, stack);
        return stack;
    }

    private JsValue Capture(JsValue target, JsValue above)
    {
        if (target is not ObjectInstance owner)
            throw realm.Errors.Throwable("TypeError", "Error.captureStackTrace needs an object");
        string frames = engineGetter.Call(realm.Engine.Intrinsics.Error.Construct(), []).ToString();
        return Define(owner, "stack", Render(owner, frames, above.IsCallable() ? above.Get("name").ToString() : "captureStackTrace"));
    }

    private JsValue Render(ObjectInstance error, string recorded, string? skipsThrough)
    {
        string name = error.Get("name") is JsString given ? given.ToString() : "Error",
            message = (error.Get("message") as JsString)?.ToString() ?? "";
        var text = new StringBuilder(name.Length == 0 || message.Length == 0 ? name + message : $"{name}: {message}");
        string[][] frames = [.. recorded.Split(Separator).Chunk(3).Where(frame => frame.Length == 3)];
        // An error's own constructors are not where it happened.
        skipsThrough ??= error.Get("constructor") is ObjectInstance constructor ? (constructor.Get("name") as JsString)?.ToString() : null;
        int skipped = string.IsNullOrEmpty(skipsThrough) ? 0 : Array.FindIndex(frames, frame => frame[0] == skipsThrough) + 1;
        // What require() itself throws would have the place of its call twice.
        if (skipped == 0 && frames is [["require", ..], ..])
            skipped = 1;
        double limit = realm.Engine.Intrinsics.Error.Get("stackTraceLimit") is JsNumber number ? number.AsNumber() : 0;
        List<(string Function, string Place)> shown = [];
        foreach (string[] frame in frames.Skip(skipped))
        {
            if (!(shown.Count + 1 <= limit))
                break;
            if (PlaceOf(frame[1], frame[2]) is { } place)
                shown.Add((frame[0].Trim(), place));
        }
        if (!_isPreparing && realm.Engine.Intrinsics.Error.Get("prepareStackTrace") is var prepare && prepare.IsCallable())
        {
            _isPreparing = true;
            try
            {
                return prepare.Call(error, realm.NewArray(shown.Select(frame => CallSite(frame.Function, frame.Place))));
            }
            finally
            {
                _isPreparing = false;
            }
        }
        foreach ((string function, string place) in shown)
            text.Append("\n    at ").Append(Describe(function, place));
        return text.ToString();
    }

    private static string Describe(string function, string place) => function.Length == 0 ? place : $"{function} ({place})";

    /// <summary>A frame as V8 hands it to <c>Error.prepareStackTrace</c>: https://v8.dev/docs/stack-trace-api</summary>
    private JsObject CallSite(string function, string place)
    {
        string[] parts = place.Split(':');
        (string, JsValue) Giving(string method, JsValue value) => (method, realm.Function(method, _ => value));
        JsValue Number(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : JsValue.Null;
        return realm.NewObject([
            Giving("getFileName", string.Join(':', parts.SkipLast(2))),
            Giving("getLineNumber", Number(parts[^2])),
            Giving("getColumnNumber", Number(parts[^1])),
            Giving("getFunctionName", function.Length == 0 ? JsValue.Null : function),
            Giving("toString", Describe(function, place)),
            .. AbsentFacts.Select(method => Giving(method, JsValue.Undefined)),
            .. FalseFacts.Select(method => Giving(method, false)),
        ]);
    }

    private string? PlaceOf(string file, string range)
    {
        int[] numbers = Array.ConvertAll(range.Split(' '), number => int.Parse(number, CultureInfo.InvariantCulture));
        return realm.Modules.Loaded(file)?.Positions?.Find(numbers[0], numbers[1], numbers[2], numbers[3]);
    }
}
