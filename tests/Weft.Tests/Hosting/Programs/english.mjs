// Prints dates and money in American English. LocaleTests wants each line to be Node's. Only a rare one may be missing.
const spring = new Date(Date.UTC(2024, 2, 5, 4, 7, 9, 123));
const summer = new Date(Date.UTC(2024, 6, 21, 15, 30));
const numeric = "numeric";

function show(options, get, isRare = false) {
  try {
    console.log(JSON.stringify(options), JSON.stringify(get(options)));
  } catch (error) {
    console.log(isRare && error.code === "ERR_MISSING_LOCALE_DATA" ? "rare missing" : `${JSON.stringify(options)} ${error.message}`);
  }
}

const partsOf = (formatter, value) => formatter.formatToParts(value).map((part) => `${part.type}:${part.value}`).join("|");
const date = (options) => [new Intl.DateTimeFormat("en-US", options).format(spring), partsOf(new Intl.DateTimeFormat("en", options), summer), spring.toLocaleString("en", options)];
const number = (options) => [0, -1234.5, 999_999].map((value) => value.toLocaleString("en", options)).concat(new Intl.NumberFormat("en-US", options).format(12n));

const days = [
  {}, { year: numeric }, { month: "long" }, { month: "narrow" }, { weekday: "narrow" }, { weekday: "long" }, { month: "short", year: "2-digit" },
  { month: "long", year: numeric }, { month: "2-digit", day: "2-digit", year: numeric }, { month: "short", day: numeric },
  { weekday: "short", month: numeric, day: numeric }, { weekday: "long", month: "long", day: numeric, year: numeric },
];
const times = [{}, { hour: numeric }, { hour: "2-digit", minute: "2-digit" }, { hour: numeric, minute: numeric, second: numeric, hour12: false }, { hour: numeric, minute: numeric, timeZoneName: "short" }];
for (const day of days) for (const time of times) show({ ...day, ...time }, date);
for (const options of [{ weekday: "short", day: numeric }, { minute: "2-digit" }, { timeZoneName: "short" }, { era: "short", year: numeric }, { second: numeric, minute: numeric, fractionalSecondDigits: 2 }]) show(options, date);
for (const options of [{ hour: numeric }, { weekday: "long" }, { timeZone: "Asia/Tokyo" }]) show(options, () => [spring.toLocaleDateString("en", options), spring.toLocaleTimeString("en", options)]);
const styles = [undefined, "full", "long", "medium", "short"];
for (const dateStyle of styles) for (const timeStyle of styles) show({ dateStyle, timeStyle }, date);
for (const timeZone of ["UTC", "America/Los_Angeles", "America/New_York", "America/Sao_Paulo", "Europe/Berlin", "Europe/London", "Asia/Kolkata", "Asia/Shanghai", "-03:30"]) {
  for (const timeZoneName of ["short", "shortOffset", "longOffset"]) show({ timeZone, timeZoneName }, date);
  for (const timeZoneName of ["long", "shortGeneric"]) show({ timeZone, timeZoneName }, date, true);
}
for (const options of [{ calendar: "japanese" }, { hour: numeric, dayPeriod: "long" }, { year: numeric, day: numeric }]) show(options, date, true);
show({ hour: numeric }, (options) => new Intl.DateTimeFormat("en", options).formatRange(spring, summer), true);

for (const currency of "USD EUR GBP JPY CAD AUD INR CNY CHF SEK BRL MXN KRW PLN NZD HKD TWD ILS VND PHP ZAR".split(" ")) show({ style: "currency", currency }, number);
for (const options of [{ currencyDisplay: "code" }, { currencyDisplay: "narrowSymbol" }, { currencySign: "accounting" }, { notation: "compact" }, { signDisplay: "always" }, { maximumFractionDigits: 0 }])
  show({ style: "currency", currency: "CAD", ...options }, number);
show({ style: "currency", currency: "USD", currencyDisplay: "name" }, number, true);
for (const compactDisplay of ["short", "long"]) show({ notation: "compact", compactDisplay }, number);
for (const options of [{}, { minimumFractionDigits: 0 }, { maximumSignificantDigits: 3 }, { useGrouping: false }, { signDisplay: "exceptZero" }]) {
  const formatter = new Intl.NumberFormat("en", { style: "currency", currency: "USD", ...options });
  show(options, () => [[1.005, 0.004, 19.99, 1e21, NaN, Infinity, 12n].map(formatter.format), partsOf(formatter, -1234.5)]);
}
show({ style: "currency", currency: "USD" }, (options) => (10n ** 20n + 1n).toLocaleString("en", options));
