// The inputs, made once from installed packages and kept in bench/dist, from where they can import those packages.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const bench = path.dirname(import.meta.dirname);

export const weft = process.env.WEFT ?? path.join(bench, "..", "artifacts", "weft", "weft");

/**
 * @param {string} name a path inside node_modules
 * @returns {string}
 */
export function installed(name) {
  const modules = path.join(bench, "node_modules");
  if (!fs.existsSync(modules)) execFileSync("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund", "--no-package-lock"], { cwd: bench, stdio: "inherit" });
  return path.join(modules, name);
}

/**
 * Exporting each copy whole leaves nothing to shake, so every tool does all of the work.
 * @param {string} source
 * @param {string} entry
 * @param {number} count
 * @returns {(folder: string) => string}
 */
function copiesOf(source, entry, count) {
  return (folder) => Array.from({ length: count }, (_, i) => {
    fs.cpSync(installed(source), path.join(folder, `copy${i}`), { recursive: true, filter: (file) => !/\.(map|d\.c?ts)$/.test(file) });
    return `export * as copy${i} from "./copy${i}/${entry}";\n`;
  }).join("");
}

/** @type {Record<string, (folder: string) => string>} each fills a folder, and gives the text of its entry */
const makers = {
  "three-x10": copiesOf("three/src", "Three.js", 10),
  "three-x100": copiesOf("three/src", "Three.js", 100),
  "effect-ts-x3": copiesOf("effect/src", "index.ts", 3),
  "lodash-x15": copiesOf("lodash-es", "lodash.js", 15),
  "one-big-file"(folder) {
    // Not every peer leaves an optional require to run time.
    const compiler = fs.readFileSync(installed("typescript/lib/typescript.js"), "utf8").replace('require("source-map-support")', "null");
    fs.writeFileSync(path.join(folder, "compiler.cjs"), compiler);
    return 'export { default } from "./compiler.cjs";\n';
  },
  tiny(folder) {
    fs.writeFileSync(path.join(folder, "twice.js"), "export const twice = (n) => n * 2;\n");
    return 'import { twice } from "./twice.js";\nexport const answer = twice(21);\n';
  },
};

export const USUAL = ["three-x10", "effect-ts-x3", "lodash-x15", "one-big-file", "tiny"];

/**
 * @param {string} name
 * @returns {string} a folder with the entry main.js
 */
export function prepare(name) {
  const folder = path.join(bench, "dist", name);
  if (!fs.existsSync(path.join(folder, "main.js"))) {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, "package.json"), '{ "type": "module" }\n');
    fs.writeFileSync(path.join(folder, "main.js"), makers[name](folder));
  }
  return folder;
}
