// https://url.spec.whatwg.org/#interface-urlsearchparams
import { quote } from "./layout.js";
import { brand, customInspect, failure } from "./native.js";
import { decode, encode, sets } from "./percent.js";

/** @param {unknown} value */
const textOf = (value) => `${value}`.toWellFormed();

/** @param {string} query @returns {string[][]} */
const parse = (query) => query.split("&").filter(Boolean).map((pair) => {
  const [name, ...value] = pair.replaceAll("+", " ").split("=");
  return [decode(name), decode(value.join("="))];
});

/** @type {(params: URLSearchParams, query: string, changed: (query: string) => void) => void} Makes it the live view of a URL's query. */
export let attach;

export class URLSearchParams {
  /** @type {string[][]} */
  #pairs;
  /** @type {((query: string) => void) | undefined} */
  #changed;

  static {
    attach = (params, query, changed) => {
      params.#pairs = parse(query);
      params.#changed = changed;
    };
  }

  /** @param {any} [given] */
  constructor(given = "") {
    if (Object(given) !== given) this.#pairs = parse(textOf(given ?? "").replace(/^\?/, ""));
    else this.#pairs = Array.from(given[Symbol.iterator] ? given : Object.entries(given), (/** @type {Iterable<unknown>} */ pair) => Array.from(pair, textOf));
    if (this.#pairs.some((pair) => pair.length !== 2)) throw failure("ERR_INVALID_TUPLE", "Each query pair must have a name and a value");
  }

  get size() {
    return this.#pairs.length;
  }

  /** @param {unknown} name */
  get(name) {
    return this.getAll(name)[0] ?? null;
  }

  /** @param {unknown} name */
  getAll(name) {
    return this.#pairs.filter(([key]) => key === textOf(name)).map(([, value]) => value);
  }

  /** @param {unknown} name @param {unknown} [value] */
  has(name, value) {
    return this.getAll(name).some((each) => value === undefined || each === textOf(value));
  }

  /** @param {unknown} name @param {unknown} value */
  append(name, value) {
    this.#pairs.push([textOf(name), textOf(value)]);
    this.#update(this.#pairs);
  }

  /** @param {unknown} name @param {unknown} value */
  set(name, value) {
    const first = this.#pairs.find(([key]) => key === textOf(name));
    if (!first) return this.append(name, value);
    first[1] = textOf(value);
    this.#update(this.#pairs.filter((pair) => pair === first || pair[0] !== first[0]));
  }

  /** @param {unknown} name @param {unknown} [value] */
  delete(name, value) {
    this.#update(this.#pairs.filter(([key, each]) => key !== textOf(name) || (value !== undefined && each !== textOf(value))));
  }

  sort() {
    this.#update(this.#pairs.toSorted(([a], [b]) => Number(a > b) - Number(a < b)));
  }

  *entries() {
    for (let i = 0; i < this.#pairs.length; i++) yield [...this.#pairs[i]];
  }

  *keys() {
    for (const [name] of this) yield name;
  }

  *values() {
    for (const [, value] of this) yield value;
  }

  [Symbol.iterator]() {
    return this.entries();
  }

  /** @param {Function} callback @param {unknown} [receiver] */
  forEach(callback, receiver) {
    for (const [name, value] of this) callback.call(receiver, value, name, this);
  }

  toString() {
    return this.#pairs.map((pair) => pair.map((text) => encode(text, sets.form).replaceAll(" ", "+")).join("=")).join("&");
  }

  [customInspect]() {
    const items = this.#pairs.map((pair) => pair.map(quote).join(" => "));
    if (items.length === 0) return "URLSearchParams {}";
    return items.join(", ").length > 80 ? `URLSearchParams {\n  ${items.join(",\n  ")} }` : `URLSearchParams { ${items.join(", ")} }`;
  }

  /** @param {string[][]} pairs */
  #update(pairs) {
    this.#pairs = pairs;
    this.#changed?.(this.toString());
  }
}
brand(URLSearchParams);
