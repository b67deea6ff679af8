// import() and require() of what was bundled.

/**
 * @template T
 * @param {() => T} load Runs the module and gives its namespace. It is called later, since import() never runs a module at once.
 */
export function __import(load) {
  return Promise.resolve().then(load);
}

/**
 * @param {string} load The first chunk's export that runs the module.
 * @param {Promise<any>[]} chunks That chunk, and the chunks that it needs, all on their way at once.
 */
export function __importChunk(load, ...chunks) {
  return Promise.all(chunks).then(([chunk]) => chunk[load]());
}

/**
 * @param {(ids: string[], resolve: (value: unknown) => void, reject: (error: unknown) => void) => void} require
 * @param {string} id
 */
export function __amdImport(require, id) {
  return new Promise((resolve, reject) => require([id], resolve, reject));
}

/**
 * Chooses among the modules that a computed specifier can name.
 * @param {Record<string, () => unknown>} loaders
 * @param {(specifier: unknown) => unknown} otherwise
 * @param {unknown} specifier
 */
export function __pick(loaders, otherwise, specifier) {
  return typeof specifier === "string" && Object.prototype.hasOwnProperty.call(loaders, specifier) ? loaders[specifier]() : otherwise(specifier);
}

/** @param {string} specifier */
export function __refuseAsync(specifier) {
  throw Object.assign(new Error(`require() cannot load ${specifier}, which uses top-level await`), { code: "ERR_REQUIRE_ASYNC_MODULE" });
}

/**
 * Fails as linking would, for a static import that had to become an import().
 * @param {object} namespace
 * @param {string} specifier
 * @param {string[]} names
 */
export function __checkExports(namespace, specifier, names) {
  for (const name of names) {
    if (!(name in namespace)) throw new SyntaxError(`The requested module '${specifier}' does not provide an export named '${name}'`);
  }
}

/** @param {string} base64 */
export function __bytes(base64) {
  return Uint8Array.from(typeof atob === "function" ? atob(base64) : Buffer.from(base64, "base64").toString("binary"), (character) => character.charCodeAt(0));
}
