// The development server's own part of an update, by the size of the project, and its memory over many updates. Usage: node bench/dev.mjs [UPDATES]

import assert from "node:assert";
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";
import { setTimeout } from "node:timers/promises";
import { median, printHeading, printRow } from "./lib/measure.mjs";
import { weft } from "./lib/workloads.mjs";

const TIMED_EDITS = 21;
const updates = Number(process.argv[2] ?? 1000);

printHeading("Components", "First read", "Server's part", "Save to update", "Memory after a tenth of the updates", `After ${updates}`);
await measure(1000);
await measure(10_000);

/** @param {number} count */
async function measure(count) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "weft-dev-"));
  const save = (/** @type {number} */ index, word = "") => fs.writeFileSync(path.join(folder, `C${index}.tsx`), component(index, count, word));
  for (let index = 0; index < count; index++) save(index);
  // The server's work does not depend on what the framework does.
  fs.writeFileSync(path.join(folder, "framework.js"), "export const useState = (value) => [value], h = () => null;\n");
  fs.writeFileSync(path.join(folder, "index.html"), '<script type="module" src="/C0.tsx"></script>');

  const started = performance.now();
  const server = spawn(weft, ["dev", "--port", "0", "--jsx-factory", "h"], { cwd: folder });
  const lines = readline.createInterface({ input: server.stderr })[Symbol.asyncIterator]();
  const line = async (/** @type {RegExp} */ pattern) => {
    const { value } = await lines.next();
    return pattern.exec(value) ?? assert.fail(`The server said: ${value}`);
  };
  const update = async (/** @type {string} */ word) => {
    const start = performance.now();
    save(count - 1, word);
    const [, own] = await line(/^Updated .* \(([\d.]+) ms\)/);
    return { own: Number(own), whole: performance.now() - start };
  };
  const memory = async () => {
    // The check and the collector run when the files are still.
    await setTimeout(5000);
    return `${(Number(/VmRSS:\s+(\d+)/.exec(fs.readFileSync(`/proc/${server.pid}/status`, "utf8"))?.[1]) / 1024).toFixed(0)} MB`;
  };
  try {
    await line(/^Serving/);
    const first = performance.now() - started;
    const times = [];
    for (let edit = 0; edit < TIMED_EDITS; edit++) {
      // As between two saves by a person, so that some meet the check at work.
      await setTimeout(700);
      times.push(await update(`timed ${edit}`));
    }
    let early = "";
    for (let edit = 0; edit < updates; edit++) {
      await update(`edit ${edit}`);
      if (edit === Math.floor(updates / 10)) early = await memory();
    }
    const [own, whole] = [median(times.map((time) => time.own)), median(times.map((time) => time.whole))];
    printRow(count, `${first.toFixed(0)} ms`, `${own.toFixed(1)} ms`, `${whole.toFixed(1)} ms`, early, await memory());
  } finally {
    server.kill();
    fs.rmSync(folder, { recursive: true });
  }
}

/**
 * One of a tree in which each has ten children.
 * @param {number} index
 * @param {number} count
 * @param {string} word
 */
function component(index, count, word) {
  const children = Array.from({ length: 10 }, (_, place) => index * 10 + place + 1).filter((child) => child < count);
  return `import { h, useState } from "./framework.js";
${children.map((child) => `import C${child} from "./C${child}";\n`).join("")}
export default function C${index}() {
  const [n] = useState(${index});
  return <div hidden={n > 0}>${word}${children.map((child) => `<C${child} />`).join("")}</div>;
}
`;
}
