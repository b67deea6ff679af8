// Weft beside esbuild, Rolldown and Bun. Usage: node bench/peers.mjs [--target=EDITION] [WORKLOAD...]

import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { measure, printHeading, printRow } from "./lib/measure.mjs";
import { installed, prepare, USUAL, weft } from "./lib/workloads.mjs";

const target = process.argv.find((argument) => argument.startsWith("--target="))?.slice("--target=".length);
const workloads = process.argv.slice(2).filter((argument) => !argument.startsWith("--"));
const OUTPUT = "out/main.js";
const host = `${process.platform}-${process.arch}`;
const tools = {
  Weft: [weft, "build", "main.js", "--platform", "node", "--outfile", OUTPUT],
  esbuild: [installed(`@esbuild/${host}/bin/esbuild`), "main.js", "--bundle", "--platform=node", "--format=esm", "--log-level=error", `--outfile=${OUTPUT}`],
  Rolldown: [process.execPath, installed("rolldown/bin/cli.mjs"), "main.js", "--platform", "node", "--logLevel", "silent", "--file", OUTPUT],
  Bun: [installed(`@oven/bun-${host}/bin/bun`), "build", "main.js", "--target", "node", "--outdir", "out"],
};
if (target) {
  tools.Weft.push("--target", target);
  tools.esbuild.push(`--target=${target}`);
  tools.Rolldown.push("--transform.target", target);
  // Bun lowers nothing, so its time is that of less work.
}

for (const flags of [[], ["--minify", "--sourcemap"]]) {
  console.log(`\n${flags.join(" ") || "No flags"}\n`);
  printHeading("Workload", ...Object.keys(tools), "Time / best peer", "Gzip size / smallest peer");
  for (const name of workloads.length > 0 ? workloads : USUAL) {
    const folder = prepare(name);
    /** @type {number[]} */
    const sizes = [];
    const results = measure(
      Object.values(tools).map((command) => ({ command: [...command, ...flags], folder })),
      () => sizes.push(gzipSync(fs.readFileSync(path.join(folder, OUTPUT))).length),
    );
    const cells = results.map(({ milliseconds, megabytes }) => `${milliseconds.toFixed(milliseconds < 20 ? 1 : 0)} ms, ${megabytes.toFixed(0)} MB`);
    printRow(name, ...cells, ratioToBest(results.map((result) => result.milliseconds)), ratioToBest(sizes));
  }
}

/**
 * @param {number[]} values Weft's first
 * @returns {string}
 */
function ratioToBest([ours, ...peers]) {
  return (ours / Math.min(...peers)).toFixed(2);
}
