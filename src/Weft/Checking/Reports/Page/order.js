// The list of modules in evaluation order, its search, and the stepper.

import { byId, counted, element, longList, marksOf } from "./elements.js";
import { change, onChange, program, stateOf, view } from "./program.js";

const ACTIONS = { runs: "runs", starts: "starts, and awaits", finishes: "has finished awaiting" };

export function showOrder() {
  const search = /** @type {HTMLInputElement} */ (byId("search"));
  const slider = /** @type {HTMLInputElement} */ (byId("step"));
  const all = program.modules.map((_, index) => index);
  let shown = all;
  const draw = longList(byId("modules"), () => shown.length, (row) => rowOf(shown[row]));

  search.addEventListener("input", () => {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    shown = all.filter((index) => words.every((word) => program.modules[index].file.toLowerCase().includes(word)));
    change({ matches: words.length > 0 ? new Set(shown) : null });
  });
  search.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && shown.length > 0) change({ chosen: shown[(shown.indexOf(view.chosen) + 1) % shown.length] });
  });
  slider.max = String(program.steps.length);
  slider.addEventListener("input", () => goTo(slider.valueAsNumber));
  byId("back").addEventListener("click", () => goTo(view.step - 1));
  byId("next").addEventListener("click", () => goTo(view.step + 1));
  onChange(() => {
    slider.valueAsNumber = view.step;
    byId("status").textContent = statusText();
    draw(shown.indexOf(view.chosen));
  });
}

/** @param {number} wanted */
function goTo(wanted) {
  const step = Math.max(0, Math.min(program.steps.length, wanted));
  change({ step, chosen: program.steps[step - 1]?.module ?? view.chosen });
}

/** @returns {string} */
function statusText() {
  const step = program.steps[view.step - 1];
  const found = view.matches ? `${counted(view.matches.size, "module")} found. ` : "";
  if (!step) return found || `Step through the ${counted(program.steps.length, "step")} of start-up.`;
  const when = step.onDemand ? ", if it is asked for" : "";
  return `${found}Step ${view.step} of ${program.steps.length}: ${program.modules[step.module].file} ${ACTIONS[step.action]}${when}.`;
}

/**
 * @param {number} index
 * @returns {HTMLElement}
 */
function rowOf(index) {
  const module = program.modules[index];
  const classes = `row ${index === view.chosen ? "chosen" : ""} ${stateOf(index) ?? ""}`;
  const row = element("button", classes, element("span", "number", String(index + 1)), element("span", "name", module.file), ...marksOf(module));
  row.title = module.file;
  row.addEventListener("click", () => change({ chosen: index }));
  return row;
}
