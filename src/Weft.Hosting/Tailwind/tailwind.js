// Runs the project's own Tailwind compiler on the host. Weft finds and reads its files.
import { findModule, readStylesheet } from 'weft:tailwind';

/** @type {{ build(candidates: string[]): string, buildSourceMap(): DecodedMap }} */
let compiler;

/**
 * @typedef {{ line: number, column: number }} Position
 * @typedef {{ mappings: { generatedPosition: Position, originalPosition?: Position & { source: { url: string } } }[] }} DecodedMap
 */

/**
 * @param {string} library The URL of the package's module.
 * @param {string} css
 * @param {string} base The stylesheet's folder.
 * @param {string | null} from Its path, if a source map is wanted.
 */
export async function start(library, css, base, from) {
  const { compile } = await import(library);
  const compiled = await compile(css, {
    base,
    from: from ?? undefined,
    loadStylesheet: async (/** @type {string} */ id, /** @type {string} */ folder) => readStylesheet(id, folder),
    async loadModule(/** @type {string} */ id, /** @type {string} */ folder) {
      const found = findModule(id, folder);
      const module = await import(found.url);
      return { path: found.path, base: found.base, module: module.default ?? module };
    },
  });
  compiler = compiled;
  return { root: compiled.root, sources: compiled.sources, features: compiled.features };
}

/** @param {string[]} candidates They are added to those of earlier calls. */
export function build(candidates) {
  return compiler.build(candidates);
}

/** The sources of the latest build, and five numbers for each mapping, which count from 0. */
export function mappings() {
  /** @type {string[]} */
  const sources = [];
  const rows = [];
  for (const { generatedPosition: at, originalPosition: from } of compiler.buildSourceMap().mappings) {
    if (!from) continue;
    if (!sources.includes(from.source.url)) sources.push(from.source.url);
    rows.push(at.line - 1, at.column, sources.indexOf(from.source.url), from.line - 1, from.column);
  }
  return { sources, rows };
}
