// What ten times the input costs. Usage: node bench/scaling.mjs [WORKLOAD...]

import { measure, printHeading, printRow } from "./lib/measure.mjs";
import { buildOf, prepare, weft } from "./lib/workloads.mjs";

const TENFOLD = { "three-x10": "three-x100", "react-routes": "react-routes-x10", "entries-300": "entries-3000" };

printHeading("Workload", "As it is", "Ten times as much", "Time", "Memory");
for (const pair of Object.entries(TENFOLD).filter(([name]) => process.argv.length === 2 || process.argv.includes(name))) {
  const [small, large] = measure(pair.map((name) => ({ folder: prepare(name), command: [weft, ...buildOf(name), "--minify", "--sourcemap"] })));
  const cells = [small, large].map(({ milliseconds, megabytes }) => `${milliseconds.toFixed(0)} ms, ${megabytes.toFixed(0)} MB`);
  printRow(pair[0], ...cells, (large.milliseconds / small.milliseconds).toFixed(1), (large.megabytes / small.megabytes).toFixed(1));
}
