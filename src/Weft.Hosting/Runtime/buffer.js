// https://nodejs.org/api/buffer.html. The encodings are .NET's, and the numbers a DataView's.
import { atob, btoa, bytesOf } from "./encoding.js";
import { customInspect, failure, native } from "./native.js";

/** @type {Record<string, string | undefined>} */
const aliases = { "utf-8": "utf8", binary: "latin1", ucs2: "utf16le", "ucs-2": "utf16le", "utf-16le": "utf16le" };
const encodings = ["utf8", "hex", "base64", "base64url", "latin1", "ascii", "utf16le"];

/** @param {unknown} label */
const findEncoding = (label) => encodings.find((name) => name === (aliases[`${label}`.toLowerCase()] ?? `${label}`.toLowerCase()));

/** @param {unknown} label */
function encodingOf(label) {
  const name = label ? findEncoding(label) : "utf8";
  if (!name) throw failure("ERR_UNKNOWN_ENCODING", `Unknown encoding: ${label}`);
  return name;
}

/** @param {unknown} data A string, or bytes. @param {unknown} [encoding] */
export function toBytes(data, encoding) {
  const bytes = typeof data === "string" ? native.toBytes(data, encodingOf(encoding)) : bytesOf(data);
  if (!bytes) throw failure("ERR_INVALID_ARG_TYPE", "The data must be a string, a Buffer or another view of an ArrayBuffer");
  return bytes;
}

/** @param {Uint8Array} bytes */
export const asBuffer = (bytes) => new Bytes(/** @type {ArrayBuffer} */ (bytes.buffer), bytes.byteOffset, bytes.length);

/** @param {Uint8Array} first @param {Uint8Array} second */
const compare = (first, second) => native.compareBytes(toBytes(first), toBytes(second));

/** @param {Uint8Array} bytes @param {any} value @param {any} from @param {any} encoding @param {boolean} isBackwards */
function search(bytes, value, from, encoding, isBackwards) {
  if (typeof from === "string") [from, encoding] = [undefined, from];
  const sought = native.toText(typeof value === "number" ? Uint8Array.of(value) : toBytes(value, encoding), "latin1");
  const start = from < 0 ? from + bytes.length : from;
  const text = native.toText(bytes, "latin1");
  return isBackwards ? (start < 0 ? -1 : text.lastIndexOf(sought, start)) : text.indexOf(sought, start);
}

class Bytes extends Uint8Array {
  /** @param {unknown} [encoding] */
  toString(encoding, start = 0, end = this.length) {
    return native.toText(this.subarray(Math.max(start, 0), Math.max(end, 0)), encodingOf(encoding));
  }

  /** @param {string} text @param {any[]} rest The offset, the most bytes and the encoding, of which the first two may be left out. */
  write(text, ...rest) {
    const encoding = encodingOf(rest.find((each) => typeof each === "string"));
    const [offset = 0, most = Infinity] = rest.filter((each) => typeof each !== "string");
    if (!(offset >= 0 && offset <= this.length)) throw failure("ERR_OUT_OF_RANGE", "The offset is out of range", RangeError);
    const bytes = toBytes(text, encoding);
    let length = Math.min(bytes.length, most, this.length - offset);
    // No character is cut in two.
    if (encoding === "utf8") while ((bytes[length] & 0xc0) === 0x80) length--;
    if (encoding === "utf16le") length &= ~1;
    this.set(bytes.subarray(0, length), offset);
    return length;
  }

  /** @param {any} value @param {any[]} rest The start, the end and the encoding. */
  fill(value, ...rest) {
    const [start = 0, end = this.length] = rest.filter((each) => typeof each !== "string");
    if (typeof value !== "string" && !ArrayBuffer.isView(value)) return super.fill(value, start, end);
    const pattern = toBytes(value || "\0", rest.find((each) => typeof each === "string"));
    if (pattern.length === 0) throw failure("ERR_INVALID_ARG_VALUE", "There are no bytes to fill with");
    for (let at = start; at < end; at += pattern.length) this.set(pattern.subarray(0, end - at), at);
    return this;
  }

  /** @param {number} [start] @param {number} [end] */
  slice(start, end) {
    return this.subarray(start, end);
  }

  /** @param {Uint8Array} target */
  copy(target, at = 0, start = 0, end = this.length) {
    const bytes = this.subarray(start, end).subarray(0, Math.max(target.length - at, 0));
    if (bytes.length > 0) target.set(bytes, at);
    return bytes.length;
  }

  /** @param {Uint8Array} other @param {(number | undefined)[]} ranges The other's start and end, and then this one's. */
  compare(other, ...ranges) {
    return compare(this.subarray(ranges[2], ranges[3]), other.subarray(ranges[0], ranges[1]));
  }

  /** @param {Uint8Array} other */
  equals(other) {
    return compare(this, other) === 0;
  }

  /** @param {unknown} value @param {unknown} [from] @param {unknown} [encoding] */
  indexOf(value, from, encoding) {
    return search(this, value, from, encoding, false);
  }

