// What the engine would check for a variable that had not been lifted out of its module's body, or merged with its import.

/** The value of a lifted variable until its declaration runs. */
export const __unset = {};

/**
 * @template T
 * @param {T} value
 * @param {string} name
 * @returns {T}
 */
export function __read(value, name) {
  if (value === __unset) throw new ReferenceError(`Cannot access '${name}' before initialization`);
  return value;
}

/**
 * A target that can stand wherever a variable is assigned, in a pattern too.
 * @param {() => unknown} get
 * @param {((value: unknown) => void) | 0} [set] Missing for a constant. It is 0 for an import, which refuses a write even before it has a value.
 */
export function __binding(get, set) {
  return {
    get value() {
      return get();
    },
    set value(value) {
      if (set !== 0) get();
      if (!set) throw new TypeError("Assignment to constant variable.");
      set(value);
    },
  };
}
