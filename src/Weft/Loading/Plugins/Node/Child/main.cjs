// Hosts a project's JavaScript plugins for Weft, which starts this process and says what to do.
const compiler = require('node:module');
const building = require('./building.cjs');
const { Call, REPORTED } = require('./call.cjs');
const { configure, loadConfig } = require('./configuring.cjs');
const { invokeAll } = require('./context.cjs');
const { embedder } = require('./embedder.cjs');
const output = require('./output.cjs');
const { transformPage } = require('./pages.cjs');
const pipe = require('./pipe.cjs');
const { postcss } = require('./postcss.cjs');
const { project } = require('./project.cjs');
const serving = require('./serving.cjs');

// Frameworks' compilers are megabytes of JavaScript, which Node need not compile for every build. A user's own process is left alone.
if (!embedder.socket) compiler.enableCompileCache?.();

/** @type {Record<string, (call: Call, message: any) => unknown>} */
const methods = {
  loadConfig,
  async configure(call, { settings }) {
    const additions = await configure(call, settings);
    if (settings.command === 'serve') await serving.startServer(call);
    project.plugins.push(...output.addonPlugin());
    return { ...additions, hooks: building.listHooks(), used: [...new Set(project.plugins.flatMap(namesIn))] };
  },
  async buildStart(call, message) {
    output.forgetOutput();
    const stale = await building.buildStart(call, message);
    // Node would write the cache as it exits, but Weft kills it.
    if (!embedder.socket) setImmediate(() => compiler.flushCompileCache?.());
    return stale;
  },
  resolveId: building.resolveId,
  convert: (call, message) =>
    project.settings.command === 'serve' ? serving.watching(call, message.id, () => building.convert(call, message)) : building.convert(call, message),
  map: (_, { key }) => building.mapAt(key),
  postcss,
  transformPage: async (call, { code, path }) => ({ code: await transformPage(call, code, { path }) }),
  buildEnd: building.buildEnd,
  renderChunk: output.renderChunk,
  generateBundle: output.generateBundle,
  writeBundle: output.writeBundle,
  watchChange: (call, { file, event }) => invokeAll(call, 'watchChange', file, { event }),
  hotUpdate: serving.hotUpdate,
  receive: (_, message) => serving.receive(message),
};

/**
 * A plugin may be an instance of a class.
 * @param {object | null} object
 * @returns {string[]}
 */
const namesIn = (object) => (object ? [...Object.getOwnPropertyNames(object), ...namesIn(Object.getPrototypeOf(object))] : []);

pipe.listen(async (message) => {
  const call = new Call(message);
  try {
    return { result: await methods[message.method](call, message), ...call.end() };
  } catch (error) {
    if (error !== REPORTED) call.log('error', message.plugin, error);
    return call.end();
  }
});
