// Draws the graph on a canvas, which stays quick where one element for each module would not.

import { byId, fitted, surface } from "./elements.js";
import { layOut, NODE_HEIGHT, NODE_WIDTH } from "./layout.js";
import { change, importers, onChange, program, stateOf, view } from "./program.js";

/** @typedef {(name: string) => string} Colours */

/** Past this many, only the edges of the chosen module and those that bring a module in are drawn. */
const MOST_EDGES = 3000;
const SMALLEST_READABLE = 0.5;

const { places, width, height } = layOut();
const edgeCount = program.modules.reduce((sum, module) => sum + module.imports.length, 0);
const canvas = byId("graph");
const camera = { x: 0, y: 0, scale: 0 };

export function showGraph() {
  const repaint = surface(canvas, paint);
  let chosen = view.chosen;
  let dragged = 0;
  onChange(() => {
    if (chosen !== view.chosen) reveal((chosen = view.chosen));
    repaint();
  });
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    dragged = 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    canvas.title = program.modules[moduleAt(event)]?.file ?? "";
    if (event.buttons === 0) return;
    dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
    Object.assign(camera, { x: camera.x + event.movementX, y: camera.y + event.movementY });
    repaint();
  });
  canvas.addEventListener("click", (event) => {
    if (dragged < 4 && moduleAt(event) >= 0) change({ chosen: moduleAt(event) });
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const factor = Math.min(3, Math.max(0.005, camera.scale * Math.exp(-event.deltaY / 400))) / camera.scale;
    Object.assign(camera, { x: event.offsetX - (event.offsetX - camera.x) * factor, y: event.offsetY - (event.offsetY - camera.y) * factor, scale: camera.scale * factor });
    repaint();
  });
  byId("fit").addEventListener("click", () => {
    camera.scale = 0;
    repaint();
  });
}

/**
 * @param {number} x
 * @param {number} y
 * @param {number} scale
 */
function centreOn(x, y, scale) {
  Object.assign(camera, { scale, x: canvas.clientWidth / 2 - x * scale, y: canvas.clientHeight / 2 - y * scale });
}

/** @param {number} index */
function reveal(index) {
  const place = places[index];
  if (!place || canvas.clientWidth === 0 || (isInSight(place) && camera.scale >= SMALLEST_READABLE)) return;
  centreOn(place.x + NODE_WIDTH / 2, place.y, Math.max(camera.scale, 0.8));
}

/**
 * @param {{ x: number, y: number }} place
 * @returns {boolean}
 */
function isInSight({ x, y }) {
  const [left, top] = [x * camera.scale + camera.x, y * camera.scale + camera.y];
  return left + NODE_WIDTH * camera.scale > 0 && top + NODE_HEIGHT * camera.scale > 0 && left < canvas.clientWidth && top < canvas.clientHeight;
}

/**
 * @param {MouseEvent} event
 * @returns {number}
 */
function moduleAt(event) {
  const [x, y] = [(event.offsetX - camera.x) / camera.scale, (event.offsetY - camera.y) / camera.scale];
  return places.findIndex((place) => x >= place.x && x <= place.x + NODE_WIDTH && y >= place.y && y <= place.y + NODE_HEIGHT);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Colours} colour
 */
function paint(pen, colour) {
  if (camera.scale === 0) centreOn(width / 2, height / 2, Math.min(1.2, (canvas.clientWidth - 30) / width, (canvas.clientHeight - 60) / height));
  pen.translate(camera.x, camera.y);
  pen.scale(camera.scale, camera.scale);
  const visible = program.modules.map((_, index) => index).filter((index) => isInSight(places[index]));
  pen.strokeStyle = colour("faint");
  pen.globalAlpha = 0.55;
  for (const index of edgeCount <= MOST_EDGES ? program.modules.keys() : []) drawEdges(pen, index, () => true);
  for (const index of edgeCount > MOST_EDGES && visible.length <= MOST_EDGES ? visible : []) {
    const { importer } = program.modules[index];
    if (importer !== null) drawEdge(pen, importer, index, false);
  }
  if (view.chosen >= 0) {
    pen.strokeStyle = colour("accent");
    pen.globalAlpha = 1;
    drawEdges(pen, view.chosen, (_, row) => row < MOST_EDGES / 10);
    for (const importer of importers[view.chosen].slice(0, MOST_EDGES / 10)) drawEdges(pen, importer, (target) => target === view.chosen);
  }
  for (const index of visible) drawModule(pen, index, colour);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number} from
 * @param {(target: number, row: number) => boolean} isWanted
 */
function drawEdges(pen, from, isWanted) {
  for (const [row, edge] of program.modules[from].imports.entries()) {
    if (isWanted(edge.module, row)) drawEdge(pen, from, edge.module, edge.kind === "dynamic" || edge.kind === "deferred");
  }
}

/**
 * An edge leaves on the right and arrives on the left, so one that goes back makes a loop.
 * @param {CanvasRenderingContext2D} pen
 * @param {number} from
 * @param {number} to
 * @param {boolean} isLazy
 */
function drawEdge(pen, from, to, isLazy) {
  const [x1, y1, x2, y2] = [places[from].x + NODE_WIDTH, places[from].y + NODE_HEIGHT / 2, places[to].x, places[to].y + NODE_HEIGHT / 2];
  const [reach, lift] = x2 > x1 ? [(x2 - x1) / 2, 0] : [70, Math.abs(y2 - y1) < NODE_HEIGHT ? 45 : 0];
  pen.setLineDash(isLazy && camera.scale >= SMALLEST_READABLE ? [5, 4] : []);
  pen.beginPath();
  pen.moveTo(x1, y1);
  pen.bezierCurveTo(x1 + reach, y1 + lift, x2 - reach, y2 + lift, x2, y2);
  pen.moveTo(x2 - 6, y2 - 4);
  pen.lineTo(x2, y2);
  pen.lineTo(x2 - 6, y2 + 4);
  pen.stroke();
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number} index
 * @param {Colours} colour
 */
function drawModule(pen, index, colour) {
  const [module, { x, y }, state] = [program.modules[index], places[index], stateOf(index)];
  const isChosen = index === view.chosen;
  const isReadable = camera.scale >= SMALLEST_READABLE;
  pen.globalAlpha = state === "pending" || view.matches?.has(index) === false ? 0.45 : 1;
  pen.fillStyle = colour(state === "done" ? "ran" : module.awaits ? "awaits" : module.waits ? "waits" : isReadable ? "plain" : view.matches?.has(index) ? "accent" : "line");
  pen.fillRect(x, y, NODE_WIDTH, NODE_HEIGHT);
  if (isChosen || (isReadable && (module.cycle || module.lazy))) {
    pen.strokeStyle = colour(isChosen ? "accent" : module.cycle ? "cycle" : "faint");
    pen.lineWidth = (isChosen ? 2.5 : 1.2) / Math.min(1, camera.scale);
    pen.setLineDash(module.lazy ? [5, 3] : []);
    pen.strokeRect(x, y, NODE_WIDTH, NODE_HEIGHT);
  }
  pen.fillStyle = colour("ink");
  if (isReadable) pen.fillText(fitted(module.file, NODE_WIDTH - 12), x + 6, y + NODE_HEIGHT / 2, NODE_WIDTH - 12);
}
