// Places the modules: a column for each distance from the entry, with each module near the one that brings it in.

import { program } from "./program.js";

export const NODE_WIDTH = 160;
export const NODE_HEIGHT = 26;
const COLUMN_WIDTH = 205;
const ROW_HEIGHT = program.modules.length < 40 ? 72 : 40;

/** @returns {{ places: { x: number, y: number }[], width: number, height: number }} */
export function layOut() {
  /** @type {number[][]} */
  const children = program.modules.map(() => []);
  /** @type {number[]} */
  let level = [];
  program.modules.forEach((module, index) => (module.importer === null ? level : children[module.importer]).push(index));

  // A tall level is folded into several columns, and a long run of columns into bands, so that the whole stays near a square.
  const tallest = Math.max(16, Math.ceil(Math.sqrt(program.modules.length * 5)));
  /** @type {number[][]} */
  const columns = [];
  for (; level.length > 0; level = level.flatMap((index) => children[index])) {
    for (let first = 0; first < level.length; first += tallest) columns.push(level.slice(first, first + tallest));
  }
  const widest = Math.max(12, Math.ceil(Math.sqrt(columns.length / 2)), Math.ceil((2 * program.modules.length) / tallest / (columns.length > tallest ? 4 : 1)));

  const places = program.modules.map(() => ({ x: 0, y: 0 }));
  let top = 0;
  for (let first = 0; first < columns.length; first += widest) {
    const band = columns.slice(first, first + widest);
    const rows = Math.max(...band.map((column) => column.length));
    for (const [across, column] of band.entries()) {
      for (const [down, index] of column.entries()) places[index] = { x: across * COLUMN_WIDTH, y: top + (down + (rows - column.length) / 2) * ROW_HEIGHT };
    }
    top += (rows + 1) * ROW_HEIGHT;
  }
  return { places, width: (Math.min(columns.length, widest) - 1) * COLUMN_WIDTH + NODE_WIDTH, height: top - 2 * ROW_HEIGHT + NODE_HEIGHT };
}
