using System.Text;
using Jint;
using Jint.Native;
using Jint.Native.Function;
using Jint.Native.Intl;
using Jint.Native.Object;
using Jint.Runtime;
using Jint.Runtime.Descriptors;
using Jint.Runtime.Interop;
using Weft.Hosting.Guarding;
using Weft.Hosting.Running;

namespace Weft.Hosting.Locales;

/// <summary>Makes each built-in that takes a locale throw where the engine would quietly answer for another one.</summary>
internal sealed class LocaleChecks(ScriptRealm realm, BuiltinGuards guards)
{
    /// <summary>The engine reads a list of locales to its length without a look at the time.</summary>
    private const int MostLocales = 1000;

    /// <summary>Sorting by <c>localeCompare</c> with no arguments is common, and would make a collator for each pair.</summary>
    private JsCollator? _usualCollator;

    private Intrinsics Intrinsics => realm.Engine.Realm.Intrinsics;

    private EnglishFormats Dates => field ??= new EnglishFormats(realm, Intrinsics.Intl, "DateTimeFormat");

    private EnglishFormats Numbers => field ??= new EnglishFormats(realm, Intrinsics.Intl, "NumberFormat");

    public void Install()
    {
        ObjectInstance strings = Intrinsics.String.PrototypeObject;
        guards.Intercept(strings, "localeCompare", LocaleCompare);
        guards.Intercept(strings, "normalize", Normalize);
        Check(strings, _ => LocaleUse.Casing, "toLocaleLowerCase", "toLocaleUpperCase");
        guards.Intercept(Intrinsics.Number.PrototypeObject, "toLocaleString", FormatNumber);
        guards.Intercept(Intrinsics.BigInt.PrototypeObject, "toLocaleString", FormatNumber);
        guards.OnFirstUse("Date", _ =>
        {
            CheckDates("toLocaleDateString", showsDate: true, showsTime: false);
            CheckDates("toLocaleTimeString", showsDate: false, showsTime: true);
            CheckDates("toLocaleString", showsDate: true, showsTime: true);
        });
        guards.OnFirstUse("Intl", _ => CheckIntl());
        guards.OnFirstUse("Temporal", _ => CheckTemporal());
    }

    private static JsValue Option(JsValue options, string name) => options is ObjectInstance given ? given.Get(name) : JsValue.Undefined;

    private static bool IsUsual(JsValue options, string name, string usual) =>
        Option(options, name) is var value && (value.IsUndefined() || value == usual);

    private static LocaleUse UseOfNumbers(JsValue options) =>
        Option(options, "style") == "percent" ? LocaleUse.Percents
        : !IsUsual(options, "notation", "standard") || !IsUsual(options, "numberingSystem", "latn") ? LocaleUse.OtherNumbers
        : IsUsual(options, "style", "decimal") ? LocaleUse.Decimals
        : IsPlainEuros(options) ? LocaleUse.Euros
        : LocaleUse.OtherNumbers;

    private static bool IsPlainEuros(JsValue options) =>
        Option(options, "style") == "currency"
        && Option(options, "currency") == "EUR"
        && IsUsual(options, "currencyDisplay", "symbol")
        && IsUsual(options, "currencySign", "standard");

    private static LocaleUse UseOfDates(JsValue options) =>
        options is not ObjectInstance given || given.GetOwnPropertyKeys().TrueForAll(key => key == "timeZone")
            ? LocaleUse.PlainDates
            : LocaleUse.OtherDates;

    private JsValue FormatNumber(Function builtin, JsValue self, JsValue[] arguments)
    {
        JsValue[] given = Checked("toLocaleString", UseOfNumbers, arguments);
        JsValue text = builtin.Call(self, given);
        return UseOfNumbers(given[1]) != LocaleUse.Decimals && Numbers.Format(self, given[0], given[1]) is { } mended ? mended : text;
    }

    private void CheckDates(string method, bool showsDate, bool showsTime) =>
        guards.Intercept(Intrinsics.Date.PrototypeObject, method, (builtin, self, arguments) =>
        {
            JsValue[] given = Checked(method, options => showsTime ? LocaleUse.OtherDates : UseOfDates(options), arguments);
            JsValue text = builtin.Call(self, given);
            bool isPlain = given[1].IsUndefined() && !given[0].ToString().Contains("-u-", StringComparison.Ordinal);
            if (isPlain || text == "Invalid Date")
                return text;
            JsValue options = Dates.WithDefaultFields(given[1] as ObjectInstance ?? realm.NewObject(), showsDate, showsTime);
            return Dates.Format(self, given[0], options) is { } mended ? mended : text;
        });

    private void CheckIntl()
    {
        Dates.Install();
        Numbers.Install();
        CheckService("Collator", _ => LocaleUse.Comparing);
        CheckService("NumberFormat", UseOfNumbers);
        CheckService("DateTimeFormat", UseOfDates);
        CheckService("DisplayNames", _ => LocaleUse.Names);
        CheckService("Segmenter", _ => LocaleUse.None);
        foreach (string name in (string[])["PluralRules", "ListFormat", "RelativeTimeFormat", "DurationFormat"])
            CheckService(name, _ => LocaleUse.Phrases);
        guards.Intercept(Intrinsics.Intl, "getCanonicalLocales", (_, _, arguments) => ArrayOf(Requested(arguments.At(0))));
        var getter = new ClrFunction(realm.Engine, "get compare", (self, _) =>
            self is JsCollator collator
                ? realm.Function("", pair => Compare(collator, TypeConverter.ToString(pair.At(0)), TypeConverter.ToString(pair.At(1))))
                : throw realm.Errors.Throwable("TypeError", "compare needs an Intl.Collator")
        );
        Intrinsics
            .Collator.Get("prototype")
            .AsObject()
            .DefineOwnProperty("compare", new GetSetPropertyDescriptor(getter, null, false, true));
    }