  /** @param {unknown} value @param {unknown} [from] @param {unknown} [encoding] */
  lastIndexOf(value, from, encoding) {
    return search(this, value, from, encoding, true);
  }

  /** @param {unknown} value @param {unknown} [from] @param {unknown} [encoding] */
  includes(value, from, encoding) {
    return search(this, value, from, encoding, false) >= 0;
  }

  toJSON() {
    return { type: "Buffer", data: [...this] };
  }

  [customInspect]() {
    const more = this.length - 50;
    return `<Buffer ${this.toString("hex", 0, 50).replace(/..(?!$)/g, "$& ")}${more > 0 ? ` ... ${more} more byte${more > 1 ? "s" : ""}` : ""}>`;
  }
}

/** @param {Uint8Array} bytes @param {number} offset @param {number} size */
function viewOf(bytes, offset, size) {
  if (!(Number.isInteger(offset) && offset >= 0 && offset + size <= bytes.length)) throw failure("ERR_OUT_OF_RANGE", "The offset is out of range", RangeError);
  return /** @type {any} */ (new DataView(bytes.buffer, bytes.byteOffset + offset, size));
}

/** @type {any} */
const methods = Bytes.prototype;
methods.toLocaleString = methods.toString;
const numbers = { Int8: 1, Uint8: 1, Int16: 2, Uint16: 2, Int32: 4, Uint32: 4, BigInt64: 8, BigUint64: 8, Float32: 4, Float64: 8 };
for (const [type, size] of Object.entries(numbers)) {
  const least = type.includes("Int") ? -(2n ** BigInt(size * 8 - 1)) : 0n;
  for (const order of size > 1 ? ["LE", "BE"] : [""]) {
    for (const name of new Set([type, type.replace("Uint", "UInt")].map((each) => each.replace("Float32", "Float").replace("Float64", "Double") + order))) {
      methods[`read${name}`] = function (offset = 0) {
        return viewOf(this, offset, size)[`get${type}`](0, order === "LE");
      };
      methods[`write${name}`] = function (/** @type {number | bigint} */ value, offset = 0) {
        if (type[0] !== "F" && (value < least || value >= least + 2n ** BigInt(size * 8))) throw failure("ERR_OUT_OF_RANGE", "The value is out of range", RangeError);
        viewOf(this, offset, size)[`set${type}`](0, value, order === "LE");
        return offset + size;
      };
    }
  }
}

/** @param {any} value @param {any} [encodingOrOffset] @param {number} [length] @returns {Bytes} */
function create(value, encodingOrOffset, length) {
  if (typeof value?.valueOf?.() === "string") return asBuffer(toBytes(value.valueOf(), encodingOrOffset));
  if (value instanceof ArrayBuffer || value instanceof SharedArrayBuffer) return new Bytes(/** @type {ArrayBuffer} */ (value), encodingOrOffset, length);
  const items = value?.type === "Buffer" ? value.data : value;
  if (typeof items !== "object" || typeof items?.length !== "number") throw failure("ERR_INVALID_ARG_TYPE", "A Buffer is made from a string, bytes or an array");
  return new Bytes(items);
}

/** @param {number} size @param {unknown} [fill] @param {string} [encoding] */
function alloc(size, fill, encoding) {
  if (typeof size !== "number") throw failure("ERR_INVALID_ARG_TYPE", "The size must be a number");
  return fill === undefined ? new Bytes(size) : new Bytes(size).fill(fill, 0, size, encoding);
}

/** A function, since old code calls it with no `new`. @param {any} value @param {any} [encodingOrOffset] @param {number} [length] */
export function Buffer(value, encodingOrOffset, length) {
  return typeof value === "number" ? alloc(value) : create(value, encodingOrOffset, length);
}
Buffer.prototype = Object.defineProperty(methods, "constructor", { value: Buffer });
Object.defineProperty(Object.setPrototypeOf(Buffer, Uint8Array), Symbol.species, { value: Bytes });
Object.assign(Buffer, {
  from: create,
  alloc,
  compare,
  allocUnsafe: (/** @type {number} */ size) => alloc(size),
  allocUnsafeSlow: (/** @type {number} */ size) => alloc(size),
  isBuffer: (/** @type {unknown} */ value) => value instanceof Bytes,
  isEncoding: (/** @type {unknown} */ label) => findEncoding(label) !== undefined,
  byteLength: (/** @type {unknown} */ data, /** @type {unknown} */ encoding) => toBytes(data, encoding).length,
  /** @param {Uint8Array[]} list */
  concat(list, length = list.reduce((sum, each) => sum + each.length, 0)) {
    const all = alloc(length);
    list.reduce((at, each) => at + asBuffer(toBytes(each)).copy(all, at), 0);
    return all;
  },
});

/** The longest array that .NET has. */
const kMaxLength = 0x7fffffc7;

export const buffer = { Buffer, atob, btoa, kMaxLength, constants: { MAX_LENGTH: kMaxLength } };
