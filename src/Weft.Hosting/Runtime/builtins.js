// The parts of Node's built-in modules that need nothing but what the globals have.
import { TextDecoder, TextEncoder } from "./encoding.js";
import { format } from "./format.js";
import { inspect } from "./inspect.js";
import { expectFunction, failure, native } from "./native.js";
import { performance } from "./process.js";
import { URLSearchParams } from "./search-params.js";
import { clearImmediate, clearInterval, clearTimeout, setImmediate, setInterval, setTimeout } from "./timers.js";
import { URL } from "./url.js";

/** @typedef {{ signal?: import("./events.js").AbortSignal, ref?: boolean }} WaitOptions */

/** @param {unknown} address */
function fileURLToPath(address) {
  const { protocol, href } = new URL(address);
  const path = protocol === "file:" ? native.pathOfUrl(href.split(/[?#]/)[0]) : undefined;
  if (path === undefined) throw failure(protocol === "file:" ? "ERR_INVALID_FILE_URL_PATH" : "ERR_INVALID_URL_SCHEME", `${href} is not the URL of a local file`);
  return path;
}

/**
 * @param {(done: () => void) => { unref(): unknown } & Disposable} start
 * @param {unknown} value
 * @param {WaitOptions} [options]
 */
function wait(start, value, { signal, ref = true } = {}) {
  return new Promise((resolve, reject) => {
    const timer = start(() => {
      signal?.removeEventListener("abort", abort);
      resolve(value);
    });
    function abort() {
      timer[Symbol.dispose]();
      reject(Object.assign(new Error("The operation was aborted", { cause: signal?.reason }), { code: "ABORT_ERR", name: "AbortError" }));
    }
    if (!ref) timer.unref();
    if (signal?.aborted) abort();
    else signal?.addEventListener("abort", abort);
  });
}

export const timerPromises = {
  /** @type {(delay?: number, value?: unknown, options?: WaitOptions) => Promise<unknown>} */
  setTimeout: (delay, value, options) => wait((done) => setTimeout(done, delay), value, options),
  /** @type {(value?: unknown, options?: WaitOptions) => Promise<unknown>} */
  setImmediate: (value, options) => wait(setImmediate, value, options),
  /** @param {number} [delay] @param {unknown} [value] @param {WaitOptions} [options] */
  async *setInterval(delay, value, options) {
    for (;;) yield wait((done) => setTimeout(done, delay), value, options);
  },
};

const promisified = Symbol.for("nodejs.util.promisify.custom");

/** @param {any} original */
function promisify(original) {
  expectFunction(original);
  if (original === setTimeout || original === setImmediate) return original === setTimeout ? timerPromises.setTimeout : timerPromises.setImmediate;
  return original[promisified] ?? /** @this {unknown} @param {unknown[]} values */ function (...values) {
    return new Promise((resolve, reject) =>
      void original.call(this, ...values, (/** @type {unknown} */ error, /** @type {unknown} */ result) => (error ? reject(error) : resolve(result))));
  };
}
promisify.custom = promisified;

/** @param {Function} type @param {Function} parent */
function inherits(type, parent) {
  Object.defineProperty(type, "super_", { value: parent, writable: true, configurable: true });
  Object.setPrototypeOf(type.prototype, parent.prototype);
}

export const timers = { setTimeout, clearTimeout, setInterval, clearInterval, setImmediate, clearImmediate, promises: timerPromises };

export const url = { URL, URLSearchParams, fileURLToPath, pathToFileURL: (/** @type {string} */ path) => new URL(native.fileUrl(path)) };

/**
 * Packages wrap old functions in it when they load. The warning is for their authors, so it is left out.
 * @template T
 * @param {T} original
 */
const deprecate = (original) => original;

export const util = { deprecate, format, inspect, inherits, promisify, TextDecoder, TextEncoder };

export const perfHooks = { performance };

export const module = {
  createRequire: (/** @type {unknown} */ file) => native.createRequire(`${file}`.startsWith("file:") ? fileURLToPath(file) : `${file}`),
  isBuiltin: native.isBuiltin,
};
