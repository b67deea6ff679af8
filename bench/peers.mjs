// Weft beside esbuild, Rolldown and Bun. Usage: node bench/peers.mjs [--target=EDITION] [WORKLOAD...]

import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { measure, printHeading, printRow } from "./lib/measure.mjs";
import { buildOf, installed, prepare, PRODUCTION, splits, USUAL, weft } from "./lib/workloads.mjs";

const host = `${process.platform}-${process.arch}`;
const target = process.argv.find((argument) => argument.startsWith("--target="))?.slice("--target=".length);
const chosen = process.argv.slice(2).filter((argument) => !argument.startsWith("--"));

for (const flags of [[], ["--minify", "--sourcemap"]]) {
  console.log(`\n${flags.join(" ") || "No flags"}\n`);
  printHeading("Workload", "Weft", "esbuild", "Rolldown", "Bun", "Time / best peer", "User time / best peer", "Gzip size / smallest peer");
  for (const name of chosen.length > 0 ? chosen : USUAL) {
    const folder = prepare(name);
    /** @type {number[]} */
    const sizes = [];
    const results = measure(
      commandsFor(name).map((command) => ({ command: [...command, ...flags], folder })),
      () => sizes.push(zippedSizeOf(path.join(folder, "out"))),
    );
    const cells = results.map(({ milliseconds, megabytes }) => `${milliseconds.toFixed(milliseconds < 20 ? 1 : 0)} ms, ${megabytes.toFixed(0)} MB`);
    const user = name === "tiny" ? "" : ratioToBest(results.map((result) => result.user));
    printRow(name, ...cells, ratioToBest(results.map((result) => result.milliseconds)), user, ratioToBest(sizes));
  }
}

/**
 * @param {string} name
 * @returns {string[][]} in the order of the columns
 */
function commandsFor(name) {
  const [esbuild, rolldown, bun] = splits(name)
    ? [["--splitting", "--outdir=out", `--define:${PRODUCTION}`], ["--dir", "out", "--transform.define", PRODUCTION.replace("=", ":")], ["--splitting", "--define", PRODUCTION]]
    : [["--outfile=out/main.js"], ["--file", "out/main.js"], []];
  // Bun lowers nothing.
  if (target) {
    esbuild.push(`--target=${target}`);
    rolldown.push("--transform.target", target);
  }
  return [
    [weft, ...buildOf(name), ...(target ? ["--target", target] : [])],
    [installed(`@esbuild/${host}/bin/esbuild`), "main.js", "--bundle", "--platform=node", "--format=esm", "--log-level=error", ...esbuild],
    [process.execPath, installed("rolldown/bin/cli.mjs"), "main.js", "--platform", "node", "--logLevel", "silent", ...rolldown],
    [installed(`@oven/bun-${host}/bin/bun`), "build", "main.js", "--target", "node", "--outdir", "out", ...bun],
  ];
}

/**
 * @param {string} folder
 * @returns {number} the sum over its scripts, each compressed alone
 */
function zippedSizeOf(folder) {
  return fs.readdirSync(folder).filter((file) => file.endsWith(".js")).reduce((sum, file) => sum + gzipSync(fs.readFileSync(path.join(folder, file))).length, 0);
}

/**
 * @param {number[]} values Weft's first
 * @returns {string}
 */
function ratioToBest([ours, ...peers]) {
  return (ours / Math.min(...peers)).toFixed(2);
}
