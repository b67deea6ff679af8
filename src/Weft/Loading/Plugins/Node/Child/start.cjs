// Node's -e argument. It reads the other files of this folder from Weft, so that nothing is written to disk.
const { readSync } = require('node:fs');

/** @param {number} length */
function readExactly(length) {
  const bytes = Buffer.alloc(length);
  for (let at = 0, count; at < length; at += count) if (!(count = readSync(0, bytes, at, length - at, null))) process.exit();
  return bytes;
}

/** @type {Record<string, string>} */
const sources = JSON.parse(readExactly(readExactly(4).readUInt32LE()).toString());
/** @type {Record<string, { exports: unknown }>} */
const loaded = {};

/** @param {string} name */
function load(name) {
  if (!(name in sources)) return require(name);
  if (!loaded[name]) new Function('require', 'module', sources[name] + '\n//# sourceURL=weft:' + name)(load, (loaded[name] = { exports: {} }));
  return loaded[name].exports;
}

process.execArgv = [];
load('./main.cjs');
