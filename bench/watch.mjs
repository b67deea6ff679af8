// From saving a one-line edit until --watch has written the output, beside a cold build.
// Usage: node bench/watch.mjs three-x10|react-routes [FLAG...]

import assert from "node:assert";
import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import readline from "node:readline";
import { setTimeout } from "node:timers/promises";
import { measure, median, printHeading, printRow } from "./lib/measure.mjs";
import { buildOf, prepare, weft } from "./lib/workloads.mjs";

const EDITS = 21;
const [workload, ...flags] = process.argv.slice(2);
const [file, line] = workload === "react-routes" ? ["routes/route3/View5.tsx", "clicks + 1"] : ["copy3/math/Vector3.js", "this.x = x"];
const folder = prepare(workload);
const build = [...buildOf(workload), ...flags];
const [cold] = measure([{ command: [weft, ...build], folder }]);

const edited = path.join(folder, file);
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
    fs.writeFileSync(edited, original.replace(line, `${line} + ${edit}`));
    await built();
    times.push(performance.now() - start);
  }
  watcher.kill();
  const watched = fs.readFileSync(path.join(folder, "out/main.js"));
  execFileSync(weft, build, { cwd: folder, stdio: "pipe" });
  assert(watched.equals(fs.readFileSync(path.join(folder, "out/main.js"))), "The last rebuild differs from a cold build.");

  printHeading("Workload", "Flags", "Cold build", "Rebuild", "Ratio");
  printRow(workload, flags.join(" ") || "None", `${cold.milliseconds.toFixed(0)} ms`, `${median(times).toFixed(0)} ms`, (median(times) / cold.milliseconds).toFixed(2));
} finally {
  watcher.kill();
  fs.writeFileSync(edited, original);
}

/** @returns {Promise<void>} */
async function built() {
  for (let said = await lines.next(); !said.value?.startsWith("Done"); said = await lines.next()) assert(!said.done, "The watcher has stopped.");
}
