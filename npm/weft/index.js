import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import { findBinary } from './binary.js';

/** @import * as Weft from './index.d.ts' */

export class WeftError extends Error {
  name = 'WeftError';

  /**
   * @param {string} message
   * @param {Weft.Diagnostic[]} diagnostics
   */
  constructor(message, diagnostics = []) {
    super(message);
    this.diagnostics = diagnostics;
  }
}

/** @type {typeof Weft.defineConfig} */
export const defineConfig = (/** @type {any} */ config) => config;

/**
 * @param {{ diagnostics: Weft.Diagnostic[], outputs?: any[] }} message
 * @returns {Weft.BuildResult}
 */
function toResult({ diagnostics, outputs = [] }) {
  const withContents = outputs.map(({ base64, ...output }) => {
    const contents = base64 === null ? undefined : Buffer.from(base64, 'base64');
    return Object.defineProperty({ ...output, contents }, 'text', { get: () => contents?.toString() });
  });
  return { succeeded: !diagnostics.some(({ severity }) => severity === 'error'), diagnostics, outputs: withContents };
}

/** @param {Weft.BuildResult} result */
function succeeded(result) {
  if (result.succeeded) return result;
  const lines = result.diagnostics
    .filter(({ severity }) => severity === 'error')
    .map(({ location: at, code, message }) => `${at ? `${at.file}:${at.line}:${at.column}: ` : ''}${code}: ${message}`);
  throw new WeftError(lines.join('\n'), result.diagnostics);
}

/**
 * Starts the binary, which takes a request on each line and ends with its input. Service.cs is the other end.
 * @param {Weft.BuildOptions} given
 * @param {boolean} isReused
 * @returns {Promise<Weft.BuildContext>}
 */
async function start({ plugins, config, write = true, ...options }, isReused) {
  const binary = findBinary();
  const pipe = plugins && (await (await import('./plugins.js')).offer(plugins));
  const weft = spawn(binary, ['--service']);
  /** @type {((result: Weft.BuildResult) => void)[]} */
  const waiting = [];
  /** @type {((result: Weft.BuildResult) => void) | undefined} */
  let onWatched;
  let said = '';
  weft.stderr.setEncoding('utf8').on('data', (/** @type {string} */ text) => {
    if (text.startsWith('error: ')) said += text.slice('error: '.length);
    else process.stderr.write(text);
  });
  weft.stdin.on('error', () => {});
  createInterface({ input: weft.stdout }).on('line', (line) => {
    const message = JSON.parse(line);
    (message.isWatched ? onWatched : waiting.shift())?.(toResult(message));
  });
  const ended = once(weft, 'close').finally(() => pipe?.close());
  /** @returns {Promise<Weft.BuildResult>} */
  const ask = (/** @type {string} */ request) =>
    new Promise((resolve, reject) => {
      waiting.push(resolve);
      weft.stdin.write(`${request}\n`);
      ended.then(() => reject(new WeftError(said.trim() || 'Weft has been stopped')), reject);
    });
  succeeded(await ask(JSON.stringify({ options, config, write, isReused, pipe: pipe?.name })));
  return {
    rebuild: async () => succeeded(await ask('build')),
    watch(onBuild = () => {}) {
      if (!onWatched) weft.stdin.write('watch\n');
      onWatched = onBuild;
    },
    async dispose() {
      weft.stdin.end();
      await ended;
    },
  };
}

/** @type {typeof Weft.context} */
export const context = (options = {}) => start(options, true);

/** @type {typeof Weft.build} */
export async function build(options = {}) {
  const builds = await start(options, false);
  try {
    return await builds.rebuild();
  } finally {
    await builds.dispose();
  }
}

/**
 * @param {string} key
 * @param {unknown} value
 * @returns {string[]}
 */
function toFlags(key, value) {
  const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  if (value === undefined || typeof value === 'boolean') return value ? [flag] : [];
  if (typeof value !== 'object' || Array.isArray(value)) return [`${flag}=${value}`];
  return Object.entries(value ?? {}).map(([name, each]) => `${flag}=${name}=${typeof each === 'string' ? each : JSON.stringify(each)}`);
}

/** @type {typeof Weft.transform} */
export async function transform(source, { filename, sourcemap, ...options } = {}) {
  const flags = Object.entries({ ...options, stdinName: filename, sourcemap: sourcemap && 'inline' }).flatMap(([key, value]) => toFlags(key, value));
  const weft = spawn(findBinary(), ['transform', '-', ...flags], { env: { ...process.env, NO_COLOR: '1' } });
  weft.stdin.on('error', () => {}).end(source);
  const [output, errors, [status]] = await Promise.all([buffer(weft.stdout), buffer(weft.stderr), once(weft, 'close')]);
  if (status !== 0) throw new WeftError(errors.toString().trim());
  const [text, marker] = [output.toString(), '//# sourceMappingURL=data:application/json;base64,'];
  const end = sourcemap === true ? text.lastIndexOf(marker) : -1;
  const map = end < 0 ? undefined : Buffer.from(text.slice(end + marker.length), 'base64').toString();
  return { code: end < 0 ? text : text.slice(0, end), map, warnings: errors.toString().replace(/^Done in .*\n?/m, '').trim() };
}
