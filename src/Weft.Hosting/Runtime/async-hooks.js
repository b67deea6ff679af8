// https://nodejs.org/api/async_context.html. The context is a map from each storage to its store, and is never changed, only replaced.
import { native } from "./native.js";

/** @param {Map<object, unknown> | undefined} context @param {Function} callback @param {unknown} self @param {unknown[]} values */
function runIn(context, callback, self, values) {
  const outer = native.getContext();
  native.setContext(context);
  try {
    return Reflect.apply(callback, self, values);
  } finally {
    native.setContext(outer);
  }
}

class AsyncLocalStorage {
  #usual;

  /** @param {{ defaultValue?: unknown }} [options] */
  constructor(options) {
    this.#usual = options?.defaultValue;
  }

  static snapshot() {
    const context = native.getContext();
    return (/** @type {Function} */ callback, /** @type {unknown[]} */ ...values) => runIn(context, callback, undefined, values);
  }

  /** @param {Function} callback */
  static bind(callback) {
    const context = native.getContext();
    return /** @this {unknown} @param {unknown[]} values */ function (...values) {
      return runIn(context, callback, this, values);
    };
  }

  getStore() {
    const context = native.getContext();
    return context?.has(this) ? context.get(this) : this.#usual;
  }

  /** @param {unknown} store @param {Function} callback @param {unknown[]} values */
  run(store, callback, ...values) {
    return runIn(new Map(native.getContext()).set(this, store), callback, undefined, values);
  }

  /** @param {Function} callback @param {unknown[]} values */
  exit(callback, ...values) {
    return this.run(undefined, callback, ...values);
  }

  /** @param {unknown} store */
  enterWith(store) {
    native.setContext(new Map(native.getContext()).set(this, store));
  }
}

export const asyncHooks = { AsyncLocalStorage };
