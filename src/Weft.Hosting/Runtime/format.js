// Node's util.format.
import { inspect } from "./inspect.js";

/** @param {any} value @param {(value: any) => number} convert */
const numeric = (value, convert) => inspect(typeof value === "bigint" ? value : typeof value === "symbol" ? NaN : convert(value));

/** Whether a script, and not the engine, says how it becomes a string. @param {any} value */
const describesItself = (value) =>
  [value[Symbol.toPrimitive], value.toString].some((method) => typeof method === "function" && !String(method).includes("[native code]"));

/** @param {unknown} value */
function json(value) {
  try {
    return String(JSON.stringify(value));
  } catch (error) {
    if (error instanceof TypeError && /circular|cyclic/i.test(error.message)) return "[Circular]";
    throw error;
  }
}

/** @type {Record<string, (value: any) => string>} */
const conversions = {
  s: (value) => (typeof value === "number" || typeof value === "bigint" || (typeof value === "object" && value && !describesItself(value))
    ? inspect(value, { depth: 0 })
    : String(value)),
  d: (value) => numeric(value, Number),
  i: (value) => numeric(value, parseInt),
  f: (value) => numeric(typeof value === "bigint" ? String(value) : value, parseFloat),
  j: json,
  o: (value) => inspect(value, { showHidden: true, depth: 4 }),
  O: (value) => inspect(value),
  c: () => "",
};

/** @param {unknown[]} values */
export function format(...values) {
  const [first] = values;
  if (typeof first === "string" && values.length > 1 && first.includes("%")) {
    let next = 1;
    const text = first.replace(/%([sdifjoOc%])/g, (whole, letter) => (letter === "%" ? "%" : next < values.length ? conversions[letter](values[next++]) : whole));
    values.splice(0, next, text);
  }
  return values.map((value) => (typeof value === "string" ? value : inspect(value))).join(" ");
}
