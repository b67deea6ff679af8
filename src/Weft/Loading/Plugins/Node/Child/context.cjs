// The `this` of a hook: https://rollupjs.org/plugin-development/#plugin-context
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { Unsupported, handlerOf, having } = require('./call.cjs');
const { combine } = require('./maps.cjs');
const { ask } = require('./pipe.cjs');
const { project } = require('./project.cjs');

/** @typedef {import('./call.cjs').Plugin} Plugin */

/** @type {Map<string, ReturnType<typeof newModule>>} */
const modules = new Map();
/** @type {Map<string, { name?: string, fileName?: string, source?: string | Uint8Array }>} By their references. */
const assets = new Map();
/** @type {Map<string, Map<string, unknown>>} */
const caches = new Map();
/** @type {{ bundle?: Record<string, any> }} Set while `generateBundle` runs, whose files appear in the bundle at once. */
const generating = {};

/** @param {string} id */
function newModule(id) {
  const ids = () => /** @type {string[]} */ ([]);
  return {
    id,
    /** @type {string | null} */ code: null,
    /** @type {Record<string, any>} */ meta: {},
    isEntry: false,
    isExternal: false,
    attributes: {},
    importedIds: ids(),
    dynamicallyImportedIds: ids(),
    importers: ids(),
    dynamicImporters: ids(),
    /** @type {{ original: string, maps: any[] } | undefined} */ history: undefined,
    get ast() {
      return parse(this.code ?? '');
    },
  };
}

/** @param {string} id */
function moduleOf(id) {
  const module = modules.get(id) ?? newModule(id);
  modules.set(id, module);
  return module;
}

/**
 * @param {string} code
 * @param {object} [options]
 */
function parse(code, options) {
  const parser = ['rollup/parseAst', 'vite', 'rolldown/parseAst'].find((name) => project.find(name));
  if (!parser) throw new Unsupported('this.parse needs the parser of vite, rolldown or rollup, and none is installed');
  return createRequire(project.file)(parser).parseAst(code, options);
}

/** @param {(string | Uint8Array)[]} parts */
const hashOf = (...parts) => parts.reduce((hash, part) => hash.update(part).update('\0'), createHash('sha256')).digest('hex');

/**
 * @param {string} fileName
 * @param {string | Uint8Array} source
 * @param {string} [name]
 */
const assetOf = (fileName, source, name) => ({ type: 'asset', fileName, source, name, names: name ? [name] : [], originalFileNames: [] });

class Context {
  #call;
  #plugin;

  /**
   * @param {import('./call.cjs').Call} call
   * @param {Plugin} plugin
   */
  constructor(call, plugin) {
    this.#call = call;
    this.#plugin = plugin;
    this.environment = project.environment;
    this.meta = { rollupVersion: '4.50.0', ...project.versions, watchMode: project.settings.watches };
    this.fs = fs.promises;
  }

