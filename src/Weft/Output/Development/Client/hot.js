// import.meta.hot, by Vite's contract: https://vite.dev/guide/api-hmr

/** @import { Instance } from "./records.js" */
/** @import { Registry } from "./registry.js" */

/**
 * What one run of a module has asked for.
 * @typedef {object} HotState
 * @property {{ ids: string[], callback: (modules: unknown[]) => unknown }[]} accepts
 * @property {string[]} [acceptedExports] Set if it only takes its own update for importers of these.
 * @property {((data: object) => unknown)[]} disposers
 * @property {((data: object) => unknown)[]} pruners
 * @property {[string, (payload: any) => unknown][]} listeners
 */

/**
 * @param {Registry} registry
 * @param {Instance} instance
 */
export function createHot(registry, instance) {
  const { id, accepts: resolved } = instance.record;
  /** @type {HotState} */
  const state = (instance.hot = { accepts: [], disposers: [], pruners: [], listeners: [] });
  if (!registry.data.has(id)) registry.data.set(id, {});
  /** @param {string} specifier */
  const idOf = (specifier) => resolved?.[specifier] ?? specifier;
  /**
   * @param {string} accepted
   * @param {Function} [callback]
   */
  const acceptOne = (accepted, callback) => void state.accepts.push({ ids: [accepted], callback: ([module]) => callback?.(module) });
  return {
    data: registry.data.get(id),
    /**
     * @param {string | string[] | Function} [dependencies]
     * @param {Function} [callback]
     */
    accept(dependencies, callback) {
      if (typeof dependencies === "string") acceptOne(idOf(dependencies), callback);
      else if (Array.isArray(dependencies)) state.accepts.push({ ids: dependencies.map(idOf), callback: (modules) => callback?.(modules) });
      else acceptOne(id, dependencies);
    },
    /**
     * @param {string | string[]} names
     * @param {Function} [callback]
     */
    acceptExports(names, callback) {
      state.acceptedExports = (state.acceptedExports ?? []).concat(names);
      acceptOne(id, callback);
    },
    dispose: (/** @type {(data: object) => unknown} */ callback) => void state.disposers.push(callback),
    prune: (/** @type {(data: object) => unknown} */ callback) => void state.pruners.push(callback),
    decline() {},
    invalidate: (/** @type {string | undefined} */ message) => registry.host.invalidate(id, message),
    /**
     * @param {string} event
     * @param {(payload: any) => unknown} listener
     */
    on(event, listener) {
      state.listeners.push([event, listener]);
      registry.listening.add(state);
    },
    /**
     * @param {string} event
     * @param {Function} listener
     */
    off(event, listener) {
      state.listeners = state.listeners.filter((each) => each[0] !== event || each[1] !== listener);
    },
    send: (/** @type {string} */ event, /** @type {unknown} */ data) => registry.host.send(event, data),
  };
}

/**
 * Calls the listeners of an event. One that fails stops neither the others nor the update.
 * @param {Registry} registry
 * @param {string} event
 * @param {unknown} payload
 */
export function emit(registry, event, payload) {
  const listeners = [...registry.listening].flatMap((state) => state.listeners.filter(([name]) => name === event));
  return Promise.all(listeners.map(([, listener]) => new Promise((resolve) => resolve(listener(payload))).catch(console.error)));
}
