// https://fetch.spec.whatwg.org/#headers-class
import { brand, customInspect } from "./native.js";

export const token = /^[\w!#$%&'*+.^`|~-]+$/;

/** @param {unknown} name */
function nameOf(name) {
  if (!token.test(`${name}`)) throw new TypeError(`"${name}" is not a valid header name`);
  return `${name}`.toLowerCase();
}

/** @param {unknown} value */
function valueOf(value) {
  const text = `${value}`.replace(/^[\t\n\r ]+|[\t\n\r ]+$/g, "");
  if (/[\n\r\u0100-\uFFFF]/.test(text) || text.includes("\0")) throw new TypeError(`${JSON.stringify(text)} is not a valid header value`);
  return text;
}

export class Headers {
  /** @type {Map<string, string[]>} */
  #values = new Map();

  /** @param {any} [given] */
  constructor(given = []) {
    for (const [name, value] of given[Symbol.iterator] ? given : Object.entries(given)) this.append(name, value);
  }

  /** @param {unknown} name @param {unknown} value */
  append(name, value) {
    this.#values.set(nameOf(name), [...(this.#values.get(nameOf(name)) ?? []), valueOf(value)]);
  }

  /** @param {unknown} name @param {unknown} value */
  set(name, value) {
    this.#values.set(nameOf(name), [valueOf(value)]);
  }

  /** @param {unknown} name */
  get(name) {
    return this.#values.get(nameOf(name))?.join(nameOf(name) === "cookie" ? "; " : ", ") ?? null;
  }

  /** @param {unknown} name */
  has(name) {
    return this.#values.has(nameOf(name));
  }

  /** @param {unknown} name */
  delete(name) {
    this.#values.delete(nameOf(name));
  }

  getSetCookie() {
    return [...(this.#values.get("set-cookie") ?? [])];
  }

  *entries() {
    for (const name of [...this.#values.keys()].sort()) {
      for (const value of name === "set-cookie" ? this.getSetCookie() : [this.get(name) ?? ""]) yield [name, value];
    }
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

  /** @param {number} _ @param {object} options @param {Function} inspect */
  [customInspect](_, options, inspect) {
    return `Headers ${inspect(Object.fromEntries(this), options)}`;
  }
}
brand(Headers);
