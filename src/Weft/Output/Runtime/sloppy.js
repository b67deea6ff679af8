// What sloppy code does by itself, for where it has to run as strict code.

/**
 * @param {unknown} value
 * @returns {any}
 */
export function __sloppyThis(value) {
  return Object(value ?? globalThis);
}

/**
 * Ties a parameter to its place in `arguments`.
 * @param {IArguments} list
 * @param {number} index
 * @param {() => unknown} get
 * @param {(value: unknown) => void} set
 */
export function __mapArgument(list, index, get, set) {
  if (index < list.length) Object.defineProperty(list, index, { get, set });
}

/**
 * Stands for an object in a write that may be refused, which sloppy code lets pass.
 * @param {any} object
 * @returns {any}
 */
export function __lenient(object) {
  return new Proxy({}, { get: (_, key) => object[key], set: (_, key, value) => (Reflect.set(Object(object), key, value), true) });
}
