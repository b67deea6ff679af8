// https://html.spec.whatwg.org/multipage/structured-data.html#structured-cloning
import { DOMException } from "./events.js";
import { branded, native } from "./native.js";

const errors = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];

/** @param {string} what */
const refusal = (what) => new DOMException(`${what} could not be cloned.`, "DataCloneError");

/** @param {object} owner @param {string} key @param {unknown} value @param {boolean} enumerable */
const define = (owner, key, value, enumerable) => Object.defineProperty(owner, key, { value, enumerable, writable: true, configurable: true });

/** @param {object} value */
function hasHiddenState(value) {
  let type = Object.getPrototypeOf(value);
  while (type && !branded.has(type) && !native.proxyTarget(type)) type = Object.getPrototypeOf(type);
  return branded.has(type) || native.hasHiddenState(value);
}

/** @param {ArrayBuffer} buffer */
function copyOfBuffer(buffer) {
  const copy = new ArrayBuffer(buffer.byteLength, buffer.resizable ? { maxByteLength: buffer.maxByteLength } : undefined);
  new Uint8Array(copy).set(new Uint8Array(buffer));
  return copy;
}

/**
 * The copy of an object, without yet what could lead back to it.
 * @param {any} value
 * @param {string} kind
 * @param {(value: unknown) => any} copy
 */
function shellOf(value, kind, copy) {
  switch (kind) {
    case "Object":
      if (hasHiddenState(value)) throw refusal(`#<${value[Symbol.toStringTag] ?? "Object"}>`);
      return Array.isArray(value) ? Object.assign([], { length: value.length }) : {};
    case "Map": return new Map();
    case "Set": return new Set();
    case "Date": return new Date(value.getTime());
    case "RegExp": return new RegExp(value.source, value.flags);
    case "Error": return value instanceof DOMException
      ? new DOMException(value.message, value.name)
      : new (errors.find((type) => type.name === value.name) ?? Error)(value.message);
    case "Boolean": case "Number": case "String": case "BigInt": return Object(value.valueOf());
    case "DataView": return new DataView(copy(value.buffer), value.byteOffset, value.byteLength);
    case "TypedArray": return new (/** @type {any} */ (globalThis)[value[Symbol.toStringTag]])(copy(value.buffer), value.byteOffset, value.length);
    case "ArrayBuffer":
      if (value.detached) throw refusal("A detached ArrayBuffer");
      return value instanceof SharedArrayBuffer ? value : copyOfBuffer(value);
    default: throw refusal(`#<${kind}>`);
  }
}

/**
 * @param {unknown} original
 * @param {{ transfer?: Iterable<ArrayBuffer> }} [options]
 */
export function structuredClone(original, options) {
  const copies = new Map();
  /** @param {any} value @returns {any} */
  function copy(value) {
    if (typeof value === "function" || typeof value === "symbol") throw refusal(String(value));
    if (Object(value) !== value) return value;
    if (copies.has(value)) return copies.get(value);
    const kind = native.kindOf(value);
    const result = shellOf(value, kind, copy);
    copies.set(value, result);
    if (kind === "Object") for (const key of Object.keys(value)) define(result, key, copy(value[key]), true);
    else if (kind === "Map") for (const [key, item] of Array.from(value)) result.set(copy(key), copy(item));
    else if (kind === "Set") for (const item of Array.from(value)) result.add(copy(item));
    else if (kind === "Error") for (const key of Object.hasOwn(value, "cause") ? ["stack", "cause"] : ["stack"]) define(result, key, copy(value[key]), false);
    return result;
  }
  const transferred = [...(options?.transfer ?? [])];
  if (!transferred.every((buffer) => buffer instanceof ArrayBuffer)) throw new DOMException("Only an ArrayBuffer can be transferred.", "DataCloneError");
  const result = copy(original);
  for (const buffer of transferred) buffer.transfer(0);
  return result;
}
