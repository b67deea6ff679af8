// The digests and random values of https://nodejs.org/api/crypto.html
import { asBuffer, toBytes } from "./buffer.js";
import { crypto } from "./crypto.js";
import { join } from "./encoding.js";
import { failure, native } from "./native.js";

/** @param {string} algorithm @param {Uint8Array} [key] */
function start(algorithm, key) {
  if (!native.digest(algorithm, new Uint8Array())) throw failure("ERR_CRYPTO_INVALID_DIGEST", `This host has no digest "${algorithm}", only MD5, SHA-1 and SHA-2`, Error);
  /** @type {Uint8Array[]} */
  const pieces = [];
  return {
    /** @param {unknown} data @param {string} [encoding] */
    update(data, encoding) {
      pieces.push(toBytes(data, encoding).slice());
      return this;
    },
    /** @param {string} [encoding] */
    digest(encoding) {
      const result = asBuffer(/** @type {Uint8Array} */ (native.digest(algorithm, join(pieces), key)));
      return encoding && encoding !== "buffer" ? result.toString(encoding) : result;
    },
  };
}

export const hashes = {
  createHash: (/** @type {string} */ algorithm) => start(algorithm),
  createHmac: (/** @type {string} */ algorithm, /** @type {unknown} */ key) => start(algorithm, toBytes(key).slice()),
  /** @param {number} size @param {(error: null, bytes: Uint8Array) => void} [done] */
  randomBytes(size, done) {
    const bytes = new Uint8Array(size);
    for (let at = 0; at < size; at += 65536) crypto.getRandomValues(bytes.subarray(at, at + 65536));
    return done ? native.setImmediate(() => done(null, asBuffer(bytes))) : asBuffer(bytes);
  },
  randomUUID: crypto.randomUUID,
  getRandomValues: crypto.getRandomValues,
  webcrypto: crypto,
};
