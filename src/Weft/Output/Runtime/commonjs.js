// CommonJS modules, and how they and ES modules see each other.

/** @typedef {{ exports: any, [more: string]: unknown }} Module */

/**
 * @param {(this: any, exports: any, module: Module) => void} body
 * @param {() => Module} [create]
 * @returns {() => any} The module's require. As in Node, a module that throws is forgotten and runs again.
 */
export function __commonJS(body, create) {
  /** @type {Module | undefined} */
  let module;
  return () => {
    if (!module) {
      module = create ? create() : { exports: {} };
      try {
        body.call(module.exports, module.exports, module);
      } catch (error) {
        module = undefined;
        throw error;
      }
      module.loaded = true;
    }
    return module.exports;
  };
}

/**
 * For a file that looks at more of `module` than its exports.
 * @param {string} id
 * @param {boolean} isMain
 * @param {unknown} require
 * @returns {() => Module}
 */
export function __fullModule(id, isMain, require) {
  return () => ({ id: isMain ? "." : id, filename: id, exports: {}, loaded: false, parent: isMain ? null : {}, children: [], paths: [], require });
}

/**
 * The namespace that Node makes of CommonJS: its properties as they are now, and all of it as the default.
 * @param {any} exports
 */
export function __nodeNamespace(exports) {
  if (exports?.[Symbol.toStringTag] === "Module") return exports;
  const namespace = Object.create(null, { [Symbol.toStringTag]: { value: "Module" } });
  const names = Object(exports) === exports ? Object.keys(exports) : [];
  if (exports?.__esModule) names.push("__esModule");
  for (const name of [...names, "default", "module.exports"].sort()) {
    try {
      namespace[name] = name === "default" || name === "module.exports" ? exports : exports[name];
    } catch {
      namespace[name] = undefined;
    }
  }
  return Object.freeze(namespace);
}

/**
 * The namespace that compilers make of CommonJS: itself if it was an ES module, and otherwise its live properties and itself as the default.
 * @param {any} exports
 */
export function __toESM(exports) {
  if (exports?.__esModule || exports?.[Symbol.toStringTag] === "Module") return exports;
  const namespace = Object.create(Object(exports) === exports ? Object.getPrototypeOf(exports) : null);
  for (const name of Object(exports) === exports ? Object.getOwnPropertyNames(exports) : []) {
    const enumerable = Object.prototype.propertyIsEnumerable.call(exports, name);
    if (name !== "default") Object.defineProperty(namespace, name, { enumerable, get: () => exports[name] });
  }
  return Object.defineProperty(namespace, "default", { enumerable: true, value: exports });
}

/**
 * @param {any} from
 * @param {object} exports
 */
export function __exportStar(from, exports) {
  for (const name in from) {
    if (name !== "default" && !Object.prototype.hasOwnProperty.call(exports, name)) {
      Object.defineProperty(exports, name, { enumerable: true, get: () => from[name] });
    }
  }
}

/**
 * import() in a file that was converted to CommonJS along with what it loads.
 * @param {(specifier: string) => unknown} require
 * @param {unknown} specifier
 * @returns {Promise<any>}
 */
export function __requireImport(require, specifier) {
  return new Promise((resolve) => resolve(`${specifier}`)).then((text) => __toESM(require(text)));
}
