// The random values of https://w3c.github.io/webcrypto/, which start-up code uses for identifiers.
import { bytesOf } from "./encoding.js";
import { DOMException } from "./events.js";
import { native } from "./native.js";

export const crypto = {
  /** @param {ArrayBufferView} array */
  getRandomValues(array) {
    if (!ArrayBuffer.isView(array) || !/int/i.test(Object(array)[Symbol.toStringTag])) throw new DOMException("Only an array of integers can be filled", "TypeMismatchError");
    if (array.byteLength > 65536) throw new DOMException("No more than 65,536 bytes can be filled at once", "QuotaExceededError");
    bytesOf(array)?.set(native.randomBytes(array.byteLength));
    return array;
  },
  randomUUID() {
    const bytes = native.randomBytes(16);
    // Version 4, in the standard variant.
    bytes[6] = (bytes[6] & 0x0f) | 0x40;
    bytes[8] = (bytes[8] & 0x3f) | 0x80;
    return Array.from(bytes, (byte, i) => ([4, 6, 8, 10].includes(i) ? "-" : "") + byte.toString(16).padStart(2, "0")).join("");
  },
};
