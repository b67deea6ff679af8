// Shows each folder and module as a rectangle whose area is its size: in each minified output, or as source.

import { byId, fitted, sizeText, surface } from "./elements.js";
import { change, onChange, program, view } from "./program.js";

/**
 * @typedef {{ name: string, size: number, module: number, parent: Item | null, children: Map<string, Item> }} Item
 * @typedef {{ x: number, y: number, width: number, height: number }} Box
 */

const HEADING = 18;

export function showSizes() {
  const canvas = byId("sizes");
  let showsOutputs = program.shares.length > 0;
  let root = buildTree(showsOutputs);
  /** @type {[Item, Box][]} */
  let drawn = [];
  const repaint = surface(canvas, (pen, colour) => {
    drawn = [];
    place(root, { x: 4, y: 4, width: canvas.clientWidth - 8, height: canvas.clientHeight - 8 }, drawn);
    for (const [item, box] of drawn) draw(pen, item, box, colour);
    byId("folder").textContent = `${root.name || "All"}: ${sizeText(root.size)} of ${showsOutputs ? "minified output" : "source"}. Click a folder's name to open it.`;
    byId("measure").textContent = showsOutputs ? "Show sources" : "Show outputs";
  });
  /** @param {MouseEvent} event */
  const itemAt = ({ offsetX: x, offsetY: y }) => drawn.findLast(([, box]) => x >= box.x && x <= box.x + box.width && y >= box.y && y <= box.y + box.height)?.[0];
  canvas.addEventListener("pointermove", (event) => {
    const item = itemAt(event);
    canvas.title = item ? `${program.modules[item.module]?.file ?? item.name}, ${sizeText(item.size)}` : "";
  });
  canvas.addEventListener("click", (event) => {
    const item = itemAt(event);
    if (item && item.children.size > 0) root = item;
    change(item && item.module >= 0 ? { chosen: item.module } : {});
  });
  byId("up").addEventListener("click", () => {
    root = root.parent ?? root;
    repaint();
  });
  byId("measure").hidden = program.shares.length === 0;
  byId("measure").addEventListener("click", () => {
    showsOutputs = !showsOutputs;
    root = buildTree(showsOutputs);
    repaint();
  });
  onChange(repaint);
}

/**
 * @param {boolean} ofOutputs
 * @returns {Item}
 */
function buildTree(ofOutputs) {
  /** @type {Item} */
  const root = { name: "", size: 0, module: -1, parent: null, children: new Map() };
  const leaves = ofOutputs
    ? program.shares.map(({ output, file, module, size }) => ({ path: `${output}/${file}`, module, size }))
    : program.modules.map(({ file, size }, module) => ({ path: file, module, size }));
  for (const { path, module, size } of leaves) {
    if (size === 0) continue;
    let item = root;
    root.size += size;
    for (const name of path.split("/")) {
      const child = item.children.get(name) ?? { name, size: 0, module: -1, parent: item, children: new Map() };
      item.children.set(name, child);
      child.size += size;
      item = child;
    }
    item.module = module;
  }
  return root;
}

/**
 * Fills a box with strips along its shorter side, each ended when one more item would make its items less square.
 * @param {Item} folder
 * @param {Box} box
 * @param {[Item, Box][]} into
 */
function place(folder, box, into) {
  const items = [...folder.children.values()].toSorted((a, b) => b.size - a.size);
  const area = (box.width * box.height) / folder.size;
  let { x, y, width, height } = box;
  for (let first = 0, end = 0; first < items.length && width > 0 && height > 0; first = end) {
    const side = Math.min(width, height);
    let total = 0;
    for (let worst = Infinity; end < items.length; total += items[end++].size * area) {
      const square = ((total + items[end].size * area) / side) ** 2;
      const ratio = Math.max((items[first].size * area) / square, square / (items[end].size * area));
      if (ratio > worst) break;
      worst = ratio;
    }
    const thickness = total / side;
    const isColumn = width >= height;
    let along = 0;
    for (const item of items.slice(first, end)) {
      const length = (item.size * area) / thickness;
      const own = isColumn ? { x, y: y + along, width: thickness, height: length } : { x: x + along, y, width: length, height: thickness };
      into.push([item, own]);
      if (own.width > 12 && own.height > HEADING + 8) place(item, { x: own.x + 3, y: own.y + HEADING, width: own.width - 6, height: own.height - HEADING - 3 }, into);
      along += length;
    }
    [x, y, width, height] = isColumn ? [x + thickness, y, width - thickness, height] : [x, y + thickness, width, height - thickness];
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Item} item
 * @param {Box} box
 * @param {(name: string) => string} colour
 */
function draw(pen, item, { x, y, width, height }, colour) {
  const module = program.modules[item.module];
  const isMarked = Boolean(module) && (item.module === view.chosen || view.matches?.has(item.module));
  pen.fillStyle = colour(!module ? "line" : isMarked ? "ran" : module.awaits ? "awaits" : module.waits ? "waits" : "plain");
  pen.fillRect(x + 0.5, y + 0.5, Math.max(0.5, width - 1), Math.max(0.5, height - 1));
  if (width < 44 || height < HEADING) return;
  const label = `${item.name}${item.children.size > 0 ? "/" : ""} ${sizeText(item.size)}`;
  pen.fillStyle = colour("ink");
  pen.fillText(fitted(label, width - 8) === label ? label : fitted(item.name, width - 8), x + 4, y + HEADING / 2 + 1, width - 8);
}
