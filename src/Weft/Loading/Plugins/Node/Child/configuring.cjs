// From weft.config.* to a list of plugins that are ready, by way of Vite's hooks for configuration.
const fs = require('node:fs');
const { createRequire } = require('node:module');
const { Unsupported, handlerOf, having, rankOf } = require('./call.cjs');
const { invoke, invokeAll } = require('./context.cjs');
const { embedder } = require('./embedder.cjs');
const { project } = require('./project.cjs');

/**
 * @typedef {import('./call.cjs').Plugin} Plugin
 * @typedef {import('./call.cjs').Call} Call
 */

const LACKING_HOOKS = ['augmentChunkHash', 'buildApp', 'closeWatcher', 'renderDynamicImport', 'resolveFileUrl', 'resolveImportMeta'];
/** Settings of Vite's that would change the output. Those for its server, its tests and its own prebundling mean nothing here. */
const LACKING_SETTINGS = ['assetsInclude', 'base', 'build.lib', 'build.outDir', 'build.target', 'css.modules', 'css.postcss',
  'css.preprocessorOptions', 'envPrefix', 'publicDir', 'resolve.extensions', 'resolve.preserveSymlinks', 'root',
  'build.rollupOptions.input', 'build.rolldownOptions.input'];
const USUAL_FIELDS = ['browser', 'module', 'jsnext:main', 'jsnext', 'main'];
const USUAL_CONDITIONS = ['module', 'browser', 'node'];

/** @type {any} */
let listed = embedder.plugins;

/** @param {any} value */
const isPlain = (value) => typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/**
 * @param {any} into
 * @param {any} more
 * @returns {any}
 */
function merge(into, more) {
  if (more === undefined || more === null) return into;
  if (Array.isArray(into)) return into.concat(more);
  if (!isPlain(into) || !isPlain(more)) return more;
  return { ...into, ...Object.fromEntries(Object.entries(more).map(([key, value]) => [key, merge(into[key], value)])) };
}

/**
 * Plugins may be listed in lists and promises, and left out by a false value.
 * @param {any} given
 * @returns {Promise<Plugin[]>}
 */
async function flatten(given) {
  const value = await given;
  if (Array.isArray(value)) return (await Promise.all(value.map(flatten))).flat();
  if (value && typeof value !== 'object') throw new Error(`"plugins" has ${typeof value === 'function' ? 'a function, which was perhaps meant to be called' : `a ${typeof value}`}`);
  return value ? [value] : [];
}

/**
 * Runs the file, and gives all in it that weft.json could say too.
 * @param {Call} call
 * @param {{ file: string, name: string, compiled?: string, command: string }} message
 */
function loadConfig(call, { file, name, compiled, command }) {
  project.file = file;
  // Frameworks choose their build when they are imported, which is before the options are known.
  process.env.NODE_ENV = command === 'serve' ? 'development' : 'production';
  return call.run(name, async () => {
    const exported = (await importConfig(file, compiled)).default;
    const config = await (typeof exported === 'function' ? exported({ command }) : exported);
    if (!isPlain(config)) throw new Error('Its default export must be an object, or a function that gives one');
    const { plugins, ...options } = config;
    listed = await flatten(plugins);
    return JSON.stringify(options, (key, value) => {
      if (typeof value === 'function' || value instanceof RegExp) throw new Error(`"${key}" must be something that JSON can hold`);
      return value;
    });
  });
}

/**
 * @param {string} file
 * @param {string} [compiled] For TypeScript, which not every Node runs. Its packages are only found from beside the file.
 * @param {number} [edition] Another for each time that the file is to be read anew.
 */
async function importConfig(file, compiled, edition = 0) {
  delete createRequire(file).cache[file];
  if (!compiled) return project.import(file, edition ? `?${edition}` : '');
  const temporary = `${file}.${process.pid}-${edition}.tmp.mjs`;
  const remove = () => fs.rmSync(temporary, { force: true });
  fs.writeFileSync(temporary, compiled, { flag: 'wx' });
  process.once('exit', remove);
  return project.import(temporary).finally(remove);
}

/** By these, plugins choose which of the installed Vite's functions to call. */
function versionsOfVite() {
  const read = (/** @type {string | undefined} */ file) => (file ? JSON.parse(fs.readFileSync(file, 'utf8')) : undefined);
  const manifest = project.find('vite/package.json');
  const vite = read(manifest);
  const rolldown = vite?.dependencies?.rolldown && read(project.find('rolldown/package.json', manifest));
  return { ...(vite && { viteVersion: vite.version }), ...(rolldown && { rolldownVersion: rolldown.version }) };
}

/**
 * What Vite's `resolveConfig` does, as far as plugins that do without Vite can need it.
 * @param {Call} call
 * @param {any} inline
 * @param {any} facts
 */
