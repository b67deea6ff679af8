// Hook filters as regular expressions, which Weft can match without asking: https://rollupjs.org/plugin-development/#hook-filters
const path = require('node:path');

/** @typedef {{ include: RegExp[], exclude: RegExp[] }} Patterns */

/** @param {string} text */
const escape = (text) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

/** @param {string} glob It starts from the working folder, unless it is absolute or starts with two stars. */
function fromGlob(glob) {
  const start = glob.startsWith('**') || path.isAbsolute(glob) ? '' : escape(process.cwd().replaceAll('\\', '/').replace(/\/?$/, '/'));
  /** @type {string[]} */
  const closers = [];
  const source = glob.replace(/^\.\//, '').replace(/\\.|\*\*\/|\*\*|[?*+@!]?\(|\[[^\]]+\]|[^]/g, (token) => {
    if (token.endsWith('(') && token[0] !== '\\') {
      closers.push({ '?': ')?', '*': ')*', '+': ')+', '!': '))[^/]*' }[token[0]] ?? ')');
      return token[0] === '!' ? '(?!(?:' : '(?:';
    }
    if (token === '{') closers.push(')');
    if (closers.length > 0 && (token === ')' || token === '}')) return String(closers.pop());
    if (closers.length > 0 && (token === ',' || token === '|')) return '|';
    if (token.length > 2 && token[0] === '[') return token.replace(/^\[!/, '[^');
    return { '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*', '?': '[^/]', '{': '(?:' }[token] ?? escape(token.at(-1) ?? '');
  });
  return new RegExp(`^${start}${source}$`);
}

/**
 * @param {any} filter A pattern, a list, or an object with `include` and `exclude`.
 * @param {(text: string) => RegExp} fromText
 * @returns {Patterns}
 */
function patternsOf(filter, fromText) {
  const list = (/** @type {any} */ given) =>
    [given ?? []].flat().map((each) => (typeof each === 'string' ? fromText(each) : new RegExp(each, each.flags.replace(/[gy]/g, ''))));
  const isPair = typeof filter === 'object' && filter !== null && !Array.isArray(filter) && !(filter instanceof RegExp);
  return { include: list(isPair ? filter.include : filter), exclude: list(isPair ? filter.exclude : null) };
}

/**
 * @param {Patterns} patterns
 * @param {string} text
 */
const passes = ({ include, exclude }, text) =>
  !exclude.some((each) => each.test(text)) && (include.length === 0 || include.some((each) => each.test(text)));

class Filter {
  /** @param {any} [filter] */
  constructor(filter) {
    this.id = patternsOf(filter?.id, fromGlob);
    this.code = patternsOf(filter?.code, (text) => new RegExp(escape(text)));
    /** @type {string[] | undefined} */
    this.types = filter?.moduleType?.include ?? filter?.moduleType;
  }

  /**
   * Weft passes on what it is not sure of, so this has the last word.
   * @param {{ id: string, code?: string, type?: string }} module
   */
  matches({ id, code, type }) {
    return passes(this.id, id) && (code === undefined || passes(this.code, code)) && (!this.types?.length || this.types.includes(type ?? 'js'));
  }

  toJSON() {
    const spell = (/** @type {RegExp[]} */ list) => list.map(({ source, flags }) => ({ source, flags }));
    return { id: spell(this.id.include), notId: spell(this.id.exclude), code: spell(this.code.include) };
  }
}

module.exports = { Filter };
