// Source maps, as far as a plugin can ask for them. Weft composes those that reach the output.
const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/** @param {any} map */
const asObject = (map) => (typeof map === 'string' ? JSON.parse(map) : map);

/** @param {number[][][]} lines */
function encode(lines) {
  const last = [0, 0, 0, 0, 0];
  const digits = (/** @type {number} */ value, /** @type {number} */ field) => {
    let [rest, text] = [value < last[field] ? ((last[field] - value) << 1) | 1 : (value - last[field]) << 1, ''];
    last[field] = value;
    for (; rest >= 32; rest >>>= 5) text += DIGITS[(rest & 31) | 32];
    return text + DIGITS[rest];
  };
  return lines
    .map((line) => {
      last[0] = 0;
      return line.map((segment) => segment.map(digits).join('')).join(',');
    })
    .join(';');
}

/**
 * @param {string | number[][][]} mappings
 * @returns {number[][][]}
 */
function decode(mappings) {
  if (typeof mappings !== 'string') return mappings;
  const last = [0, 0, 0, 0, 0];
  const value = (/** @type {string} */ digits, /** @type {number} */ field) => {
    const bits = [...digits].reduceRight((sum, digit) => sum * 32 + (DIGITS.indexOf(digit) & 31), 0);
    return (last[field] += bits & 1 ? -(bits >>> 1) : bits >>> 1);
  };
  return mappings.split(';').map((line) => {
    last[0] = 0;
    return line.split(',').filter(Boolean).map((segment) => (segment.match(/[g-z0-9+/]*[A-Za-f]/g) ?? []).map(value));
  });
}

/**
 * A hook's map as JSON, whichever of the forms that Rollup takes it has.
 * @param {any} given
 */
function toText(given) {
  if (typeof given === 'string') return given;
  const { sources, sourcesContent, sourceRoot, names, mappings = '' } = given;
  return JSON.stringify({ sources: sources ?? [''], sourcesContent, sourceRoot, names, mappings: Array.isArray(mappings) ? encode(mappings) : mappings });
}

/**
 * The map of a text to itself, word by word.
 * @param {string} code
 * @returns {number[][][]}
 */
const identity = (code) => code.split('\n').map((text, line) => [...text.matchAll(/[\w$]+|\S/g)].map(({ index }) => [index, 0, line, index]));

/**
 * `this.getCombinedSourcemap()`.
 * @param {string} id
 * @param {string} original
 * @param {any[]} maps Those of the hooks so far.
 */
function combine(id, original, maps) {
  const [first = { mappings: identity(original) }, ...later] = maps.map(asObject);
  let lines = decode(first.mappings ?? '');
  for (const next of later) {
    const earlier = lines;
    lines = decode(next.mappings ?? '').map((segments) =>
      segments.flatMap(([at, , line, column]) => {
        const found = earlier[line]?.findLast((segment) => segment[0] <= column);
        return found ? [[at, ...found.slice(1)]] : [];
      }),
    );
  }
  const { sources = [id], sourcesContent = [original], names = [] } = first;
  return { version: 3, sources, sourcesContent, names, mappings: encode(lines) };
}

module.exports = { asObject, combine, identity, toText };
