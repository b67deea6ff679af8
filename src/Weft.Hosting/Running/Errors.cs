using System.Runtime.CompilerServices;
using Jint;
using Jint.Native;
using Jint.Native.Object;
using Jint.Runtime;
using Weft.Hosting.Compiling;
using Weft.Hosting.Globals;

namespace Weft.Hosting.Running;

/// <summary>Turns .NET's failures into errors for the script, and the script's errors into exceptions.</summary>
internal sealed class Errors(ScriptRealm realm)
{
    /// <summary>The exceptions behind errors. The script never sees them, and the application gets them back.</summary>
    private readonly ConditionalWeakTable<JsValue, Exception> _causes = [];

    public ObjectInstance Create(string type, string message, string? code = null)
    {
        ObjectInstance error = realm.Engine.Global.Get(type) is Jint.Native.Error.ErrorConstructor constructor
            ? constructor.Construct(message)
            : realm.Engine.Intrinsics.Error.Construct(message);
        if (code is not null)
            error.CreateDataProperty("code", code);
        return error;
    }

    public JavaScriptException Throwable(string type, string message, string? code = null) => new(Create(type, message, code));

    public JsValue Of(Exception cause)
    {
        ObjectInstance error = cause is LoadFailure failure
            ? Create(failure.Type, failure.Message, failure.Code)
            : Create("Error", cause.Message);
        if (cause is LoadFailure { Diagnostic.Location: { } at } located)
        {
            error.Set("stack", $"{located.Type}: {cause.Message}\n    at {at.File}:{at.Line}:{at.Column}");
        }
        _causes.Add(error, cause);
        return error;
    }

    public ScriptException ToException(JsValue error)
    {
        _causes.TryGetValue(error, out Exception? cause);
        string details = Read(() => error is JsString ? error : realm.Library.Export("inspect", "inspect").Call(error))
            ?? "The script threw a value that cannot be shown.";
        string? Property(string name) => error is ObjectInstance thrown ? Read(() => thrown.Get(name)) : null;
        (string? name, string? message) = (Property("name"), Property("message"));
        string? hint =
            cause is null && message is not null ? MissingBuiltins.HintFor(name, message, realm.Options.MissingBuiltinFix) : null;
        string summary = name is null || message is null ? details : $"{name}: {message}";
        return new ScriptException(hint is null ? summary : $"{summary}. {hint}", cause is LoadFailure ? null : cause)
        {
            Hint = hint,
            Name = name,
            Code = Property("code"),
            ScriptStack = Property("stack"),
            Details = details,
            Diagnostic = (cause as LoadFailure)?.Diagnostic,
        };
    }

    /// <summary>What a script throws may have getters that throw in their turn.</summary>
    private static string? Read(Func<JsValue> read)
    {
        try
        {
            return (read() as JsString)?.ToString();
        }
        catch (JavaScriptException)
        {
            return null;
        }
    }
}
