// Stylesheets, beside esbuild. Usage: node bench/styles.mjs [WORKLOAD...]

import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { measure, printHeading, printRow } from "./lib/measure.mjs";
import { styleMakers, STYLES } from "./lib/style-workloads.mjs";
import { installed, prepare, weft } from "./lib/workloads.mjs";

const esbuild = installed(`@esbuild/${process.platform}-${process.arch}/bin/esbuild`);
const tools = [
  [weft, "build", "main.js", "--outdir", "out", "--external", "*.woff2"],
  [esbuild, "main.js", "--bundle", "--format=esm", "--outdir=out", "--external:*.woff2", "--log-level=error"],
];

for (const flags of [[], ["--minify"], ["--minify", "--sourcemap"]]) {
  console.log(`\n${flags.join(" ") || "No flags"}\n`);
  printHeading("Workload", "Weft", "esbuild", "Time / esbuild", "Weft's CSS, and gzipped", "esbuild's");
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : STYLES) {
    const folder = prepare(name, styleMakers[name]);
    /** @type {string[]} */
    const sizes = [];
    const results = measure(
      tools.map((command) => ({ command: [...command, ...flags], folder })),
      () => {
        const css = fs.readFileSync(path.join(folder, "out", "main.css"));
        sizes.push([css, gzipSync(css)].map(({ length }) => length.toLocaleString("en")).join("; "));
      },
    );
    const cells = results.map(({ milliseconds, megabytes }) => `${milliseconds.toFixed(0)} ms, ${megabytes.toFixed(0)} MB`);
    printRow(name, ...cells, (results[0].milliseconds / results[1].milliseconds).toFixed(2), ...sizes);
  }
}
