// `weft install` beside `npm ci --ignore-scripts`, for the package.json files that are named; by default, that of these benchmarks.
// It fails unless both give the same files from npm's lock, and npm accepts the lock that Weft writes.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { median, printHeading, printRow } from "./lib/measure.mjs";
import { weft } from "./lib/workloads.mjs";

const RUNS = Number(process.env.RUNS ?? 3);
const NPM = ["--ignore-scripts", "--no-audit", "--no-fund"];

/** @param {string} folder @param {string[]} command */
function run(folder, ...command) {
  const start = performance.now();
  execFileSync(command[0], command.slice(1), { cwd: folder, stdio: "pipe", maxBuffer: Infinity });
  return performance.now() - start;
}

/** @param {string[]} paths */
const remove = (...paths) => paths.forEach((each) => fs.rmSync(each, { recursive: true, force: true }));

printHeading("Manifest", "Packages", "Weft, empty cache", "npm, empty cache", "Weft, full cache", "npm, full cache");
for (const manifest of process.argv.length > 2 ? process.argv.slice(2) : [path.join(import.meta.dirname, "package.json")]) {
  const work = fs.mkdtempSync(path.join(os.tmpdir(), "weft-bench-"));
  const tools = [[weft, "install", "--frozen"], ["npm", "ci", ...NPM]].map((command, index) => {
    const [folder, cache] = [`project${index}`, `cache${index}`].map((name) => path.join(work, name));
    fs.cpSync(manifest, path.join(folder, "package.json"));
    return { folder, cache, command: [...command, "--cache", cache], lock: path.join(folder, "package-lock.json") };
  });
  const [ours, npms] = tools;
  run(npms.folder, "npm", "install", "--package-lock-only", ...NPM);
  fs.copyFileSync(npms.lock, ours.lock);

  const rounds = Array.from({ length: RUNS }, () => [true, false].flatMap((isCold) => tools.map(({ folder, cache, command }) => {
    remove(path.join(folder, "node_modules"), ...(isCold ? [cache] : []));
    return run(folder, ...command);
  })));
  run(work, "diff", "-r", "--no-dereference", "--exclude=.package-lock.json", ...tools.map(({ folder }) => path.join(folder, "node_modules")));
  const count = Object.keys(JSON.parse(fs.readFileSync(path.join(ours.folder, "node_modules", ".package-lock.json"), "utf8")).packages).length;

  remove(ours.lock, path.join(ours.folder, "node_modules"));
  run(ours.folder, weft, "install", "--cache", ours.cache);
  run(ours.folder, "npm", "ls", "--all");
  run(ours.folder, ...npms.command);
  printRow(path.basename(path.dirname(path.resolve(manifest))), count, ...rounds[0].map((_, column) => `${median(rounds.map((round) => round[column])).toFixed(0)} ms`));
  remove(work);
}
