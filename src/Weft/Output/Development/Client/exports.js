// What an import means: https://tc39.es/ecma262/#sec-resolveexport
import { __nodeNamespace, __toESM } from "../../Runtime/commonjs.js";
import { __namespace } from "../../Runtime/namespace.js";

/** @import { Instance } from "./records.js" */

const ambiguous = () => undefined;

/**
 * @param {object} object
 * @param {string} name
 */
const has = (object, name) => Object.prototype.hasOwnProperty.call(object, name);

/**
 * The object that a module's imports are read from. A name is looked up at its first use, and is a plain getter after that.
 * @param {Instance | undefined} instance
 * @param {boolean} [asNode]
 */
export function viewOf(instance, asNode) {
  if (!instance) return {};
  const key = asNode && instance.require ? "nodeView" : "view";
  if (instance.made[key]) return instance.made[key];
  /** @type {ProxyHandler<object>} */
  const traps = {
    get(_, name) {
      const get = typeof name === "string" ? resolve(instance, name, asNode, []) : undefined;
      if (get) Object.defineProperty(view, name, { get });
      return get?.();
    },
    set: () => false,
  };
  const view = Object.create(new Proxy({}, traps));
  return (instance.made[key] = view);
}

/**
 * @param {Instance} instance
 * @param {boolean} [asNode]
 * @returns {any}
 */
export function namespaceOf(instance, asNode) {
  const { record, made, imported } = instance;
  if (record.kind === "external") return record.namespace;
  if (!instance.require) return (made.namespace ??= __namespace(gettersOf(instance)));
  if (!imported) return undefined;
  return asNode ? (made.nodeNamespace ??= nodeNamespaceOf(imported)) : (made.namespace ??= __toESM(imported.exports));
}

/**
 * It is made at its first use, and has the values that there were when the file was imported.
 * @param {NonNullable<Instance["imported"]>} imported
 */
function nodeNamespaceOf({ exports, values }) {
  const now = __nodeNamespace(exports);
  if (now === exports) return now;
  const namespace = Object.create(null, { [Symbol.toStringTag]: { value: "Module" } });
  for (const name of Object.keys(now)) namespace[name] = name !== "default" && name in values ? values[name] : now[name];
  return Object.freeze(namespace);
}

/**
 * @param {Instance} instance
 * @returns {Record<string, () => unknown>} In the order of their names.
 */
export function gettersOf(instance) {
  const getters = Object.create(null);
  for (const name of [...namesOf(instance, new Set(), new Set())].sort()) {
    const get = resolve(instance, name, true, []);
    if (get && get !== ambiguous) getters[name] = get;
  }
  return getters;
}

/**
 * Runs CommonJS for an import. Node reads its names once, at this point, where compilers read them at each use.
 * @param {Instance} instance
 */
export function importCommonJs(instance) {
  const exports = instance.require?.();
  const values = Object.create(null);
  for (const [name, property] of Object.entries(Object(exports) === exports ? Object.getOwnPropertyDescriptors(exports) : {})) {
    if ("value" in property) values[name] = property.value;
  }
  instance.imported = { exports, values };
}

/** @param {Instance} instance */
function starsOf({ record, linked }) {
  return /** @type {Instance[]} */ (record.requests.includes("s") ? linked.filter((target, index) => target && record.requests[index] === "s") : []);
}

/**
 * The names of a module that only shows them by running.
 * @param {Instance} instance
 */
function openNamesOf({ record, imported }) {
  const exports = record.namespace ?? imported?.exports;
  return Object(exports) === exports ? Object.keys(exports) : [];
}

/**
 * The keys of JSON are exports too.
 * @param {Instance} instance
 */
function ownNamesOf({ record, exports }) {
  const value = record.kind === "data" && typeof exports.default === "function" && exports.default();
  return [...Object.keys(exports), ...(value && Object.getPrototypeOf(value) === Object.prototype ? Object.keys(value) : [])];
}

/** @param {Instance} instance */
const isOpen = (instance) => instance.require || instance.record.kind === "external";

/**
 * @param {Instance} instance
 * @param {Set<string>} names
 * @param {Set<Instance>} seen
 */
function namesOf(instance, names, seen) {
  if (seen.has(instance)) return names;
  for (const name of isOpen(instance) ? openNamesOf(instance) : ownNamesOf(instance)) {
    if (name !== "default" || seen.size === 0) names.add(name);
  }
  seen.add(instance);
  for (const star of starsOf(instance)) namesOf(star, names, seen);
  return names;
}

/**
 * @param {Instance} instance
 * @param {string} name
 * @param {boolean | undefined} asNode
 * @param {[Instance, string][]} trail
 * @returns {(() => unknown) | undefined} Two names of one variable give the same function.
 */
function resolve(instance, name, asNode, trail) {
  const { record, exports, linked } = instance;
  if (isOpen(instance)) return (instance.made[`${asNode} ${name}`] ??= openGetter(instance, name, asNode));
  if (trail.some(([seen, asked]) => seen === instance && asked === name)) return undefined;
  trail = [...trail, [instance, name]];
  if (has(exports, name)) {
    const found = exports[name];
    if (typeof found === "function") return found;
    if (typeof found === "string") return resolve(instance, found, asNode, trail);
    const target = linked[found[0]];
    if (!target) return undefined;
    if (found[1] !== null) return resolve(target, found[1], record.isNode, trail);
    return (target.made[`all ${target.require && record.isNode}`] ??= () => namespaceOf(target, record.isNode));
  }
  if (name === "default") return undefined;
  if (record.kind !== "data") return resolveInStars(instance, name, trail);
  // import { version } from "./package.json"
  const whole = /** @type {() => any} */ (exports.default);
  return whole && (() => (has(Object(whole()), name) ? whole()[name] : undefined));
}

/**
 * @param {Instance} instance
 * @param {string} name
 * @param {[Instance, string][]} trail
 */
function resolveInStars(instance, name, trail) {
  let result;
  for (const star of starsOf(instance)) {
    const found = isOpen(star) && !openNamesOf(star).includes(name) ? undefined : resolve(star, name, instance.record.isNode, trail);
    if (found && result && found !== result) return ambiguous;
    result ??= found;
  }
  return result;
}

/**
 * @param {Instance} instance
 * @param {string} name
 * @param {boolean | undefined} asNode
 */
function openGetter(instance, name, asNode) {
  if (!instance.require) return () => instance.record.namespace[name];
  if (!asNode) return name === "default" ? () => namespaceOf(instance)?.default : () => instance.imported?.exports[name];
  if (name === "default" || name === "module.exports") return () => instance.imported?.exports;
  return () => {
    const { imported } = instance;
    return imported && (name in imported.values ? imported.values[name] : (imported.values[name] = imported.exports[name]));
  };
}
