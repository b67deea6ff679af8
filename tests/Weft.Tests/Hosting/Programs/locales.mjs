// Prints one line for each thing that a locale changes. LocaleTests wants each to be Node's, or to name what is missing.
const dates = [new Date(Date.UTC(2024, 2, 5, 4, 7, 9)), new Date(Date.UTC(1999, 10, 25, 14))];
const numbers = [0, -1, 0.5, 1234, 12345.678, -1234567.891];
const timeZone = "UTC";
const sorted = (compare, words) => words.split(" ").sort(compare).join(" ");

const uses = {
  decimal: (locale) => numbers.map((number) => number.toLocaleString(locale)),
  big: (locale) => (12345678n).toLocaleString(locale),
  array: (locale) => [1234.5].toLocaleString(locale),
  euros: (locale) => numbers.map(new Intl.NumberFormat(locale, { style: "currency", currency: "EUR" }).format),
  dollars: (locale) => (1234.5).toLocaleString(locale, { style: "currency", currency: "USD" }),
  percent: (locale) => (0.256).toLocaleString(locale, { style: "percent" }),
  compact: (locale) => (1234567).toLocaleString(locale, { notation: "compact" }),
  date: (locale) => dates.flatMap((date) => [date.toLocaleDateString(locale, { timeZone }), Intl.DateTimeFormat(locale, { timeZone }).format(date)]),
  time: (locale) => dates[0].toLocaleTimeString(locale, { timeZone }),
  long: (locale) => dates[0].toLocaleDateString(locale, { timeZone, dateStyle: "long" }),
  plural: (locale) => [0, 1, 2, 5, 21].map((number) => new Intl.PluralRules(locale).select(number)),
  list: (locale) => new Intl.ListFormat(locale).format(["a", "b", "c"]),
  relative: (locale) => new Intl.RelativeTimeFormat(locale).format(-3, "day"),
  name: (locale) => new Intl.DisplayNames(locale, { type: "region" }).of("FR"),
  upper: (locale) => "i".toLocaleUpperCase(locale),
  letters: (locale) => sorted((a, b) => a.localeCompare(b, locale), "z ä a ö ch d b ñ o"),
  numeric: (locale) => sorted(new Intl.Collator(locale, { numeric: true }).compare, "b10 b2 B1 c"),
};

const others = {
  ascii: () => sorted((a, b) => a.localeCompare(b), `${Array.from({ length: 94 }, (_, i) => String.fromCharCode(33 + i)).join(" ")} ab Ab aB a-b a1 ac`),
  base: () => ["A", "b"].map((text) => "a".localeCompare(text, "en", { sensitivity: "base" })),
  accents: () => "a".localeCompare("á", undefined, { sensitivity: "base" }),
  upperFirst: () => "a".localeCompare("A", "en", { caseFirst: "upper" }),
  normalAscii: () => "a\u00E9".normalize(),
  normal: () => ["NFC", "NFD", "NFKC", "NFKD"].map((form) => "e\u0301\u00E9\uFB01\uD800e\u0301".normalize(form)),
};

function show(name, get) {
  try {
    console.log(name, JSON.stringify(get()));
  } catch (error) {
    console.log(name, error.code === "ERR_MISSING_LOCALE_DATA" ? `missing: ${error.message}` : error.message);
  }
}

const locales = `en en-US en-GB en-CA en-AU en-IN de de-DE de-AT de-CH fr fr-FR fr-CA es es-ES es-MX it nl nl-NL pt pt-BR pt-PT sv sv-SE da da-DK nb nb-NO fi fi-FI pl pl-PL
  cs cs-CZ ru ru-RU uk uk-UA tr tr-TR el el-GR ja ja-JP ko ko-KR zh zh-CN zh-TW hi hi-IN id id-ID th th-TH vi vi-VN ar he de-u-nu-arab`.split(/\s+/);
for (const [name, use] of Object.entries(uses)) for (const locale of locales) show(`${name} ${locale}`, () => use(locale));
for (const [name, get] of Object.entries(others)) show(name, get);
