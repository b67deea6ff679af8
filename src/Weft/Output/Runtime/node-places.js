// Paths of files that lie beside the output, for Node.
import { dirname, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

/**
 * @param {string} url
 * @param {string} base
 */
export function __urlAt(url, base) {
  return new URL(url, base);
}

/**
 * @param {string} url
 * @param {string} base
 */
export function __pathAt(url, base) {
  return fileURLToPath(new URL(url, base));
}

/**
 * The import.meta of a module whose files were carried: it says that the module lies among them.
 * @param {{ url: string, main?: boolean }} meta The output's own.
 * @param {string} place
 * @param {boolean} isEntry
 */
export function __carriedMeta(meta, place, isEntry) {
  const url = new URL(place, meta.url).href;
  const filename = fileURLToPath(url);
  return Object.assign(Object.create(null), meta, { dirname: dirname(filename), filename, main: isEntry && meta.main, url });
}

/**
 * The relative specifier for an absolute path or URL, by which a bundled module is looked up.
 * @param {string | URL} place
 * @param {string} base
 */
export function __specifierOfPlace(place, base) {
  const path = `${place}`.startsWith("file:") ? fileURLToPath(place) : `${place}`;
  const specifier = relative(dirname(fileURLToPath(base)), path).split(sep).join("/");
  return specifier.startsWith("../") ? specifier : `./${specifier}`;
}
