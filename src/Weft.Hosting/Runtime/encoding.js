// https://encoding.spec.whatwg.org/#api, and Base64.
import { DOMException } from "./events.js";
import { brand, failure, native } from "./native.js";

/**
 * A view of the same bytes; undefined for what is not a buffer or a view.
 * @param {unknown} data
 */
export function bytesOf(data) {
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  return data instanceof ArrayBuffer || data instanceof SharedArrayBuffer ? new Uint8Array(data) : undefined;
}

/** @param {Uint8Array[]} chunks */
export function join(chunks) {
  const all = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
  chunks.reduce((offset, chunk) => (all.set(chunk, offset), offset + chunk.length), 0);
  return all;
}

/** @param {Uint8Array} bytes */
export const decodeUtf8 = (bytes) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);

export class TextEncoder {
  get encoding() {
    return "utf-8";
  }

  encode(text = "") {
    return native.encodeUtf8(`${text}`);
  }

  /** @param {string} text @param {Uint8Array} into */
  encodeInto(text, into) {
    const bytes = native.encodeUtf8(text);
    let written = Math.min(bytes.length, into.length);
    // No character is cut in two.
    while (written < bytes.length && (bytes[written] & 0xc0) === 0x80) written--;
    into.set(bytes.subarray(0, written));
    return { read: written === bytes.length ? text.length : decodeUtf8(bytes.subarray(0, written)).length, written };
  }
}
brand(TextEncoder);

export class TextDecoder {
  #decoder;
  #isAtStart = true;

  constructor(label = "utf-8", { fatal = false, ignoreBOM = false } = {}) {
    const decoder = native.createDecoder(`${label}`, fatal);
    if (!decoder) throw failure("ERR_ENCODING_NOT_SUPPORTED", `The "${label}" encoding is not supported`, RangeError);
    this.#decoder = decoder;
    this.encoding = decoder.name;
    this.fatal = fatal;
    this.ignoreBOM = ignoreBOM;
  }

  /** @param {unknown} [data] */
  decode(data = new Uint8Array(), { stream = false } = {}) {
    const bytes = bytesOf(data);
    if (!bytes) throw failure("ERR_INVALID_ARG_TYPE", "Only an ArrayBuffer or a view of one can be decoded");
    const text = this.#decoder.decode(bytes, stream);
    const dropsMark = this.#isAtStart && !this.ignoreBOM && text[0] === "\uFEFF";
    this.#isAtStart = !stream || (this.#isAtStart && text === "");
    return dropsMark ? text.slice(1) : text;
  }
}
brand(TextDecoder);

/** @param {unknown} data */
export function btoa(data) {
  const text = `${data}`;
  if (/[\u0100-\uFFFF]/.test(text)) throw new DOMException("Invalid character", "InvalidCharacterError");
  return native.toText(native.toBytes(text, "latin1"), "base64");
}

/** @param {unknown} data */
export function atob(data) {
  try {
    return native.toText(/** @type {any} */ (Uint8Array).fromBase64(`${data}`), "latin1");
  } catch {
    throw new DOMException("The string to be decoded is not correctly encoded.", "InvalidCharacterError");
  }
}
