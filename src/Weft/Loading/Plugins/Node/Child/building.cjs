// Rollup's build hooks.
const path = require('node:path');
const { Unsupported, having, rankOf } = require('./call.cjs');
const { invoke, invokeAll, moduleOf, modules } = require('./context.cjs');
const { Filter } = require('./filters.cjs');
const { asObject, toText } = require('./maps.cjs');
const { project } = require('./project.cjs');

/**
 * @typedef {import('./call.cjs').Call} Call
 * @typedef {{ plugin: import('./call.cjs').Plugin, hook: string, filter: Filter }} Hook
 */

const FILTERED = ['resolveDynamicImport', 'resolveId', 'load', 'transform', 'renderChunk'];
const TYPES = ['js', 'jsx', 'ts', 'tsx', 'json', 'css', 'text'];

/** @type {Hook[]} Weft calls them by their place here. */
let hooks = [];
/** @type {Map<string, any>} The latest map of each hook for each module. Weft asks for those that it turns out to need. */
const maps = new Map();

/** Some plugins set their filters while they are configured, so this comes after that. */
function listHooks() {
  hooks = FILTERED.flatMap((hook) => having(project.plugins, hook).map((plugin) => ({ plugin, hook, filter: new Filter(plugin[hook].filter) })));
  return hooks.map(({ plugin, hook, filter }) => ({ plugin: plugin.name, hook, filter, order: rankOf(plugin[hook].order ?? plugin.enforce) }));
}

/**
 * @param {Call} call
 * @param {{ assetNames: string, isRebuild: boolean }} message
 * @returns {Promise<string[]>} The modules that must be transformed again though nothing of theirs has changed.
 */
async function buildStart(call, { assetNames, isRebuild }) {
  project.settings.assetNames = assetNames;
  await invokeAll(call, 'buildStart', project.input);
  const stale = [];
  for (const plugin of isRebuild ? having(project.plugins, 'shouldTransformCachedModule') : []) {
    for (const module of modules.values()) if (await invoke(call, plugin, 'shouldTransformCachedModule', module)) stale.push(module.id);
  }
  return stale;
}

/**
 * @param {Call} call
 * @param {{ hook: number, id: string, importer?: string, kind: string }} message
 */
async function resolveId(call, { hook: index, id, importer, kind }) {
  const { plugin, hook, filter } = hooks[index];
  if (!filter.matches({ id })) return null;
  const options = { attributes: {}, custom: {}, isEntry: !importer, ssr: project.settings.ssr, kind };
  const result = await invoke(call, plugin, hook, id, importer ?? undefined, options);
  if (result === null || result === undefined) return null;
  if (result === false) return { id, external: true };
  const found = typeof result === 'string' ? { id: result } : result;
  if (found.syntheticNamedExports) return call.run(plugin.name, () => Promise.reject(new Unsupported('Weft has no syntheticNamedExports')));
  if (typeof found.id !== 'string' || found.id === '') return call.run(plugin.name, () => Promise.reject(new Error(`${hook} gave no id for "${id}"`)));
  noteSideEffects(call, plugin.name, found);
  if (found.meta) Object.assign(moduleOf(found.id).meta, found.meta);
  return { id: found.id, external: Boolean(found.external) };
}

/**
 * @param {Call} call
 * @param {string} plugin
 * @param {any} answer It may only pass on what `this.resolve` or `this.load` gave.
 */
function noteSideEffects(call, plugin, { moduleSideEffects, resolvedBy }) {
  const isPassedOn = resolvedBy === 'weft' && moduleSideEffects === true;
  if (moduleSideEffects === undefined || moduleSideEffects === null || isPassedOn || project.settings.command === 'serve') return;
  call.warnOfLack(plugin, 'Weft does not apply moduleSideEffects, and goes by "sideEffects" in package.json');
}

/**
 * For `load`, which has no code, and for `transform`.
 * @param {Call} call
 * @param {{ hook: number, id: string, code?: string, type?: string }} message
 */
async function convert(call, message) {
  const { id, code, type } = message;
  const { plugin, hook, filter } = hooks[message.hook];
  if (!filter.matches(message)) return null;
  const module = moduleOf(id);
  // Other hooks may have run in between, and this may be another version of the file.
  if (code !== undefined && code !== module.code) Object.assign(module, { code, history: { original: code, maps: [] } });
  const options = { ssr: project.settings.ssr, moduleType: type ?? 'js' };
  const result = await (code === undefined ? invoke(call, plugin, hook, id, options) : invoke(call, plugin, hook, code, id, options));
  if (result === null || result === undefined) return null;
  return call.run(plugin.name, () => {
    const made = typeof result === 'string' ? { code: result } : result;
    Object.assign(module.meta, made.meta);
    noteSideEffects(call, plugin.name, made);
    if (made.syntheticNamedExports) throw new Unsupported('Weft has no syntheticNamedExports');
    if (made.moduleType && !TYPES.includes(made.moduleType)) throw new Unsupported(`Weft has no moduleType "${made.moduleType}"`);
    if (typeof made !== 'object') throw new Error(`${hook} gave a ${typeof made}, and not code`);
    if (made.code === null || made.code === undefined) return null;
    module.code = String(made.code);
    if (code === undefined || !module.history) module.history = { original: String(made.code), maps: [] };
    if (made.map) module.history.maps.push(made.map);
    return { code: module.code, type: made.moduleType, ...keepMap(call, `${message.hook} ${id}`, made.map) };
  });
}

/**
 * @param {Call} call
 * @param {string} key
 * @param {any} map
 */
function keepMap(call, key, map) {
  if (!map) return {};
  // A preprocessor may not say what it has read, but its map does.
  if (call.id && path.isAbsolute(call.id)) {
    /** @type {unknown[]} */
    const sources = asObject(map).sources ?? [];
    const folder = path.dirname(call.id.split('?')[0]);
    if (sources.length > 1) call.effects.watched.push(...sources.filter((each) => typeof each === 'string').map((each) => path.resolve(folder, each)));
  }
  if (project.settings.sourcemap) return { map: toText(map) };
  maps.set(key, map);
  return { mapKey: key };
}

/**
 * @param {Call} call
 * @param {{ graph: { id: string, isEntry: boolean, isExternal: boolean, imports: string[], lazy: string[] }[], hasFailed: boolean }} message
 */
async function buildEnd(call, { graph, hasFailed }) {
  for (const { id, isEntry, isExternal, imports, lazy } of graph)
    Object.assign(moduleOf(id), { isEntry, isExternal, importedIds: imports, dynamicallyImportedIds: lazy, importers: [], dynamicImporters: [] });
  for (const { id, imports, lazy } of graph) {
    for (const each of imports) moduleOf(each).importers.push(id);
    for (const each of lazy) moduleOf(each).dynamicImporters.push(id);
  }
  // They were met in an order that depends on timing, and some may have left the graph.
  const ordered = graph.map(({ id }) => moduleOf(id));
  if (!hasFailed) modules.clear();
  for (const module of ordered) modules.set(module.id, module);
  for (const module of ordered.filter(({ isExternal }) => !isExternal)) await invokeAll(call, 'moduleParsed', module);
  await invokeAll(call, 'buildEnd', ...(hasFailed ? [new Error('The build has errors')] : []));
}

module.exports = {
  buildEnd,
  buildStart,
  convert,
  hookAt: (/** @type {number} */ index) => hooks[index],
  keepMap,
  listHooks,
  mapAt: (/** @type {string} */ key) => (maps.has(key) ? toText(maps.get(key)) : null),
  resolveId,
};
