// From saving a one-line edit in three-x10 until --watch has written the bundle, beside a cold build. Usage: node bench/watch.mjs [FLAG...]

import assert from "node:assert";
import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import readline from "node:readline";
import { setTimeout } from "node:timers/promises";
import { measure, median, printHeading, printRow } from "./lib/measure.mjs";
import { prepare, weft } from "./lib/workloads.mjs";

const EDITS = 21;
const folder = prepare("three-x10");
const build = ["build", "main.js", "--platform", "node", "--outfile", "out/main.js", ...process.argv.slice(2)];
const [cold] = measure([{ command: [weft, ...build], folder }]);

const edited = path.join(folder, "copy3/math/Vector3.js");
const original = fs.readFileSync(edited, "utf8");
const watcher = spawn(weft, [...build, "--watch"], { cwd: folder });
const lines = readline.createInterface({ input: watcher.stderr })[Symbol.asyncIterator]();
try {
  await built();
  const times = [];
  for (let edit = 0; edit < EDITS; edit++) {
    // As between two saves by a person.
    await setTimeout(500);
    const start = performance.now();
    fs.writeFileSync(edited, original.replace("this.x = x;", `this.x = x + ${edit};`));
    await built();
    times.push(performance.now() - start);
  }
  watcher.kill();
  const watched = fs.readFileSync(path.join(folder, "out/main.js"));
  execFileSync(weft, build, { cwd: folder, stdio: "pipe" });
  assert(watched.equals(fs.readFileSync(path.join(folder, "out/main.js"))), "The last rebuild differs from a cold build.");

  printHeading("Flags", "Cold build", "Rebuild", "Ratio");
  printRow(process.argv.slice(2).join(" ") || "None", `${cold.milliseconds.toFixed(0)} ms`, `${median(times).toFixed(0)} ms`, (median(times) / cold.milliseconds).toFixed(2));
} finally {
  watcher.kill();
  fs.writeFileSync(edited, original);
}

/** @returns {Promise<void>} */
async function built() {
  for (let line = await lines.next(); !line.value?.startsWith("Done"); line = await lines.next()) assert(!line.done, "The watcher has stopped.");
}
