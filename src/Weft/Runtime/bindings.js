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
 * @param {(value: unknown) => void} [set] Missing for a constant or an import.
 */
export function __binding(get, set) {
  return {
    get value() {
      return get();
    },
    set value(value) {
      get();
      if (!set) throw new TypeError("Assignment to constant variable.");
      set(value);
    },
  };
}
