// Times whole processes, and prints tables in Markdown.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/** @typedef {{ command: string[], folder: string }} Job */

const RUNS = Number(process.env.RUNS ?? 7);

/**
 * @param {number[]} values
 * @returns {number}
 */
export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/**
 * The jobs take turns, so that a change in the machine's speed falls on all of them. A first round, under GNU time, gives the peak of
 * memory and fills the file cache. `user` is the processor's time outside the kernel, on all threads. Each run starts with no "out" folder.
 * @param {Job[]} jobs
 * @param {(job: Job, index: number) => void} [inspect] called while a job's first output is there
 * @param {number} [runs]
 * @returns {{ milliseconds: number, user: number, megabytes: number }[]}
 */
export function measure(jobs, inspect = () => {}, runs = RUNS) {
  const report = path.join(fs.mkdtempSync(path.join(os.tmpdir(), "weft-bench-")), "peak");
  const peaks = jobs.map((job, index) => {
    time({ ...job, command: ["time", "--format=%M", `--output=${report}`, ...job.command] });
    inspect(job, index);
    return Number(fs.readFileSync(report, "utf8")) / 1024;
  });
  fs.rmSync(path.dirname(report), { recursive: true });
  const rounds = Array.from({ length: runs }, () => jobs.map(time));
  return peaks.map((megabytes, index) => ({
    megabytes,
    milliseconds: median(rounds.map((round) => round[index].milliseconds)),
    user: median(rounds.map((round) => round[index].user)),
  }));
}

/** @param {(string | number)[]} cells */
export function printRow(...cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

/** @param {string[]} titles */
export function printHeading(...titles) {
  printRow(...titles);
  console.log(`|---|${"--:|".repeat(titles.length - 1)}`);
}

/**
 * @param {Job} job
 * @returns {{ milliseconds: number, user: number }}
 */
export function time({ command, folder }) {
  fs.rmSync(path.join(folder, "out"), { recursive: true, force: true });
  const before = userTimeOfChildren();
  const start = performance.now();
  execFileSync(command[0], command.slice(1), { cwd: folder, stdio: "pipe" });
  return { milliseconds: performance.now() - start, user: userTimeOfChildren() - before };
}

/** @returns {number} in milliseconds; Linux counts it in hundredths of a second, as the field cutime */
function userTimeOfChildren() {
  const status = fs.readFileSync("/proc/self/stat", "utf8");
  return Number(status.slice(status.lastIndexOf(")") + 2).split(" ")[13]) * 10;
}
