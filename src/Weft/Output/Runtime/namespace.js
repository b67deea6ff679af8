// Module namespace objects: https://tc39.es/ecma262/#sec-module-namespace-exotic-objects

/** @typedef {Record<string, () => unknown>} Getters */

/**
 * Only a proxy can have properties that are live, look like data, and refuse to be written.
 * @param {Getters} getters In the order of their names.
 * @param {string} [tag]
 * @returns {any}
 */
export function __namespace(getters, tag = "Module") {
  const target = Object.create(null, { [Symbol.toStringTag]: { value: tag } });
  for (const name of Object.keys(getters)) target[name] = undefined;
  /** @param {any} key */
  const get = (key) => (typeof key === "string" && key in target ? (target[key] = getters[key]()) : target[key]);
  /** @param {string | symbol} key */
  const describe = (key) => (get(key), Reflect.getOwnPropertyDescriptor(target, key));
  // Node's console looks past one proxy, so a second lets it see current values.
  /** @type {ProxyHandler<object>} */
  const traps = {
    get: (_, key) => get(key),
    set: () => false,
    getOwnPropertyDescriptor: (_, key) => describe(key),
    defineProperty: (_, key, wanted) => {
      /** @type {any} */
      const current = describe(key);
      return current && Object.keys(wanted).every((field) => field in current && Object.is(Reflect.get(wanted, field), current[field]));
    },
  };
  return new Proxy(new Proxy(Object.seal(target), traps), {});
}

/**
 * @param {Getters} getters
 * @param {any[]} stars The namespaces of modules whose names are only known at run time.
 * @returns {Getters}
 */
export function __withStars(getters, ...stars) {
  const all = Object.assign(Object.create(null), getters);
  for (const star of stars) {
    for (const name of Object.keys(star)) if (name !== "default" && !(name in all)) all[name] = () => star[name];
  }
  const sorted = Object.create(null);
  for (const name of Object.keys(all).sort()) sorted[name] = all[name];
  return sorted;
}

/**
 * What require() gives for an ES module with a default export: Node marks it for code compiled from ESM.
 * @param {any} namespace
 */
export function __requiredNamespace(namespace) {
  const names = Reflect.ownKeys(namespace).filter((key) => typeof key === "string");
  const getters = Object.create(null);
  for (const name of [...names, "__esModule"].sort()) getters[name] = () => name === "__esModule" || namespace[name];
  return __namespace(getters);
}

/**
 * The namespace of `import defer`, which runs its module when one of its names is first asked about.
 * @param {Getters} getters
 * @param {() => void} run
 */
export function __deferredNamespace(getters, run) {
  /** @type {Record<string, (target: object, key?: unknown, ...rest: unknown[]) => unknown>} */
  const traps = {};
  for (const trap of /** @type {const} */ (["get", "has", "ownKeys", "deleteProperty", "defineProperty", "getOwnPropertyDescriptor"])) {
    traps[trap] = (target, key, ...rest) => {
      if (typeof key !== "symbol" && key !== "then") run();
      return /** @type {Function} */ (Reflect[trap])(target, key, ...rest);
    };
  }
  return new Proxy(__namespace(getters, "Deferred Module"), traps);
}
