// weft check beside weft build.

import { measure, printHeading, printRow } from "./lib/measure.mjs";
import { buildOf, prepare, USUAL, weft } from "./lib/workloads.mjs";

printHeading("Workload", "check", "build", "Ratio");
for (const name of USUAL) {
  const commands = [[weft, "check", "main.js", "--platform", "node"], [weft, ...buildOf(name)]];
  const [check, build] = measure(commands.map((command) => ({ command, folder: prepare(name) }))).map((result) => result.milliseconds);
  printRow(name, `${check.toFixed(0)} ms`, `${build.toFixed(0)} ms`, (check / build).toFixed(2));
}
