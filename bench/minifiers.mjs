// The size of single files that are only minified, beside oxc and terser. Usage: node bench/minifiers.mjs [LIBRARY...]

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import { gzipSync } from "node:zlib";
import { printHeading, printRow } from "./lib/measure.mjs";
import { installed, weft } from "./lib/workloads.mjs";

const LIBRARIES = {
  React: "react-dom/cjs/react-dom-client.production.js",
  Vue: "vue/dist/vue.global.js",
  lodash: "lodash/lodash.js",
  d3: "d3/dist/d3.js",
  three: "three/build/three.core.js",
  TypeScript: "typescript/lib/typescript.js",
};

const require = createRequire(installed("terser/package.json"));
const { minifySync } = require("oxc-minify");
const { minify } = require("terser");

printHeading("Library", "Weft", "oxc", "terser", "Weft / the smaller");
const ratios = [];
for (const [name, file] of Object.entries(LIBRARIES).filter(([library]) => process.argv.length === 2 || process.argv.includes(library))) {
  const source = fs.readFileSync(installed(file), "utf8");
  const module = name === "three";
  const ours = execFileSync(weft, ["transform", "--stdin-name", module ? "library.mjs" : "library.cjs", "--minify", "--quiet"], { input: source, maxBuffer: 1 << 26 });
  // Weft keeps licence comments, which the others drop here.
  const [own, oxc, terser] = [
    ours.toString().replace(/^(\s*\/\*[^]*?\*\/)+/, ""),
    minifySync(module ? "library.mjs" : "library.cjs", source, { module }).code,
    (await minify(source, { module, format: { comments: false } })).code,
  ].map((code) => gzipSync(code).length);
  ratios.push(own / Math.min(oxc, terser));
  printRow(name, own, oxc, terser, ratios[ratios.length - 1].toFixed(3));
}
printRow("Geometric mean", "", "", "", Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length).toFixed(3));
