import { showDetails, showFindings } from "./details.js";
import { byId, counted, sizeText } from "./elements.js";
import { showGraph } from "./graph.js";
import { showOrder } from "./order.js";
import { program } from "./program.js";
import { showTimeline } from "./timeline.js";
import { showSizes } from "./treemap.js";

const VIEWS = ["graph", "sizes", "timeline", "findings"];
const { modules, entries, timeline } = program;

/** @param {string} chosen */
function open(chosen) {
  for (const name of VIEWS) {
    byId(`${name}-view`).hidden = name !== chosen;
    byId(`${name}-tab`).ariaSelected = String(name === chosen);
  }
}

byId("title").textContent = entries.map((index) => modules[index].file).join(", ");
document.title = `${byId("title").textContent}: module graph`;
byId("summary").textContent = [
  counted(modules.length, "module"),
  sizeText(modules.reduce((sum, module) => sum + module.size, 0)),
  `${modules.filter((module) => module.awaits).length} with a top-level await`,
  counted(new Set(modules.map((module) => module.cycle).filter(Boolean)).size, "cycle"),
  `${modules.filter((module) => module.lazy).length} lazy`,
].join(" · ");

for (const name of VIEWS) byId(`${name}-tab`).addEventListener("click", () => open(name));
byId("timeline-tab").hidden = timeline.length === 0;
open(timeline.length > 0 ? "timeline" : modules.length > 0 ? "graph" : "findings");

showOrder();
showGraph();
showSizes();
showDetails();
showFindings();
if (timeline.length > 0) showTimeline();