async function resolveAlone(call, inline, facts) {
  let config = inline;
  for (const plugin of having(project.plugins, 'config')) config = merge(config, await invoke(call, plugin, 'config', config, facts));
  let own = { consumer: facts.isSsrBuild ? 'server' : 'client', resolve: { ...config.resolve } };
  const name = facts.isSsrBuild ? 'ssr' : 'client';
  for (const plugin of having(project.plugins, 'configEnvironment')) own = merge(own, await invoke(call, plugin, 'configEnvironment', name, own, facts));
  const logger = { info: console.log, warn: console.warn, warnOnce: console.warn, error: console.error };
  const alias = isPlain(config.resolve.alias) ? Object.entries(config.resolve.alias).map(([find, replacement]) => ({ find, replacement })) : config.resolve.alias;
  const resolved = { css: {}, server: {}, env: {}, ...config, ...facts, logger, isProduction: project.settings.isProduction };
  Object.assign(resolved, { resolve: { ...config.resolve, alias }, plugins: project.plugins, environments: { [name]: own } });
  await invokeAll(call, 'configResolved', resolved);
  return { asked: config, resolved };
}

/**
 * Plugins hand the configuration back to Vite's own functions, which need all of the real thing.
 * @param {Call} call
 * @param {any} inline
 * @param {string} file Vite's module.
 */
async function resolveInVite(call, inline, file) {
  const vite = await project.import(file);
  // Vite 8.4 has moved this setting, and complains of the old one.
  const hasMoved = vite.version.localeCompare('8.4', 'en', { numeric: true }) > 0;
  const { css, ...rest } = inline;
  if (hasMoved) inline = { ...rest, dev: { sourcemap: { js: css.devSourcemap, css: css.devSourcemap } } };
  let asked = inline;
  // Vite calls these hooks. Each still runs under its plugin's name.
  for (const plugin of project.plugins) {
    for (const hook of ['config', 'configEnvironment', 'configResolved'].filter((each) => plugin[each])) {
      const handler = handlerOf(plugin[hook]);
      plugin[hook] = {
        order: plugin[hook].order,
        handler(/** @type {unknown[]} */ ...parameters) {
          return call.run(plugin.name, () => handler.apply(this, parameters));
        },
      };
    }
  }
  const witness = { name: 'weft', enforce: 'post', config: { order: 'post', handler: (/** @type {any} */ config) => void (asked = { ...config }) } };
  const { command, mode } = project.settings;
  const resolved = await vite.resolveConfig({ ...inline, configFile: false, plugins: [...project.plugins, witness] }, command, mode, process.env.NODE_ENV);
  return { asked, resolved };
}

/**
 * @param {Call} call
 * @param {any} inline
 * @param {any} facts
 */
async function choosePlugins(call, inline, facts) {
  const plugins = await flatten(listed);
  plugins.forEach((plugin, index) => (plugin.name ??= `plugin ${index + 1}`));
  const isReact = (/** @type {Plugin} */ { name }) => /^vite:react(?:[-:]babel|[-:]refresh|-virtual|$)/.test(name);
  if (plugins.some(isReact)) call.log('warning', 'vite:react', new Unsupported('JSX and Fast Refresh are built in, so this plugin is left out'));
  return plugins
    .filter((plugin) => !isReact(plugin))
    .filter(({ apply }) => !apply || (typeof apply === 'function' ? apply(inline, facts) : apply === facts.command))
    .sort((a, b) => rankOf(a.enforce) - rankOf(b.enforce));
}

/** @param {Call} call */
async function enterEnvironment(call) {
  const { config, settings } = project;
  const name = settings.ssr ? 'ssr' : 'client';
  const mode = settings.command === 'serve' ? 'dev' : 'build';
  project.environment = { name, mode, config: { ...config, ...config.environments?.[name] }, logger: config.logger, getTopLevelConfig: () => config };
  /** @type {Plugin[]} */
  const applied = [];
  for (const plugin of project.plugins) {
    const verdict = !plugin.applyToEnvironment || (await call.run(plugin.name, () => plugin.applyToEnvironment(project.environment)));
    applied.push(...(verdict === true ? [plugin] : await flatten(verdict)));
  }
  project.plugins = project.environment.plugins = applied;
  for (const plugin of applied) {
    if (plugin.name.startsWith('builtin:')) call.log('error', plugin.name, new Unsupported("It is a part of Rolldown, and only runs there"));
    for (const hook of LACKING_HOOKS.filter((each) => plugin[each])) call.log('warning', plugin.name, new Unsupported(`Weft never calls the hook ${hook}`));
  }
}

/**
 * Those of Vite's aliases that Weft's cannot stand for, as a plugin.
 * @param {{ find: RegExp, replacement: string }[]} aliases
 * @returns {Plugin}
 */
