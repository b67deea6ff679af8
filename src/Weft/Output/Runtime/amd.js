// AMD modules, by the rules of RequireJS. The build has put a way to load each dependency in place of its id.

/** @typedef {string | (() => unknown)} Dependency A special or a named module, or the function that runs a file. */
/** @typedef {{ id: string, needs: Dependency[], factory: any, started?: boolean, value?: unknown }} Definition */

/** @type {Record<string, Definition>} */
const definitions = /* @__PURE__ */ Object.create(null);

/** What `require.config` says that only matters as the program runs. @type {{ config: any, shim: any }} */
const settings = { config: {}, shim: {} };

/**
 * @param {Definition} definition
 * @param {(value: unknown) => void} [publish] Is told what the other members of a cycle see until the factory has run.
 * @returns {unknown}
 */
function run(definition, publish) {
  if (definition.started) return definition.value;
  definition.started = true;
  const { id, needs, factory } = definition;
  const hasExports = needs.indexOf("exports") >= 0, hasModule = needs.indexOf("module") >= 0;
  const exports = hasExports || hasModule ? {} : undefined;
  const module = { id, uri: `${id}.js`, config: () => settings.config[id] || {}, exports };
  definition.value = hasExports ? exports : undefined;
  if (publish) publish(definition.value);
  try {
    const values = needs.map((need) => (need === "exports" ? exports : need === "module" ? module : load(need)));
    const result = typeof factory === "function" ? factory.apply(exports, values) : factory;
    return (definition.value = result === undefined ? module.exports : result);
  } catch (error) {
    definition.started = false;
    throw error;
  }
}

/**
 * @param {Dependency} need
 * @returns {unknown}
 */
function load(need) {
  if (typeof need === "function") return need();
  if (need === "require") return amdRequire;
  if (need in definitions) return run(definitions[need]);
  throw Object.assign(new Error(`The AMD module "${need}" is not defined, and was not bundled under that id`), { requireModules: [need] });
}

/**
 * AMD's `require`.
 * @param {any} needs An id, or a list in which each file is the promise of its chunk.
 * @param {any} [callback]
 * @param {any} [errback]
 * @param {any} [last]
 * @returns {any}
 */
function amdRequire(needs, callback, errback, last) {
  if (typeof needs === "string") return load(needs);
  if (!Array.isArray(needs)) {
    Object.assign(settings.config, needs.config);
    Object.assign(settings.shim, needs.shim);
    if (needs.deps || needs.callback) amdRequire(needs.deps || [], needs.callback);
    return Array.isArray(callback) ? amdRequire(callback, errback, last) : amdRequire;
  }
  // Nothing runs until every chunk has come, so the order does not depend on the network.
  Promise.all(needs).then((loaded) => {
    let values;
    try {
      values = loaded.map((each) => (typeof each !== "object" ? load(each) : each.__amdRun ? each.__amdRun() : each.default || each));
    } catch (error) {
      return fail(error, errback);
    }
    if (callback) callback(...values);
  }, (error) => fail(error, errback));
  return amdRequire;
}

/**
 * @param {unknown} error
 * @param {((error: unknown) => void) | undefined} errback
 */
function fail(error, errback) {
  const handler = errback || /** @type {any} */ (amdRequire).onError;
  if (!handler) throw error;
  handler(error);
}

/**
 * What one file has in place of the loader.
 * @param {string} id
 * @param {(value: unknown) => void} publish Sets the value of the file.
 * @param {boolean} takesAnyName Whether a module of another name may be the file's value.
 */
export function __amd(id, publish, takesAnyName) {
  /** @type {Definition | undefined} */
  let own;
  /** @type {Definition | undefined} */
  let last;
  /** @type {Definition | undefined} */
  let shimmed;
  /** @param {any[]} given */
  const define = (...given) => {
    const name = typeof given[0] === "string" ? given.shift() : undefined;
    const factory = given[given.length - 1];
    const arity = typeof factory === "function" ? factory.length : 0;
    const needs = Array.isArray(given[0]) && given.length > 1 ? given[0] : ["require", "exports", "module"].slice(0, arity > 1 ? 3 : arity);
    last = { id: name || id, needs, factory };
    if (!own && (!name || `/${id}`.endsWith(`/${name}`))) own = definitions[last.id] = last;
    else if (!(last.id in definitions)) definitions[last.id] = last;
  };
  define.amd = { jQuery: true };
  const host = /** @type {any} */ (globalThis);
  return {
    define,
    host,
    require: Object.assign(amdRequire, {
      config: amdRequire,
      defined: (/** @type {string} */ name) => name in definitions && !!definitions[name].started,
      specified: (/** @type {string} */ name) => name in definitions,
      toUrl: (/** @type {string} */ path) => path,
    }),
    /**
     * Starts a script that may define nothing.
     * @param {string[]} globals The names that it declares.
     * @param {Dependency[]} needs What its shim says must run first.
     * @param {string} [path] The global that its shim says is its value.
     */
    script(globals, needs, path) {
      const values = needs.map(load);
      for (const name of globals) if (!(name in host)) host[name] = undefined;
      const factory = () => {
        const init = settings.shim[id] && settings.shim[id].init;
        return (init && init.apply(host, values)) || (path && path.split(".").reduce((owner, key) => owner && owner[key], host));
      };
      shimmed = { id, needs: [], factory };
    },
    /** A factory runs once the whole of its file has. */
    finish() {
      const definition = own || (takesAnyName && last) || shimmed;
      if (definition) publish(run((definitions[id] = definition), publish));
    },
  };
}

/**
 * webpack's `require.context`.
 * @param {Record<string, () => unknown>} loaders
 * @param {string} id
 * @param {boolean} isLazy
 */
export function __requireContext(loaders, id, isLazy) {
  /** @param {string} key */
  const resolve = (key) => {
    if (Object.prototype.hasOwnProperty.call(loaders, key)) return key;
    throw Object.assign(new Error(`Cannot find module '${key}'`), { code: "MODULE_NOT_FOUND" });
  };
  /** @param {string} key */
  const get = (key) => loaders[resolve(key)]();
  return Object.assign((/** @type {string} */ key) => (isLazy ? Promise.resolve(key).then(get) : get(key)), {
    id,
    keys: () => Object.keys(loaders),
    resolve: (/** @type {string} */ key) => id + resolve(key).slice(1),
  });
}
