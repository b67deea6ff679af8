// What a format lacks, taken from whatever host the output finds itself in.

/** @type {(specifier: string) => unknown} */
export const __require =
  typeof require === "function"
    ? require
    : (specifier) => {
        throw Object.assign(new Error(`Cannot find module '${specifier}': it was not bundled, and this host has no require()`), { code: "MODULE_NOT_FOUND" });
      };

/**
 * import.meta for a CommonJS file.
 * @param {NodeJS.Require} require
 * @param {NodeJS.Module} module
 */
export function __commonJsMeta(require, module) {
  // Node has the prefix node: from 14.18, pathToFileURL from 10.12, and module.path from 11.14.
  const { URL, pathToFileURL = (/** @type {string} */ path) => Object.assign(new URL("file:"), { pathname: path.replace(/%/g, "%25") }) } = require("url");
  const dirname = module.path ?? require("path").dirname(module.filename);
  const url = pathToFileURL(module.filename).href;
  /** @param {string} specifier */
  const resolve = (specifier) => {
    if (/^(\.{0,2}\/|[a-z][a-z\d+.-]*:)/i.test(specifier)) return new URL(specifier, url).href;
    const found = require.resolve(specifier);
    return found === specifier ? `node:${found}` : pathToFileURL(found).href;
  };
  return { __proto__: null, dirname, filename: module.filename, main: require.main === module, resolve, url };
}

/**
 * import.meta for a classic script.
 * @param {any} [script] Its element, if this is called after the script has first run.
 */
export function __scriptMeta(script = globalThis.document?.currentScript) {
  if (typeof module === "object" && typeof require === "function" && module.filename) return __commonJsMeta(require, module);
  const url = script?.src || globalThis.document?.baseURI || globalThis.location?.href;
  return { __proto__: null, resolve: (/** @type {string} */ specifier) => new URL(specifier, url).href, url };
}
