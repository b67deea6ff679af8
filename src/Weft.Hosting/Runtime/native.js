// What the host does for these files; Globals/Natives.cs has the other side.

/**
 * @typedef {object} ResponseHead
 * @property {number} status
 * @property {string} statusText
 * @property {[string, string][]} headers
 * @property {() => Promise<Uint8Array | undefined>} read Gives the body's next piece, or nothing at its end.
 */

/**
 * @typedef {object} Native
 * @property {number} timeOrigin
 * @property {() => number} now
 * @property {(callback: () => void, delay: number) => number} setTimer
 * @property {(id: number) => void} clearTimer
 * @property {(id: number, keepsAlive: boolean) => void} refTimer
 * @property {(callback: () => void) => void} setImmediate
 * @property {(callback: () => void) => void} queueMicrotask
 * @property {(callback: () => void) => void} nextTick
 * @property {() => { env: Record<string, string>, argv: string[], platform: string, arch: string, version: string, language: string }} describeProcess
 * @property {(path: string) => string} fullPath
 * @property {(path: string) => string} fileUrl
 * @property {(url: string) => string | undefined} pathOfUrl
 * @property {(emit: (name: string, ...values: unknown[]) => boolean) => void} setEmitter
 * @property {(code: number | undefined) => void} setExitCode
 * @property {() => never} exit
 * @property {(text: string, isError: boolean) => void} write
 * @property {(value: object) => string} kindOf The built-in class whose internal slots it has, or "Object".
 * @property {(value: object) => boolean} hasHiddenState Whether it is a generator, a formatter or the like, of the kind "Object".
 * @property {(value: unknown) => object | undefined} proxyTarget
 * @property {(iterator: object) => Iterable<unknown>} copyIterator Of a map or a set.
 * @property {(promise: object) => [0 | 1 | 2, unknown]} promiseState Pending, fulfilled or rejected, and with what.
 * @property {(value: object) => (string | symbol)[]} namedKeys Its own keys that are not indexes.
 * @property {(text: string) => Uint8Array} encodeUtf8
 * @property {(label: string, isFatal: boolean) => { name: string, decode(bytes: Uint8Array, expectsMore: boolean): string } | undefined} createDecoder
 * @property {(bytes: Uint8Array, encoding: string) => string} toText
 * @property {(text: string, encoding: string) => Uint8Array} toBytes
 * @property {(first: Uint8Array, second: Uint8Array) => number} compareBytes
 * @property {(algorithm: string, data: Uint8Array, key?: Uint8Array) => Uint8Array | undefined} digest With a key, the HMAC.
 * @property {() => Map<object, unknown> | undefined} getContext
 * @property {(context: Map<object, unknown> | undefined) => void} setContext
 * @property {(module: string, name: string) => Error} missingBuiltin
 * @property {(domain: string) => string | undefined} domainToAscii
 * @property {(request: { url: string, method: string, headers: string[][], body: Uint8Array | null }) => { head: Promise<ResponseHead>, close(): void }} fetch
 * @property {(count: number) => Uint8Array} randomBytes
 * @property {(path: string) => Function} createRequire
 * @property {(specifier: string) => boolean} isBuiltin
 */

/** @type {Native} */
export const native = /** @type {any} */ (import.meta).native;

export const customInspect = Symbol.for("nodejs.util.inspect.custom");

/**
 * @param {string} code
 * @param {string} message
 * @param {ErrorConstructor} [Type]
 */
export const failure = (code, message, Type = TypeError) => Object.assign(new Type(message), { code });

/**
 * How the host calls an export. A direct call would show in stack traces as a frame at the function's own declaration.
 * @param {Function} target
 * @param {unknown[]} values
 */
export const invoke = (target, ...values) => target(...values);

/** @param {unknown} callback */
export function expectFunction(callback) {
  if (typeof callback !== "function") throw failure("ERR_INVALID_ARG_TYPE", "The callback must be a function");
}

/** @type {WeakSet<object>} The prototypes of the host's classes, whose state a copy of their properties would lose. */
export const branded = new WeakSet();

/**
 * Gives a class its tag, and has the console show the named getters as if they were properties.
 * @param {Function} type
 * @param {string[]} [shown]
 */
export function brand(type, shown) {
  branded.add(type.prototype);
  Object.defineProperty(type.prototype, Symbol.toStringTag, { value: type.name, configurable: true });
  if (!shown) return;
  /** @type {(this: any, depth: number, options: object, inspect: Function) => string} */
  const value = function (depth, options, inspect) {
    return depth < 0 ? `[${type.name}]` : `${type.name} ${inspect(Object.fromEntries(shown.map((key) => [key, this[key]])), { ...options, depth })}`;
  };
  Object.defineProperty(type.prototype, customInspect, { value, configurable: true, writable: true });
}
