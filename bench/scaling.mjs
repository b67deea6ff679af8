// What ten times the input costs.

import { measure, printHeading, printRow } from "./lib/measure.mjs";
import { prepare, weft } from "./lib/workloads.mjs";

const command = [weft, "build", "main.js", "--platform", "node", "--outfile", "out/main.js", "--minify", "--sourcemap"];
const [small, large] = measure(["three-x10", "three-x100"].map((name) => ({ command, folder: prepare(name) })));

printHeading("", "three-x10", "three-x100", "Ratio");
printRow("Time", `${small.milliseconds.toFixed(0)} ms`, `${large.milliseconds.toFixed(0)} ms`, (large.milliseconds / small.milliseconds).toFixed(1));
printRow("Peak memory", `${small.megabytes.toFixed(0)} MB`, `${large.megabytes.toFixed(0)} MB`, (large.megabytes / small.megabytes).toFixed(1));
