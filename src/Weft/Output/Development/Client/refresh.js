// Fast Refresh, through the project's own react-refresh or @prefresh/core.
import { gettersOf } from "./exports.js";

/** @import { Instance } from "./records.js" */
/** @import { Registry } from "./registry.js" */

/**
 * @typedef {object} Framework
 * @property {(type: any, id: string) => void} register
 * @property {(type: any, key: string, resets: boolean, customHooks: () => unknown[]) => void} sign
 * @property {(context: any, id: string) => unknown} keep
 * @property {(value: any) => boolean} isComponent
 * @property {() => void} refresh
 */

/**
 * A module keeps what it imported, so an old component still names its old hooks when it is compared. Nothing is noted while it renders.
 * @type {Record<string, (runtime: any) => Framework>}
 */
const adapters = {
  react(runtime) {
    runtime.injectIntoGlobalHook(globalThis);
    return {
      register: (type, id) => (typeof type === "function" || runtime.isLikelyComponentType(type)) && runtime.register(type, id),
      sign: runtime.setSignature,
      keep: (context) => context,
      isComponent: runtime.isLikelyComponentType,
      refresh: runtime.performReactRefresh,
    };
  },
  preact() {
    const core = /** @type {any} */ (globalThis).__PREFRESH__;
    const contexts = new Map();
    /** @param {unknown} type */
    const keyOf = (type) => core.computeKey(core.getSignature(type));
    return {
      register: core.register,
      sign: (type, key, resets, customHooks) => core.sign(type, key, resets, customHooks, "begin"),
      // Mounted consumers know a context by its id, so the first one stays and takes the new default value.
      keep(context, id) {
        if (!context?.__c) return context;
        if (!contexts.has(id)) contexts.set(id, context);
        return Object.assign(contexts.get(id), { __: context.__ });
      },
      isComponent: (value) => typeof value === "function" && Boolean(value.prototype?.render || value.prototype?.isReactComponent || /^[A-Z]/.test(value.displayName ?? value.name)),
      refresh() {
        const pending = [...core.getPendingUpdates()];
        core.flush();
        for (const [before, after] of pending) core.replaceComponent(before, after, keyOf(before) !== keyOf(after) || Boolean(core.getSignature(after).forceReset));
      },
    };
  },
};

/**
 * Starts each runtime, which must come before the framework itself runs.
 * @param {Registry} registry
 * @param {Record<string, string>} runtimes The id of each framework's.
 */
export function startRefresh(registry, runtimes) {
  for (const [framework, id] of Object.entries(runtimes)) {
    if (registry.tools.has(id)) continue;
    registry.tools.add(id);
    registry.frameworks.push(adapters[framework](registry.require(id)));
  }
}

/**
 * @param {Registry} registry
 * @param {unknown} value
 */
const isComponent = (registry, value) => registry.frameworks.some((framework) => framework.isComponent(value));

/**
 * Whether a module takes its own updates, because it exports components.
 * @param {Registry} registry
 * @param {Instance} instance
 */
export function isRefreshBoundary(registry, instance) {
  return Boolean(instance.record.hasComponents) && Object.values(gettersOf(instance)).some((get) => isComponent(registry, get()));
}

/**
 * Pairs the components that two runs of a module export. Gives false if its importers must run again, because they hold an export that is
 * no component and has changed.
 * @param {Registry} registry
 * @param {Instance} old
 * @param {Instance} current
 */
export function registerExports(registry, old, current) {
  const [before, after] = [gettersOf(old), gettersOf(current)];
  let isContained = Object.keys(before).join() === Object.keys(after).join();
  for (const name of Object.keys(after).filter((each) => each in before)) {
    const pair = [before[name](), after[name]()];
    if (Object.is(pair[0], pair[1])) continue;
    if (!pair.every((value) => isComponent(registry, value))) isContained = false;
    else for (const framework of registry.frameworks) for (const value of pair) framework.register(value, `${current.record.id} export ${name}`);
  }
  return isContained;
}

/** @param {Registry} registry */
export function refreshComponents(registry) {
  for (const framework of registry.frameworks) framework.refresh();
}
