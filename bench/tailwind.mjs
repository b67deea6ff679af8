// A Tailwind site of 200 files, beside Tailwind's own command line on Node. Usage: node bench/tailwind.mjs

import assert from "node:assert";
import fs from "node:fs";
import path from "node:path";
import { measure, printHeading, printRow } from "./lib/measure.mjs";
import { installed, weft } from "./lib/workloads.mjs";

const FILES = 200;
const cli = installed("@tailwindcss/cli/dist/index.mjs");
const folder = path.join(import.meta.dirname, "dist", "tailwind");

let state = 1;
/**
 * Early items are chosen more often, as a site has a few classes everywhere and many in one place.
 * @template T
 * @param {T[]} items
 * @returns {T}
 */
function pick(items) {
  state = (state * 48271) % 2147483647;
  return items[Math.floor((state / 2147483647) ** 3 * items.length)];
}

const steps = [4, 2, 1, 6, 3, 8, 12, 0.5, 16, 10];
const colour = () => `${pick(["gray", "blue", "red", "green", "amber"])}-${pick([500, 100, 700, 900, 200, 600])}`;
const utilities = [
  () => pick(["flex", "items-center", "justify-between", "relative", "hidden", "grid", "block", "truncate", "transition", "border", "underline"]),
  () => `${pick(["p", "px", "py", "mt", "gap", "mb", "w", "h"])}-${pick(steps)}`,
  () => `${pick(["text", "bg", "border", "ring"])}-${colour()}`,
  () => `${pick(["text", "rounded", "shadow", "max-w"])}-${pick(["sm", "lg", "xl", "xs", "2xl"])}`,
];
const variants = [...Array(40).fill(""), "hover:", "md:", "dark:", "lg:", "focus:"];
const classes = () => Array.from({ length: 5 }, () => pick(variants) + pick(utilities)()).join(" ");
// The words are real ones, most of which the compiler must find to be no class.
const words = [...new Set(fs.readFileSync(installed("typescript/lib/lib.es5.d.ts"), "utf8").match(/\b[a-z]{3,}\b/g))];
const sentence = () => Array.from({ length: 8 }, () => pick(words)).join(" ");

fs.mkdirSync(path.join(folder, "pages"), { recursive: true });
fs.writeFileSync(path.join(folder, "site.css"), '@import "tailwindcss" source(none);\n@source "./pages/*.html";\n');
for (let page = 0; page < FILES; page++) {
  const lines = Array.from({ length: 30 }, () => `<p class="${classes()}">${sentence()}</p>\n`);
  fs.writeFileSync(path.join(folder, "pages", `${page}.html`), lines.join(""));
}

/** @type {Set<string>[]} */
const selectors = [];
const [ours, theirs] = measure(
  [
    { command: [weft, "build", "site.css", "--outfile", "out/site.css", "--minify"], folder },
    { command: [process.execPath, cli, "--input", "site.css", "--output", "out/site.css", "--minify"], folder },
  ],
  () => selectors.push(new Set(fs.readFileSync(path.join(folder, "out/site.css"), "utf8").match(/(?<=[{},]\.)[a-z](?:[\w-]|\\.)+/g))),
);
assert(selectors[0].size > 100);
assert.deepStrictEqual(selectors[0], selectors[1]);

printHeading("Classes", "Weft", "Tailwind's CLI", "Ratio");
printRow(selectors[0].size, `${ours.milliseconds.toFixed(0)} ms`, `${theirs.milliseconds.toFixed(0)} ms`, (ours.milliseconds / theirs.milliseconds).toFixed(2));
