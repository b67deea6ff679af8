// One call from Weft: the hooks that run for it, and all that they do beside answering.
const { fileURLToPath } = require('node:url');
const { stripVTControlCharacters } = require('node:util');
const { culprit, enter } = require('./pipe.cjs');

/**
 * @typedef {{ name: string, [hook: string]: any }} Plugin
 * @typedef {{ level: 'error' | 'warning', plugin: string, message: string, isUnsupported?: boolean, file?: string, line?: number,
 *   column?: number, isGeneral?: boolean }} Log
 */

/** A hook or a method that Weft lacks. */
class Unsupported extends Error {}

/** Thrown once a plugin's error is on record, to end the call. */
const REPORTED = Symbol('reported');

/** @returns {{ logs: Log[], watched: string[], emitted: object[] }} */
const noEffects = () => ({ logs: [], watched: [], emitted: [] });

/** What plugins did through a context that they had kept, which goes with the next answer. */
let late = noEffects();

class Call {
  #effects = noEffects();
  #isOver = false;

  /** @param {any} message */
  constructor(message) {
    /** @type {number} */
    this.number = message.ask;
    /** @type {string | undefined} The module that it is for. */
    this.id = message.id;
    /** @type {string | undefined} */
    this.code = message.code;
  }

  get effects() {
    return this.#isOver ? late : this.#effects;
  }

  end() {
    this.#isOver = true;
    const [own, kept] = [this.#effects, late];
    late = noEffects();
    return { logs: [...kept.logs, ...own.logs], watched: [...kept.watched, ...own.watched], emitted: [...kept.emitted, ...own.emitted] };
  }

  /**
   * @param {Log['level']} level
   * @param {string} plugin
   * @param {any} log A string, an error, or Rollup's description of one.
   * @param {number | { line: number, column: number }} [position] In the code that the hook was given.
   */
  log(level, plugin, log, position) {
    const message = stripVTControlCharacters(typeof log?.message === 'string' ? log.message : String(log));
    this.effects.logs.push({ level, plugin, message, isUnsupported: log instanceof Unsupported, ...this.#placeOf(log, position) });
  }

  /**
   * A warning that names no module, so that it is told once however many there are.
   * @param {string} plugin
   * @param {string} message
   */
  warnOfLack(plugin, message) {
    this.effects.logs.push({ level: 'warning', plugin, message, isUnsupported: true, isGeneral: true });
  }

  /**
   * Runs a plugin's code under its name. What it throws is reported, and ends the call.
   * @template T
   * @param {string} plugin
   * @param {() => T} work
   * @returns {Promise<Awaited<T>>}
   */
  async run(plugin, work) {
    // Weft knows whom it calls for a module, but not who is next in a call for all plugins.
    enter(plugin, this.id === undefined ? this.number : undefined);
    try {
      return await culprit.run(plugin, work);
    } catch (error) {
      if (error !== REPORTED) this.log('error', plugin, error);
      throw REPORTED;
    }
  }

  /**
   * @param {any} log
   * @param {number | { line: number, column: number }} [position]
   */
  #placeOf(log, position = log?.loc ?? log?.pos ?? log?.place?.start ?? log?.place) {
    if (typeof position === 'number' && this.code !== undefined) {
      const lines = this.code.slice(0, position).split('\n');
      return { line: lines.length, column: lines[lines.length - 1].length + 1 };
    }
    if (typeof position === 'object' && Number.isInteger(position?.line)) {
      const file = log?.loc?.file;
      const isOther = typeof file === 'string' && file !== this.id;
      return { file: isOther ? file : undefined, line: position.line, column: Math.trunc(Number(position.column) || 0) + 1 };
    }
    return log instanceof Error ? placeOfThrow(log) : {};
  }
}

/**
 * The innermost frame of the user's own code, if that is where an error was thrown.
 * @param {Error} error
 */
function placeOfThrow(error) {
  const frames = String(error.stack).matchAll(/^(?:\s+at (?:.*?\()?(?:async )?)?((?:file:\/\/|\/|[A-Z]:\\).*?):(\d+)(?::(\d+))?\)?$/gm);
  const [, url, line, column] = frames.next().value ?? [];
  if (!url || url.includes('node_modules')) return {};
  return { file: url.startsWith('file:') ? fileURLToPath(url) : url, line: Number(line), column: Number(column ?? 1) };
}

/** @param {any} hook A function, or an object that has one. */
const handlerOf = (hook) => (typeof hook === 'function' ? hook : hook.handler);

/** @param {unknown} order */
const rankOf = (order) => (order === 'pre' ? -1 : order === 'post' ? 1 : 0);

/**
 * The plugins that have a hook, in the order in which it runs.
 * @param {Plugin[]} plugins
 * @param {string} hook
 */
const having = (plugins, hook) => plugins.filter((plugin) => plugin[hook]).sort((a, b) => rankOf(a[hook].order) - rankOf(b[hook].order));

module.exports = { Call, REPORTED, Unsupported, handlerOf, having, rankOf };
