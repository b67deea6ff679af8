// A measured start-up: when each module ran, and how long it then awaited.

import { byId, element, longList } from "./elements.js";
import { change, onChange, program, view } from "./program.js";

export function showTimeline() {
  const { timeline, criticalPath, modules } = program;
  const first = timeline[0].start;
  const total = timeline.reduce((latest, timing) => Math.max(latest, timing.end), first) - first;
  const critical = new Set(criticalPath);
  const path = criticalPath.slice(-12).map((index) => modules[index].file).join(" → ");
  byId("critical").textContent = `The modules took ${total.toFixed(1)} ms. Critical path: ${criticalPath.length > 12 ? "… → " : ""}${path}`;

  /**
   * @param {string} className
   * @param {number} from
   * @param {number} to
   * @returns {HTMLElement}
   */
  function bar(className, from, to) {
    const made = element("span", className);
    made.style.left = `${(100 * (from - first)) / (total || 1)}%`;
    made.style.width = `${(100 * (to - from)) / (total || 1)}%`;
    return made;
  }

  const draw = longList(byId("timeline"), () => timeline.length, (index) => {
    const { module, file, start, yielded, end } = timeline[index];
    const row = element(
      "button",
      `row ${critical.has(module) ? "critical" : ""} ${module === view.chosen ? "chosen" : ""}`,
      element("span", "name", file),
      element("span", "track", end > yielded ? bar("awaits", yielded, end) : "", bar("ran", start, yielded)),
      element("span", "time", `${(end - start).toFixed(1)} ms`),
    );
    row.title = `${file}: starts at ${(start - first).toFixed(1)} ms, runs for ${(yielded - start).toFixed(1)} ms, awaits for ${(end - yielded).toFixed(1)} ms`;
    if (module >= 0) row.addEventListener("click", () => change({ chosen: module }));
    return row;
  });
  onChange(() => draw());
}
