// Applies the project's PostCSS configuration with the project's own PostCSS.
const fs = require('node:fs');
const { keepMap } = require('./building.cjs');
const { importConfig } = require('./configuring.cjs');
const { project } = require('./project.cjs');

/** @type {Map<string, Promise<{ processor: any, options: object }>>} By the text of the configuration, which may be edited. */
const ready = new Map();

/**
 * @param {string} file
 * @param {string} [compiled]
 */
async function prepare(file, compiled) {
  const load = async (/** @type {string} */ name) => {
    const found = project.find(name, file);
    if (!found) throw new Error(`The package ${name} is not installed. Install it: npm install --save-dev ${name}`);
    const module = await project.import(found);
    return module.default ?? module;
  };
  let config = /\.[mc]?[jt]s$/.test(file) ? (await importConfig(file, compiled, ready.size)).default : JSON.parse(fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
  if (file.endsWith('package.json')) config = config.postcss;
  const { plugins = [], ...options } = await (typeof config === 'function' ? config({ cwd: process.cwd(), env: process.env.NODE_ENV, options: {} }) : config);
  for (const key of ['parser', 'syntax', 'stringifier']) if (typeof options[key] === 'string') options[key] = await load(options[key]);
  // A plugin is given as itself, or by its name with its options.
  const listed = Array.isArray(plugins) ? plugins.filter(Boolean).map((each) => [each].flat()) : Object.entries(plugins).filter(([, own]) => own !== false);
  const made = await Promise.all(
    listed.map(async ([plugin, own]) => {
      const value = typeof plugin === 'string' ? await load(plugin) : plugin;
      return typeof own === 'object' && own !== null && Object.keys(own).length > 0 ? value(own) : value;
    }),
  );
  return { processor: (await load('postcss'))(made), options };
}

/**
 * @param {import('./call.cjs').Call} call
 * @param {{ id: string, code: string, path: string, config: string, version: string, compiled?: string, isProduction: boolean }} message
 */
function postcss(call, { id, code, path, config, version, compiled, isProduction }) {
  return call.run('postcss', async () => {
    process.env.NODE_ENV = isProduction ? 'production' : 'development';
    const prepared = ready.get(version) ?? prepare(config, compiled);
    ready.set(version, prepared);
    const { processor, options } = await prepared;
    const map = { inline: false, annotation: false, prev: false };
    const result = await processor.process(code, { ...options, from: path, to: path, map }).catch((/** @type {any} */ error) => {
      if (error.name !== 'CssSyntaxError') throw error;
      const loc = { file: error.file === path ? undefined : error.file, line: error.line, column: error.column - 1 };
      throw Object.assign(new Error(error.reason), { loc });
    });
    for (const { type, file, dir, glob, text, plugin, line, column } of result.messages) {
      if (type === 'dependency') call.effects.watched.push(file);
      else if (type === 'dir-dependency') call.effects.watched.push(`${dir}/${glob ?? '**'}`);
      else if (type === 'warning') call.log('warning', plugin ?? 'postcss', text, line ? { line, column: column - 1 } : undefined);
    }
    return { code: result.css, type: 'css', ...keepMap(call, `postcss ${id}`, result.map?.toJSON()) };
  });
}

module.exports = { postcss };
