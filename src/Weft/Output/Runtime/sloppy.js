// What sloppy code does by itself, for where it has to run as strict code.

/**
 * Stands for an object in a write that may be refused, which sloppy code lets pass.
 * @param {any} object
 * @returns {any}
 */
export function __lenient(object) {
  return new Proxy({}, { get: (_, key) => object[key], set: (_, key, value) => (Reflect.set(Object(object), key, value), true) });
}