  get cache() {
    if (!caches.has(this.#plugin.name)) caches.set(this.#plugin.name, new Map());
    return caches.get(this.#plugin.name);
  }

  // They are bound, since plugins take them apart.
  addWatchFile = (/** @type {string} */ file) => void this.#call.effects.watched.push(String(file));
  getWatchFiles = () => [...new Set([...[...modules.keys()].filter((id) => path.isAbsolute(id)), ...this.#call.effects.watched])];
  getModuleIds = () => modules.keys();
  getModuleInfo = (/** @type {string} */ id) => modules.get(id) ?? null;
  debug = () => {};
  info = (/** @type {any} */ log) => console.log(typeof log === 'function' ? log() : (log?.message ?? log));

  parse = (/** @type {string} */ code, /** @type {object} */ options) => {
    const lang = /\.[mc]?(tsx?|jsx)$/.exec(this.#call.id ?? '')?.[1];
    return parse(code, { lang, ...options });
  };

  warn = (/** @type {any} */ given, /** @type {any} */ position) => {
    const log = typeof given === 'function' ? given() : given;
    const described = { ...(typeof log === 'string' ? { message: log } : log), plugin: this.#plugin.name, code: 'PLUGIN_WARNING' };
    if (having(project.plugins, 'onLog').some((plugin) => plugin !== this.#plugin && handlerOf(plugin.onLog).call(this, 'warn', described) === false)) return;
    this.#call.log('warning', this.#plugin.name, log, position);
  };

  error = (/** @type {any} */ given, /** @type {any} */ position = undefined) => {
    const error = given instanceof Error ? given : Object.assign(new Error(given?.message ?? given), typeof given === 'object' ? given : {});
    throw Object.assign(error, position === undefined ? {} : typeof position === 'number' ? { pos: position } : { loc: position });
  };

  resolve = async (/** @type {string} */ specifier, /** @type {string=} */ importer, { skipSelf = true } = {}) => {
    const found = await ask('resolve', { call: this.#call.number, specifier, importer, skipSelf });
    return found && { ...found, attributes: {}, meta: modules.get(found.id)?.meta ?? {}, moduleSideEffects: true, resolvedBy: 'weft' };
  };

  load = async (/** @type {{ id: string, resolveDependencies?: boolean }} */ { id, resolveDependencies }) => {
    if (resolveDependencies) throw new Unsupported('this.load has no option resolveDependencies');
    return Object.assign(moduleOf(id), { code: await ask('load', { call: this.#call.number, id }) });
  };

  getCombinedSourcemap = () => {
    const id = this.#call.id ?? '';
    const { original = this.#call.code ?? '', maps = [] } = modules.get(id)?.history ?? {};
    return project.settings.sourcemap || maps.length > 0 ? combine(id, original, maps) : { version: 3, sources: [id], names: [], mappings: '' };
  };

  emitFile = (/** @type {any} */ file) => {
    if (file.type === 'chunk') throw new Unsupported('this.emitFile cannot make a chunk. Name the module among the entries');
    if (project.settings.command === 'serve') this.#call.log('warning', this.#plugin.name, new Unsupported('this.emitFile does nothing under weft dev'));
    const source = file.type === 'prebuilt-chunk' ? file.code : file.source;
    const reference = hashOf(file.name ?? '', file.fileName ?? '', source ?? `${assets.size}`).slice(0, 12);
    assets.set(reference, { name: file.name, fileName: file.fileName });
    if (source !== undefined) this.setAssetSource(reference, source);
    return reference;
  };

  setAssetSource = (/** @type {string} */ reference, /** @type {string | Uint8Array} */ source) => {
    const asset = assets.get(reference) ?? this.error(`No file was emitted as "${reference}"`);
    const { name, ext } = path.parse(asset.name ?? 'asset');
    /** @type {Record<string, string>} */
    const parts = { '[name]': name, '[hash]': hashOf(source).slice(0, 8), '[ext]': ext.slice(1), '[dir]': '.' };
    const fileName = (asset.fileName ??= path.posix.normalize(project.settings.assetNames.replace(/\[\w+\]/g, (/** @type {string} */ part) => parts[part] ?? part) + ext));
    if (generating.bundle) generating.bundle[fileName] = assetOf(fileName, source, asset.name);
    else this.#call.effects.emitted.push({ plugin: this.#plugin.name, reference, fileName, base64: Buffer.from(source).toString('base64') });
  };

  getFileName = (/** @type {string} */ reference) => assets.get(reference)?.fileName ?? this.error(`The file "${reference}" has no source yet`);
}

/**
 * Calls one hook of one plugin.
 * @param {import('./call.cjs').Call} call
 * @param {Plugin} plugin
 * @param {string} hook
 * @param {unknown[]} parameters
 * @returns {Promise<any>}
 */
const invoke = (call, plugin, hook, ...parameters) =>
  call.run(plugin.name, () => handlerOf(plugin[hook]).apply(new Context(call, plugin), parameters));

/**
 * Calls a hook of every plugin that has it, one after the other.
 * @param {import('./call.cjs').Call} call
 * @param {string} hook
 * @param {unknown[]} parameters
 */
async function invokeAll(call, hook, ...parameters) {
  for (const plugin of having(project.plugins, hook)) await invoke(call, plugin, hook, ...parameters);
}

module.exports = { assetOf, generating, invoke, invokeAll, moduleOf, modules };
