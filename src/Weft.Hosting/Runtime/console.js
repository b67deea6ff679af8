import { format } from "./format.js";
import { inspect } from "./inspect.js";
import { widthOf } from "./layout.js";
import { native } from "./native.js";

let indent = "";
/** @type {Map<string, number>} */
const counts = new Map();
/** @type {Map<string, number>} */
const clocks = new Map();

/** @param {string} text */
const print = (text, isError = false) => native.write(`${indent ? indent + text.replaceAll("\n", `\n${indent}`) : text}\n`, isError);

/** @param {unknown[]} values */
const log = (...values) => print(format(...values));

/** @param {unknown[]} values */
const error = (...values) => print(format(...values), true);

/** @param {unknown[]} labels */
function group(...labels) {
  if (labels.length > 0) log(...labels);
  indent += "  ";
}

/** @param {unknown[]} values */
function timeLog(label = "default", ...values) {
  const start = clocks.get(label);
  if (start === undefined) return error(`Warning: No such label '${label}' for console.timeLog()`);
  const elapsed = native.now() - start;
  log("%s: %s", label, elapsed < 1000 ? `${Number(elapsed.toFixed(3))}ms` : `${(elapsed / 1000).toFixed(3)}s`, ...values);
}

/** @param {any} value */
function cellOf(value) {
  const isLarge = typeof value === "object" && value && !Array.isArray(value) && Object.keys(value).length > 2;
  return inspect(value, { depth: isLarge ? -1 : 0, maxArrayLength: 3, breakLength: Infinity });
}

/** @param {any} data @param {string[]} [wanted] @returns {string[][]} The headings, and then the rows. */
function tabulate(data, wanted) {
  if (data instanceof Map) return [["(iteration index)", "Key", "Values"], ...Array.from(data, ([key, value], i) => [`${i}`, cellOf(key), cellOf(value)])];
  if (data instanceof Set) return [["(iteration index)", "Values"], ...Array.from(data, (value, i) => [`${i}`, cellOf(value)])];
  const rows = Object.entries(data);
  const isRecord = (/** @type {unknown} */ row) => Object(row) === row;
  const keys = wanted ?? Object.keys(Object.fromEntries(rows.flatMap(([, row]) => (isRecord(row) ? Object.keys(row).map((key) => [key, 0]) : []))));
  const hasValues = !wanted && rows.some(([, row]) => !isRecord(row));
  return [
    ["(index)", ...keys, ...(hasValues ? ["Values"] : [])],
    ...rows.map(([index, row]) => [index, ...keys.map((key) => (isRecord(row) && Object.hasOwn(row, key) ? cellOf(row[key]) : "")),
      ...(hasValues ? [isRecord(row) ? "" : cellOf(row)] : [])]),
  ];
}

/** @param {unknown} data @param {string[]} [columns] */
function table(data, columns) {
  if (typeof data !== "object" || !data) return log(data);
  const [head, ...rows] = tabulate(data, columns);
  const widths = head.map((heading, i) => rows.reduce((most, row) => Math.max(most, widthOf(row[i])), widthOf(heading)));
  const rule = (/** @type {string} */ [left, middle, right]) => left + widths.map((width) => "─".repeat(width + 2)).join(middle) + right;
  const line = (/** @type {string[]} */ row) => `│ ${row.map((cell, i) => cell + " ".repeat(widths[i] - widthOf(cell))).join(" │ ")} │`;
  print([rule("┌┬┐"), line(head), rule("├┼┤"), ...rows.map(line), rule("└┴┘")].join("\n"));
}

export const console = {
  log,
  info: log,
  debug: log,
  error,
  warn: error,
  table,
  group,
  groupCollapsed: group,
  timeLog,
  groupEnd() {
    indent = indent.slice(2);
  },
  /** @param {unknown} value @param {Record<string, unknown>} [options] */
  dir(value, options) {
    print(inspect(value, { customInspect: false, ...options }));
  },
  /** @param {unknown[]} values */
  trace(...values) {
    error(Object.assign(new Error(format(...values)), { name: "Trace" }).stack);
  },
  /** @param {unknown} condition @param {unknown[]} values */
  assert(condition, ...values) {
    if (!condition) error(...(typeof values[0] === "string" ? [`Assertion failed: ${values.shift()}`] : ["Assertion failed"]), ...values);
  },
  count(label = "default") {
    counts.set(label, (counts.get(label) ?? 0) + 1);
    print(`${label}: ${counts.get(label)}`);
  },
  countReset(label = "default") {
    counts.delete(label);
  },
  time(label = "default") {
    clocks.set(label, native.now());
  },
  timeEnd(label = "default") {
    timeLog(label);
    clocks.delete(label);
  },
};