    private void CheckService(string name, Func<JsValue, LocaleUse> useOf)
    {
        var service = (Constructor)Intrinsics.Intl.Get(name);
        // What is supported is supported whatever the options, so that a script that asks first can load a polyfill.
        LocaleUse widest = useOf(realm.NewObject(("notation", "compact")));
        guards.Intercept(service, "supportedLocalesOf", (_, _, arguments) =>
            ArrayOf(Requested(arguments.At(0)).Where(tag => LocaleData.Lack(tag, widest) is null))
        );
        Intrinsics.Intl.Set(
            name,
            new GuardedConstructor(service) { Before = arguments => Checked($"Intl.{name}", useOf, arguments) }.TakingOver()
        );
    }

    private void CheckTemporal()
    {
        foreach (JsValue key in Intrinsics.Temporal.GetOwnPropertyKeys(Types.String))
        {
            if (Intrinsics.Temporal.Get(key).Get("prototype") is ObjectInstance prototype)
                Check(prototype, _ => LocaleUse.OtherDates, "toLocaleString");
        }
    }

    private void Check(ObjectInstance owner, Func<JsValue, LocaleUse> useOf, params string[] methods)
    {
        foreach (string method in methods)
            guards.Intercept(owner, method, (builtin, self, arguments) => builtin.Call(self, Checked(method, useOf, arguments)));
    }

    /// <summary>Gives the arguments, locales and options, with the one locale that is to be used.</summary>
    private JsValue[] Checked(string subject, Func<JsValue, LocaleUse> useOf, JsValue[] arguments)
    {
        List<string> requested = Requested(arguments.At(0));
        LocaleUse use = useOf(arguments.At(1));
        // A script that names no locale takes the host's, and the host has none that it cannot serve.
        string tag =
            requested is [var first, ..] ? first
            : realm.Engine.Options.Culture.Name is { Length: > 0 } own && LocaleData.Lack(own, use) is null ? own
            : LocaleData.Fallback;
        // As in Node, a list means the first of its locales that there is.
        tag = requested.Find(each => LocaleData.Lack(each, use) is null) ?? tag;
        return LocaleData.Lack(tag, use) is { } lack ? throw Missing(subject, lack) : [tag, arguments.At(1)];
    }

    private List<string> Requested(JsValue locales)
    {
        if (locales is not ObjectInstance list || locales is JsLocale)
            return IntlUtilities.CanonicalizeLocaleList(realm.Engine, locales);
        ulong length = TypeConverter.ToLength(list.Get("length"));
        if (length > MostLocales)
            throw realm.Errors.Throwable("RangeError", $"A list may hold {MostLocales} locales");
        JsArray copy = realm.NewArray(Enumerable.Range(0, (int)length).Where(i => list.HasProperty(i)).Select(i => list.Get(i)));
        return IntlUtilities.CanonicalizeLocaleList(realm.Engine, copy);
    }

    private JsValue LocaleCompare(Function builtin, JsValue self, JsValue[] arguments)
    {
        if (self.IsNull() || self.IsUndefined())
            return builtin.Call(self, arguments);
        (string left, string right) = (TypeConverter.ToString(self), TypeConverter.ToString(arguments.At(0)));
        JsCollator Create() =>
            (JsCollator)
                Intrinsics.Collator.Construct(
                    Checked("localeCompare", _ => LocaleUse.Comparing, [arguments.At(1), arguments.At(2)]),
                    Intrinsics.Collator
                );
        return Compare(arguments.Length < 2 ? _usualCollator ??= Create() : Create(), left, right);
    }

    private int Compare(JsCollator collator, string left, string right) =>
        collator.CaseFirst == "upper" || collator.Collation != "default"
            ? throw Missing("This comparison", "the collator's caseFirst or collation, which this host does not have")
            : UnicodeText.Compare(collator, left, right) ?? throw Missing("This comparison", LocaleData.LackOfIcu("text beyond ASCII"));

    private JsValue Normalize(Function builtin, JsValue self, JsValue[] arguments)
    {
        if (self.IsNull() || self.IsUndefined())
            return builtin.Call(self, arguments);
        string text = TypeConverter.ToString(self);
        NormalizationForm form = (arguments.At(0).IsUndefined() ? "NFC" : TypeConverter.ToString(arguments[0])) switch
        {
            "NFC" => NormalizationForm.FormC,
            "NFD" => NormalizationForm.FormD,
            "NFKC" => NormalizationForm.FormKC,
            "NFKD" => NormalizationForm.FormKD,
            _ => throw realm.Errors.Throwable("RangeError", "The normalization form should be one of NFC, NFD, NFKC, NFKD."),
        };
        return UnicodeText.Normalize(text, form) ?? throw Missing("normalize", LocaleData.LackOfIcu("this text"));
    }

    private JsArray ArrayOf(IEnumerable<string> tags) => realm.NewArray(tags.Select(tag => (JsValue)tag));

    private JavaScriptException Missing(string subject, string lack) =>
        realm.Errors.Throwable("RangeError", $"{subject} needs {lack}", "ERR_MISSING_LOCALE_DATA");
}
