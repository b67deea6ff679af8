// Operators and literals that a target lacks.

/**
 * @param {any} base
 * @param {any} exponent
 */
export function __pow(base, exponent) {
  // Negation converts as ** does, and leaves a bigint one.
  base = -(-base);
  exponent = -(-exponent);
  if (typeof base !== "bigint" || typeof exponent !== "bigint") return Math.pow(base, exponent);
  if (exponent < 0) throw new RangeError("Exponent must be non-negative");
  let result = BigInt(1);
  for (const digit of exponent.toString(2)) result *= digit === "1" ? result * base : result;
  return result;
}

/**
 * https://tc39.es/ecma262/#sec-topropertykey
 * @param {any} value
 */
export function __key(value) {
  return Reflect.ownKeys({ [value]: 0 })[0];
}

/**
 * https://tc39.es/ecma262/#sec-copydataproperties
 * @param {any} target A new object.
 * @param {any} source
 * @param {PropertyKey[]} [excluded]
 */
export function __spread(target, source, excluded) {
  source = Object(source);
  for (const key of Reflect.ownKeys(source)) {
    if ((excluded && excluded.indexOf(key) >= 0) || !Object.prototype.propertyIsEnumerable.call(source, key)) continue;
    const value = source[key];
    if (key in target) Object.defineProperty(target, key, { enumerable: true, configurable: true, writable: true, value });
    else target[key] = value;
  }
  return target;
}

/**
 * Adds the properties that follow a spread in an object literal, accessors and `__proto__:` included.
 * @param {object} target
 * @param {object} literal
 */
export function __extend(target, literal) {
  const prototype = Object.getPrototypeOf(literal);
  if (prototype !== Object.prototype) Object.setPrototypeOf(target, prototype);
  for (const key of Reflect.ownKeys(literal)) {
    /** @type {any} */
    const own = Object.getOwnPropertyDescriptor(literal, key);
    // A getter leaves an earlier setter in place, and the other way round.
    if (own.get || own.set) for (const half of ["get", "set"]) if (!own[half]) delete own[half];
    Object.defineProperty(target, key, own);
  }
  // This is where a method of the literal looks for super.
  Object.setPrototypeOf(literal, Object.getPrototypeOf(target));
  return target;
}

/**
 * @param {unknown} source
 * @param {PropertyKey[]} excluded
 */
export function __rest(source, excluded) {
  if (source == null) throw new TypeError(`Cannot destructure ${source}`);
  return __spread({}, source, excluded);
}

/**
 * `super[key]` for code that has moved into a generator. Its `value` can be read and assigned.
 * @param {(key: unknown) => unknown} get
 * @param {(key: unknown, value: unknown) => void} set
 * @param {unknown} key
 */
export function __superTarget(get, set, key) {
  return {
    get value() {
      return get(key);
    },
    set value(value) {
      set(key, value);
    },
  };
}

/**
 * @param {(string | undefined)[]} cooked
 * @param {string[]} raw
 */
export function __template(cooked, raw) {
  return Object.freeze(Object.defineProperty(cooked, "raw", { value: Object.freeze(raw) }));
}

/** @returns {any} What a newer engine calls globalThis. */
export function __global() {
  return typeof self === "object" ? self : typeof global === "object" ? global : Function("return this")();
}

/**
 * import() that a target cannot parse. The file still loads there, and only this call fails.
 * @param {unknown} specifier
 * @param {unknown} [options]
 * @returns {Promise<unknown>}
 */
export function __importAtRunTime(specifier, options) {
  try {
    return Function("a", "b", options === undefined ? "return import(a)" : "return import(a, b)")(specifier, options);
  } catch (error) {
    return Promise.reject(error);
  }
}
