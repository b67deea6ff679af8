// Rollup's hooks for output.
const { hookAt, keepMap } = require('./building.cjs');
const { Unsupported, handlerOf, having } = require('./call.cjs');
const { assetOf, generating, invoke, invokeAll } = require('./context.cjs');
const { identity } = require('./maps.cjs');
const { transformPage } = require('./pages.cjs');
const { project } = require('./project.cjs');

/** @typedef {import('./call.cjs').Call} Call */

const ADDONS = ['banner', 'intro', 'outro', 'footer'];

/** @type {Promise<any> | undefined} */
let started;

/**
 * Gives the output options. The hooks that come before any chunk run once in a build, when a later one first needs them.
 * @param {Call} call
 */
function startOutput(call) {
  return (started ??= (async () => {
    const { outDir, outFile, format, sourcemap, assetNames } = project.settings;
    const options = { dir: outFile ? undefined : outDir, file: outFile, format, sourcemap, assetFileNames: `${assetNames}[extname]`, plugins: [] };
    for (const plugin of having(project.plugins, 'outputOptions')) {
      const given = { ...options };
      if (JSON.stringify((await invoke(call, plugin, 'outputOptions', given)) ?? given) !== JSON.stringify(options))
        call.log('warning', plugin.name, new Unsupported('Weft does not apply what outputOptions changes'));
    }
    await invokeAll(call, 'renderStart', options, project.input);
    return options;
  })());
}

/** @param {any} file */
function chunkOf({ fileName, name, entryId, isLazy, moduleIds, imports, dynamicImports, exports }) {
  const modules = Object.fromEntries(moduleIds.map((/** @type {string} */ id) => [id, {}]));
  return { type: 'chunk', fileName, name, isEntry: Boolean(entryId), isDynamicEntry: isLazy, facadeModuleId: entryId, moduleIds, modules, imports, dynamicImports, exports };
}

/** The hooks that only add text around each chunk, as one that renders it. */
function addonPlugin() {
  if (!ADDONS.some((hook) => having(project.plugins, hook).length > 0)) return [];
  const wrap = {
    order: 'pre',
    async handler(/** @type {string} */ code, /** @type {object} */ chunk) {
      const texts = (/** @type {string} */ hook) =>
        having(project.plugins, hook).map(({ [hook]: addon }) => {
          const value = typeof addon === 'string' ? addon : handlerOf(addon);
          return typeof value === 'string' ? value : value.call(this, chunk);
        });
      const [before, after] = await Promise.all([ADDONS.slice(0, 2), ADDONS.slice(2)].map(async (some) => (await Promise.all(some.flatMap(texts))).filter(Boolean).map((text) => `${text}\n`).join('')));
      const hashbang = /^#!.*\n/.exec(code)?.[0] ?? '';
      const mappings = project.settings.sourcemap ? identity(code) : [];
      mappings.splice(hashbang ? 1 : 0, 0, ...before.split('\n').slice(1).map(() => []));
      return { code: hashbang + before + code.slice(hashbang.length) + after, map: { mappings } };
    },
  };
  return [{ name: 'banner', renderChunk: wrap }];
}

/**
 * @param {Call} call
 * @param {{ hook: number, id: string, code: string, file: object }} message
 */
async function renderChunk(call, { hook, id, code, file }) {
  const { plugin, filter } = hookAt(hook);
  if (!filter.matches({ id, code })) return null;
  const result = await invoke(call, plugin, 'renderChunk', code, chunkOf(file), await startOutput(call), { chunks: {} });
  if (result === null || result === undefined) return null;
  return { code: String(result.code ?? result), ...(project.settings.sourcemap ? keepMap(call, id, result.map) : {}) };
}

/** @param {any} file */
const contentOf = (file) => (file.type === 'chunk' ? file.code : file.source);

/** @param {any[]} files */
function bundleOf(files) {
  /** @type {Record<string, any>} */
  const bundle = {};
  for (const file of files) {
    const mapName = `${file.fileName}.map`;
    bundle[file.fileName] = !file.isChunk
      ? assetOf(file.fileName, file.text ?? Buffer.from(file.base64, 'base64'))
      : {
          ...chunkOf(file),
          code: file.text,
          get map() {
            return bundle[mapName] ? JSON.parse(bundle[mapName].source) : null;
          },
          set map(map) {
            if (map && bundle[mapName]) bundle[mapName].source = JSON.stringify(map);
          },
        };
  }
  return bundle;
}

/**
 * @param {Call} call
 * @param {{ files: any[] }} message
 * @returns {Promise<object[]>} The bundle now. A file that Weft gave has its place there, and its content only if that has changed.
 */
async function generateBundle(call, { files }) {
  const options = await startOutput(call);
  const bundle = (generating.bundle = bundleOf(files));
  const given = new Map(files.map((file, index) => [bundle[file.fileName], { index, text: file.text }]));
  try {
    for (const { fileName } of files.filter((file) => file.isPage))
      bundle[fileName].source = await transformPage(call, bundle[fileName].source, { path: `/${fileName}`, bundle });
    await invokeAll(call, 'generateBundle', options, bundle, true);
  } catch (error) {
    await invokeAll(call, 'renderError', new Error('The build has errors'));
    throw error;
  } finally {
    generating.bundle = undefined;
  }
  return Object.entries(bundle).map(([key, file]) => {
    const { index, text } = given.get(file) ?? {};
    const content = contentOf(file) ?? '';
    return { fileName: file.fileName ?? key, index, base64: content === text ? undefined : Buffer.from(content).toString('base64') };
  });
}

/**
 * @param {Call} call
 * @param {{ files: any[] }} message
 */
async function writeBundle(call, { files }) {
  await invokeAll(call, 'writeBundle', await startOutput(call), bundleOf(files));
  await invokeAll(call, 'closeBundle');
}

module.exports = { addonPlugin, forgetOutput: () => void (started = undefined), generateBundle, renderChunk, writeBundle };
