using Jint;
using Jint.Native;
using Jint.Native.Object;
using Jint.Runtime;
using Jint.Runtime.Descriptors;
using Jint.Runtime.Interop;
using Weft.Hosting.Running;

namespace Weft.Hosting.Locales;

/// <summary>Passes what <c>Intl.DateTimeFormat</c> or <c>Intl.NumberFormat</c> makes in English through the host's own patterns.</summary>
internal sealed class EnglishFormats
{
    private static readonly string[] DateFields = ["year", "month", "day"];
    private static readonly string[] TimeFields = ["hour", "minute", "second"];

    private readonly ScriptRealm _realm;
    private readonly string _name;
    private readonly JsValue _service;
    private readonly ObjectInstance _prototype;
    private readonly JsValue _format;
    private readonly JsValue _formatToParts;
    private readonly JsValue _resolvedOptions;

    /// <summary>Must be made before a script has seen <paramref name="intl"/>.</summary>
    public EnglishFormats(ScriptRealm realm, JsValue intl, string name)
    {
        (_realm, _name, _service) = (realm, name, intl.Get(name));
        _prototype = _service.Get("prototype").AsObject();
        _format = _prototype.GetOwnProperty("format").Get!;
        _formatToParts = _prototype.Get("formatToParts");
        _resolvedOptions = _prototype.Get("resolvedOptions");
    }

    private bool IsForDates => _name == "DateTimeFormat";

    public void Install()
    {
        var getter = new ClrFunction(_realm.Engine, "get format", (self, _) =>
            OptionsToMend(self) is { } options
                ? _realm.Function("", arguments => Text(Parts(self, options, arguments.At(0))))
                : _realm.Engine.Call(_format, self, [])
        );
        _prototype.DefineOwnProperty("format", new GetSetPropertyDescriptor(getter, null, false, true));
        Replace("formatToParts", (self, arguments) =>
            OptionsToMend(self) is { } options
                ? _realm.NewArray(Parts(self, options, arguments.At(0)).Select(p => _realm.NewObject(("type", p.Type), ("value", p.Value))))
                : _realm.Engine.Call(_formatToParts, self, arguments)
        );
        foreach (string method in (string[])["formatRange", "formatRangeToParts"])
            Replace(method, (_, _) => throw Missing("the patterns of ranges"));
    }

    /// <summary>What <c>toLocaleString</c> gives, or null where the engine's answer stands.</summary>
    public string? Format(JsValue value, JsValue locale, JsValue options)
    {
        ObjectInstance formatter = _realm.Engine.Construct(_service, locale, options);
        return OptionsToMend(formatter) is { } resolved ? Text(Parts(formatter, resolved, value)) : null;
    }

    /// <summary>Adds the fields that a method of <c>Date</c> shows when the options name none of its kind.</summary>
    public JsValue WithDefaultFields(ObjectInstance options, bool showsDate, bool showsTime)
    {
        bool Names(params string[] fields) => fields.Any(field => !options.Get(field).IsUndefined());
        bool namesDate = Names([.. DateFields, "weekday"]);
        bool namesTime = Names([.. TimeFields, "dayPeriod", "fractionalSecondDigits"]);
        bool namesOwnKind = (showsDate && namesDate) || (showsTime && namesTime);
        if (namesOwnKind || Names("dateStyle", "timeStyle"))
            return options;
        JsObject completed = _realm.NewObject();
        foreach (string field in (showsDate ? DateFields : []).Concat(showsTime ? TimeFields : []))
            completed.Set(field, "numeric");
        completed.Prototype = options;
        return completed;
    }

    private static string? Option(JsValue options, string name) => options.Get(name) is JsString value ? value.ToString() : null;

    private void Replace(string method, Func<JsValue, JsValue[], JsValue> body) =>
        _prototype.Set(method, new ClrFunction(_realm.Engine, method, (self, arguments) => body(self, arguments)));

    private JsValue? OptionsToMend(JsValue formatter)
    {
        JsValue options = _realm.Engine.Call(_resolvedOptions, formatter, []);
        bool hasOwnPattern = IsForDates || Option(options, "style") == "currency" || Option(options, "notation") == "compact";
        return hasOwnPattern && LocaleData.IsAmerican(Option(options, "locale")!) ? options : null;
    }

    /// <summary>V8 writes a plain space before "AM" in text, and CLDR's narrow one in parts.</summary>
    private string Text(List<Part> parts)
    {
        string text = string.Concat(parts.Select(part => part.Value));
        return IsForDates ? text.Replace('\u202F', ' ') : text;
    }

    private List<Part> EngineParts(JsValue formatter, JsValue value)
    {
        JsValue argument = !IsForDates && value.IsBigInt() ? value.ToString() : value;
        JsArray parts = _realm.Engine.Call(_formatToParts, formatter, [argument]).AsArray();
        return [.. parts.Select(part => new Part(part.Get("type").ToString(), part.Get("value").ToString()))];
    }

    /// <summary>The engine's digits of money overflow and ignore some options, so they are those of a plain number.</summary>
    private List<Part> Amount(JsValue options, JsValue value)
    {
        // It also ignores the sign's options for a bigint, so one that fits goes as a number.
        if (value.IsBigInt() && TypeConverter.ToNumber(value.ToString()) is > -9e15 and < 9e15 and var exact)
            value = exact;
        JsObject plain = _realm.NewObject(("style", "decimal"));
        plain.Prototype = options.AsObject();
        JsValue format = _realm.Engine.Call(_format, _realm.Engine.Construct(_service, LocaleData.Fallback, plain), []);
        return EnglishNumbers.Split(_realm.Engine.Call(format, JsValue.Undefined, [value]).ToString());
    }

    private List<Part> Parts(JsValue formatter, JsValue options, JsValue value)
    {
        bool isPlainMoney = Option(options, "notation") == "standard" && Option(options, "numberingSystem") == "latn";
        List<Part> parts = isPlainMoney ? Amount(options, value) : EngineParts(formatter, value);
        try
        {
            if (!IsForDates)
                return EnglishNumbers.LayOut(parts, name => Option(options, name));
            int zone = parts.FindIndex(part => part.Type == "timeZoneName");
            if (zone >= 0)
                parts[zone] = parts[zone] with { Value = ZoneName(parts[zone].Value, options, value) };
            return new EnglishDates(parts, name => Option(options, name)).LayOut();
        }
        catch (NotSupportedException lack)
        {
            throw Missing(lack.Message);
        }
    }

    private static string ZoneName(string proposed, JsValue options, JsValue date)
    {
        const double FirstTime = -62e12;
        const double LastTime = 253e12;
        double time =
            date.IsUndefined() ? DateTimeOffset.UtcNow.ToUnixTimeMilliseconds()
            : date is ObjectInstance instant && instant.Get("epochMilliseconds") is JsNumber milliseconds ? milliseconds.AsNumber()
            : TypeConverter.ToNumber(date);
        string style = Option(options, "timeZoneName") ?? (Option(options, "timeStyle") == "full" ? "long" : "short");
        var moment = DateTimeOffset.FromUnixTimeMilliseconds((long)Math.Clamp(time, FirstTime, LastTime));
        return EnglishZones.Name(proposed, Option(options, "timeZone")!, style, moment);
    }

    private JavaScriptException Missing(string lack) =>
        _realm.Errors.Throwable("RangeError", $"Intl.{_name} needs {lack}, which this host does not have", "ERR_MISSING_LOCALE_DATA");
}
