// The program that the page shows, and what the reader has chosen in it.

/**
 * @typedef {{ module: number, kind: string, line: number }} Edge
 * @typedef {{ file: string, kind: string, size: number, awaits: boolean, waits: boolean, lazy: boolean, blocked: boolean,
 *   cycle: number | null, importer: number | null, imports: Edge[] }} Module
 * @typedef {{ module: number, action: "runs" | "starts" | "finishes", onDemand: boolean }} Step
 * @typedef {{ file: string | null, line: number | null, column: number | null, message: string }} Note
 * @typedef {Note & { code: string, severity: string, fix: string | null, source: string | null, notes: Note[] }} Finding
 * @typedef {{ module: number, file: string, start: number, yielded: number, end: number }} Timing
 * @typedef {{ output: string, file: string, module: number, size: number }} Share
 */

/**
 * @type {{ entries: number[], modules: Module[], steps: Step[], longestAwaitChain: number[], findings: Finding[],
 *   timeline: Timing[], criticalPath: number[], shares: Share[] }}
 */
export const program = JSON.parse(document.getElementById("data")?.textContent ?? "");

/** @type {number[][]} */
export const importers = program.modules.map(() => []);
program.modules.forEach((module, index) => module.imports.forEach((edge) => importers[edge.module].push(index)));

const starts = program.modules.map(() => Infinity);
const ends = program.modules.map(() => Infinity);
program.steps.forEach((step, index) => {
  if (step.action !== "finishes") starts[step.module] = index + 1;
  if (step.action !== "starts") ends[step.module] = index + 1;
});

/** A step of 0 means that the stepper is not in use. With no search, `matches` is null. */
export const view = { chosen: program.entries[0] ?? -1, step: 0, matches: /** @type {Set<number> | null} */ (null) };

/** @type {(() => void)[]} */
const listeners = [];

/** @param {() => void} listener called now, and after each change */
export function onChange(listener) {
  listeners.push(listener);
  listener();
}

/** @param {Partial<typeof view>} changes */
export function change(changes) {
  Object.assign(view, changes);
  for (const listener of listeners) listener();
}

/**
 * @param {number} module
 * @returns {"pending" | "awaiting" | "done" | null} how far it is at the stepper's step
 */
export function stateOf(module) {
  if (view.step === 0) return null;
  if (ends[module] <= view.step) return "done";
  return starts[module] <= view.step ? "awaiting" : "pending";
}
