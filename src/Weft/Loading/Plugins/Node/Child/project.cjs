// What this process knows of the project. There is one for its whole life.
const { createRequire } = require('node:module');
const path = require('node:path');
const { pathToFileURL } = require('node:url');

const project = {
  /** @type {import('./call.cjs').Plugin[]} In the order of their `enforce`. */
  plugins: [],
  /** The file from which packages are found. */
  file: path.resolve('weft.config.mjs'),
  /** @type {any} What NodePlugins.cs says of the build. */
  settings: {},
  /** @type {any} Vite's resolved configuration. */
  config: undefined,
  /** @type {any} Vite's `this.environment`. */
  environment: undefined,
  /** @type {any} Rollup's input options. */
  input: {},
  /** Those in `this.meta`. */
  versions: {},

  /**
   * The path of one of the project's own packages, if it is installed.
   * @param {string} name
   * @param {string} [from]
   * @returns {string | undefined}
   */
  find(name, from) {
    try {
      return createRequire(from ?? project.file).resolve(name);
    } catch {
      return undefined;
    }
  },

  /** @param {string} file */
  import: (file, query = '') => import(pathToFileURL(file).href + query),
};

module.exports = { project };