const aliasPlugin = (aliases) => ({
  name: 'alias',
  resolveId: {
    order: 'pre',
    filter: { id: aliases.map(({ find }) => find) },
    /** @this {any} */
    handler(/** @type {string} */ specifier, /** @type {string} */ importer) {
      const alias = aliases.find(({ find }) => specifier.search(find) >= 0);
      return alias && this.resolve(specifier.replace(alias.find, alias.replacement), importer);
    },
  },
});

/**
 * Runs the hooks for configuration, and gives what they add to Weft's options.
 * @param {Call} call
 * @param {any} settings
 */
async function configure(call, settings) {
  project.settings = settings;
  project.versions = versionsOfVite();
  process.env.NODE_ENV = settings.isProduction ? 'production' : 'development';
  const { root, base, mode, command, define, outDir, sourcemap, minify, ssr, watches, entries } = settings;
  const build = { outDir, sourcemap, minify, ssr, watch: watches && command === 'build' ? {} : null };
  const inline = { root, base, mode, define, build, css: { devSourcemap: sourcemap }, resolve: { alias: { ...settings.alias } }, logLevel: 'warn' };
  const facts = { command, mode, isSsrBuild: ssr };
  project.plugins = await choosePlugins(call, inline, facts);
  const vite = project.plugins.some((plugin) => plugin.configResolved || plugin.configEnvironment) && project.find('vite');
  const { asked, resolved } = await (vite ? resolveInVite(call, inline, vite) : resolveAlone(call, inline, facts));
  project.config = resolved;
  const read = (/** @type {any} */ config, /** @type {string} */ key) => key.split('.').reduce((value, part) => value?.[part], config);
  for (const key of LACKING_SETTINGS.filter((each) => read(asked, each) !== read(inline, each)))
    call.log('warning', 'config', new Unsupported(`A plugin sets Vite's ${key}, which Weft does not apply`));
  await enterEnvironment(call);

  const external = asked.build?.rolldownOptions?.external ?? asked.build?.rollupOptions?.external ?? [];
  project.input = { input: entries, external, plugins: project.plugins };
  for (const plugin of having(project.plugins, 'options')) project.input = (await invoke(call, plugin, 'options', project.input)) ?? project.input;
  if (String(project.input.input) !== String(entries)) call.log('warning', 'options', new Unsupported('A plugin changes input, which Weft does not apply'));
  return { ...additions(asked), mainFields: leadingFields(call) };
}

/**
 * The fields of package.json that plugins put before the usual ones, whose order is Weft's.
 * @param {Call} call
 */
function leadingFields(call) {
  /** @type {string[]} */
  const fields = project.environment.config.resolve.mainFields ?? [];
  const leading = fields.filter((each) => !USUAL_FIELDS.includes(each));
  if (String(fields) !== String([...leading, ...USUAL_FIELDS.filter((each) => fields.includes(each))]))
    call.log('warning', 'config', new Unsupported("A plugin changes the order of Vite's resolve.mainFields, which Weft does not apply"));
  const firstUsual = fields.findIndex((each) => USUAL_FIELDS.includes(each));
  return firstUsual < 0 ? fields : fields.slice(0, firstUsual);
}

/** @param {any} asked The configuration as the plugins left it. */
function additions(asked) {
  const { config, environment, input, settings } = project;
  /** @type {any[]} */
  const aliases = config.resolve.alias.filter((/** @type {any} */ { find }) => !String(find).includes('@vite') && !(find in settings.alias));
  const patterns = aliases.filter(({ find }) => find instanceof RegExp);
  if (patterns.length > 0) project.plugins.unshift(aliasPlugin(patterns));
  const externals = [input.external ?? []].flat();
  const tests = externals.filter((each) => typeof each !== 'string');
  const isExternal = (/** @type {string} */ id, /** @type {string} */ importer) =>
    tests.some((test) => (test instanceof RegExp ? test.test(id) : test(id, importer, false)));
  if (tests.length > 0) project.plugins.unshift({ name: 'external', resolveId: (/** @type {string} */ id, /** @type {string} */ importer) => (importer && isExternal(id, importer) ? false : null) });
  /** @type {string[]} */
  const conditions = environment.config.resolve.conditions ?? [];
  const defines = Object.entries({ ...config.define, ...environment.config.define });
  return {
    define: Object.fromEntries(defines.map(([key, value]) => [key, typeof value === 'string' ? value : String(JSON.stringify(value))])),
    alias: Object.fromEntries(aliases.filter(({ find }) => typeof find === 'string').map(({ find, replacement }) => [find, replacement])),
    conditions: conditions.filter((each) => !USUAL_CONDITIONS.includes(each)).map((each) => (each === 'development|production' ? process.env.NODE_ENV : each)),
    dedupe: environment.config.resolve.dedupe ?? [],
    external: externals.filter((each) => typeof each === 'string'),
    jsxImportSource: asked.oxc?.jsx?.importSource ?? asked.esbuild?.jsxImportSource,
  };
}

module.exports = { configure, importConfig, loadConfig };
