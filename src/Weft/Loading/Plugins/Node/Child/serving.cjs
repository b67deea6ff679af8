// As much of Vite's development server as plugins need for hot updates.
const { AsyncLocalStorage } = require('node:async_hooks');
const { EventEmitter } = require('node:events');
const fs = require('node:fs');
const { Unsupported, having } = require('./call.cjs');
const { invoke, modules } = require('./context.cjs');
const { ask, culprit, send } = require('./pipe.cjs');
const { project } = require('./project.cjs');

/** @typedef {import('./call.cjs').Call} Call */

const events = new EventEmitter();
/** @type {Set<string>} The modules that plugins have said to be out of date. */
const invalidated = new Set();
/** @type {Map<string, any>} */
const nodes = new Map();
/** @type {AsyncLocalStorage<string>} The module that is being converted. */
const converting = new AsyncLocalStorage();
/** @type {Map<string, Set<string>>} The files that were added to the watcher for each module, which plugins only do once. */
const watchedFor = new Map();
/** @type {Call} */
let latest;

const hot = {
  send(/** @type {any} */ payload, /** @type {unknown} */ data) {
    const message = typeof payload === 'string' ? { type: 'custom', event: payload, data } : payload;
    if (message.type === 'custom') send({ event: message.event, data: JSON.stringify(message.data ?? null) });
    else if (message.type === 'full-reload') send({ reload: `${culprit.getStore() ?? 'a plugin'} asked for it` });
    else lack(`ws.send of the type "${message.type}"`);
  },
  on: events.on.bind(events),
  off: events.off.bind(events),
};

/** @param {string} what */
const lack = (what) => latest.log('warning', culprit.getStore() ?? 'server', new Unsupported(`The development server has no ${what}`));

/** @param {string} id */
function nodeOf(id) {
  const { root } = project.config;
  const url = id.startsWith(`${root}/`) ? id.slice(root.length) : id;
  if (!nodes.has(id)) nodes.set(id, { id, url, file: id.split('?')[0], type: 'js', importers: new Set(), importedModules: new Set() });
  return nodes.get(id);
}

/** @param {string} url */
const idOf = (url) => (modules.has(url) || !modules.has(project.config.root + url) ? url : project.config.root + url);

const moduleGraph = {
  getModuleById: (/** @type {string} */ id) => (modules.has(id) ? nodeOf(id) : undefined),
  getModuleByUrl: async (/** @type {string} */ url) => moduleGraph.getModuleById(idOf(url)),
  getModulesByFile: (/** @type {string} */ file) => new Set([...modules.keys()].filter((id) => id.split('?')[0] === file).map(nodeOf)),
  invalidateModule: (/** @type {{ id: string }} */ { id }) => void invalidated.add(id),
};

/** @param {string | string[]} files */
function add(files) {
  const id = converting.getStore();
  if (id === undefined) latest.effects.watched.push(...[files].flat());
  else watchedFor.set(id, new Set([...(watchedFor.get(id) ?? []), ...[files].flat()]));
}

/**
 * Converts a module, which then depends on the files that plugins have added to the watcher for it.
 * @template T
 * @param {Call} call
 * @param {string} id
 * @param {() => Promise<T>} convert
 */
const watching = (call, id, convert) => converting.run(id, convert).finally(() => call.effects.watched.push(...(watchedFor.get(id) ?? [])));

/**
 * Vite watches all of its root, so Svelte's preprocessor only tells of the files that it read elsewhere. For it, all are elsewhere.
 * @param {import('./call.cjs').Plugin} plugin
 * @param {any} server
 */
const serverFor = ({ name }, server) =>
  name === 'vite-plugin-svelte:preprocess' ? { ...server, config: { ...server.config, root: '\0' } } : server;

/** @param {Call} call */
async function startServer(call) {
  latest = call;
  const transformRequest = async (/** @type {string} */ url) => ({ code: await ask('load', { call: latest.number, id: idOf(url) }) });
  const lacking = ['restart', 'listen', 'close', 'reloadModule', 'ssrLoadModule', 'transformIndexHtml', 'printUrls'];
  const server = {
    config: project.config,
    environments: { client: project.environment },
    ws: hot,
    hot,
    moduleGraph,
    transformRequest,
    httpServer: null,
    watcher: Object.assign(new EventEmitter(), { add, unwatch() {} }),
    middlewares: { use: () => lack('middlewares') },
    ...Object.fromEntries(lacking.map((name) => [name, async () => lack(`${name}()`)])),
  };
  Object.assign(project.environment, { hot, moduleGraph, transformRequest, server });
  const afterwards = [];
  for (const plugin of having(project.plugins, 'configureServer')) afterwards.push({ plugin, work: await invoke(call, plugin, 'configureServer', serverFor(plugin, server)) });
  for (const { plugin, work } of afterwards) if (typeof work === 'function') await call.run(plugin.name, work);
}

/**
 * @param {Call} call
 * @param {{ file: string, readers: string[] }} message
 * @returns {Promise<{ chosen: string[], stale: string[] }>} The modules to run again, and those of them to transform anew in any case.
 */
async function hotUpdate(call, { file, readers }) {
  latest = call;
  const { server } = project.environment;
  const type = fs.existsSync(file) ? 'update' : 'delete';
  server.watcher.emit(type === 'update' ? 'change' : 'unlink', file);
  const update = { type, file, timestamp: Date.now(), modules: readers.map(nodeOf), read: () => fs.promises.readFile(file, 'utf8'), server };
  for (const hook of type === 'update' ? ['handleHotUpdate', 'hotUpdate'] : ['hotUpdate']) {
    for (const plugin of having(project.plugins, hook).filter((each) => hook === 'hotUpdate' || !each.hotUpdate))
      update.modules = (await invoke(call, plugin, hook, update)) ?? update.modules;
  }
  const chosen = [...new Set([...update.modules.map(({ id }) => id), ...invalidated])];
  const stale = chosen.filter((id) => invalidated.has(id) || !readers.includes(id));
  invalidated.clear();
  return { chosen, stale };
}

/** @param {{ event: string, data: string }} message What a page gave to `import.meta.hot.send`. */
const receive = ({ event, data }) => void (events.listenerCount(event) > 0 && events.emit(event, JSON.parse(data), hot));

module.exports = { hotUpdate, receive, startServer, watching };
